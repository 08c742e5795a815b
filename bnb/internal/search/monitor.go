package search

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
	// nearShare is the share of the memory limit from which the search saves memory.
	nearShare = 0.55
	// fullShare is the share at which it stops. The rest is for garbage, and for a last checkpoint.
	fullShare = 0.75
	// collectShare is the share from which garbage is collected at once.
	collectShare = 0.9
)

// ErrMemoryLimit is why a search stops whose heap is full.
var ErrMemoryLimit = errors.New("the memory limit is reached")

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
	c := &s.config
	if c.OnProgress != nil {
		every(progressInterval, func() {
			s.incumbents.Exclusively(func() { c.OnProgress(s.progress()) })
		})
	}
	if c.OnCheckpoint != nil {
		every(c.CheckpointInterval, func() { c.OnCheckpoint(s.checkpoint()) })
	}
	if c.MemoryLimit > 0 {
		s.watchMemory(cancel)
		every(memoryInterval, func() { s.watchMemory(cancel) })
	}
	return func() {
		close(done)
		monitors.Wait()
	}
}

// listen takes the points of [Config.Offers] until the function that it returns is called.
func (s *search) listen() (stop func()) {
	if s.config.Offers == nil {
		return func() {}
	}
	var listener sync.WaitGroup
	done := make(chan struct{})
	listener.Go(func() {
		for offers := s.config.Offers; ; {
			select {
			case <-done:
				return
			case x, open := <-offers:
				if !open {
					offers = nil
				} else if len(x) == len(s.model.Problem.Variables) {
					s.incumbents.OfferOriginal(x, fromOffer)
				}
			}
		}
	})
	return func() {
		close(done)
		listener.Wait()
	}
}

const (
	// inUse is the runtime's metric of the heap with its garbage.
	inUse = "/memory/classes/heap/objects:bytes"
	// live is that of the heap without garbage, as of the last collection.
	live = "/gc/heap/live:bytes"
	// keptShare is the share of the memory limit that stays for the bases of the nodes on the way down.
	keptShare = 1.0 / 32
)

func heapBytes(kind string) float64 {
	sample := []metrics.Sample{{Name: kind}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

// watchMemory saves memory once, when the heap first comes near the limit, and later stops the search if it is full.
func (s *search) watchMemory(cancel context.CancelCauseFunc) {
	limit := float64(s.config.MemoryLimit)
	if heapBytes(inUse) > collectShare*limit || heapBytes(live) > fullShare*limit {
		runtime.GC()
	}
	switch used := heapBytes(live); {
	case used > nearShare*limit && s.ready.Load() && !s.tree.GoDepthFirst():
		s.common.relaxations.Cache().Shrink(int64(keptShare * limit))
	case used > fullShare*limit:
		cancel(ErrMemoryLimit)
	}
}
