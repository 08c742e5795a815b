package bnb

import (
	"context"
	"errors"
	"runtime"
	"runtime/metrics"
	"sync"
	"time"
)

const (
	// progressInterval is short enough for a live display, and long enough to cost nothing.
	progressInterval = 100 * time.Millisecond
	// memoryInterval lets the heap grow by only some megabytes unseen.
	memoryInterval = 10 * time.Millisecond
	// The search saves memory from nearShare of the limit, and stops at fullShare. The rest is for
	// garbage, and for a last checkpoint. Garbage is collected at once from collectShare.
	nearShare, fullShare, collectShare = 0.55, 0.75, 0.9
)

var errMemoryLimit = errors.New("the memory limit is reached")

// monitor reports progress, takes checkpoints and watches memory, each on a goroutine of its own, until
// the function that it returns is called.
func (s *search) monitor(cancel context.CancelCauseFunc) (stop func()) {
	var monitors sync.WaitGroup
	done := make(chan struct{})
	every := func(interval time.Duration, do func()) {
		monitors.Go(func() {
			for {
				select {
				case <-done:
					return
				case <-time.After(interval):
					do()
				}
			}
		})
	}
	o := &s.options
	if o.OnProgress != nil {
		every(progressInterval, func() {
			s.callbacks.Lock()
			defer s.callbacks.Unlock()
			o.OnProgress(s.progress())
		})
	}
	if o.OnCheckpoint != nil {
		every(o.CheckpointInterval, func() { o.OnCheckpoint(s.checkpoint()) })
	}
	if o.MemoryLimit > 0 {
		s.watchMemory(cancel)
		every(memoryInterval, func() { s.watchMemory(cancel) })
	}
	return func() {
		close(done)
		monitors.Wait()
	}
}

// listen takes the points of [Options.Offers] until the function that it returns is called.
func (s *search) listen() (stop func()) {
	if s.options.Offers == nil {
		return func() {}
	}
	var listener sync.WaitGroup
	done := make(chan struct{})
	listener.Go(func() {
		for offers := s.options.Offers; ; {
			select {
			case <-done:
				return
			case x, open := <-offers:
				if !open {
					offers = nil
				} else if len(x) == len(s.original.Variables) {
					s.offerOriginal(x, "offer")
				}
			}
		}
	})
	return func() {
		close(done)
		listener.Wait()
	}
}

func heapBytes(kind string) float64 {
	sample := []metrics.Sample{{Name: kind}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

func (s *search) watchMemory(cancel context.CancelCauseFunc) {
	const inUse, live = "/memory/classes/heap/objects:bytes", "/gc/heap/live:bytes"
	limit := float64(s.options.MemoryLimit)
	if heapBytes(inUse) > collectShare*limit || heapBytes(live) > fullShare*limit {
		runtime.GC()
	}
	switch used := heapBytes(live); {
	case used > nearShare*limit && s.ready.Load() && !s.tree.goDepthFirst():
		const keptShare = 32 // of the limit, for the bases of the nodes on the way down
		s.relaxations.Cache().Shrink(s.options.MemoryLimit / keptShare)
	case used > fullShare*limit:
		cancel(errMemoryLimit)
	}
}
