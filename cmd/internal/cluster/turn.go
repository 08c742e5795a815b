package cluster

import (
	"bytes"
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/parabolic/parabolic/bnb"
)

const (
	// A worker tells the server that it is alive, and asks whether others are idle, beatsPerLease times in
	// a lease, and at least every longestBeat.
	beatsPerLease, longestBeat = 4, 500 * time.Millisecond
	// leastSlice is how long it keeps a subproblem although others are idle. Each start costs a presolve and a root.
	leastSlice = time.Second
	// After mostSlices without finishing a node it stops claiming its subproblem, so that another tries too.
	mostSlices = 100
)

// A turn is a worker's time with one subproblem.
type turn struct {
	*served
	subproblem string
	message    jetstream.Msg

	mutex    sync.Mutex
	progress *bnb.Progress
	found    *bnb.Incumbent // and not yet shared
}

// run resumes a subproblem, and returns what is left of it.
func (t *turn) run(data []byte) (result bnb.Result, rest *bnb.Checkpoint, err error) {
	options := t.options
	if options.Resume, err = bnb.ReadCheckpoint(bytes.NewReader(data)); err != nil {
		return result, nil, err
	}
	t.served.mutex.Lock()
	options.Start, options.Offers, options.Seed = t.best, t.offers, t.Seed+rand.Uint64()
	t.served.mutex.Unlock()
	ctx, stop := context.WithCancel(t.ctx)
	news := make(chan struct{}, 1)
	options.OnCheckpoint = func(c *bnb.Checkpoint) { rest = c }
	options.OnProgress = func(p bnb.Progress) {
		t.mutex.Lock()
		defer t.mutex.Unlock()
		t.progress = &p
	}
	options.OnIncumbent = func(found bnb.Incumbent) {
		t.mutex.Lock()
		defer t.mutex.Unlock()
		t.found = &found
		select {
		case news <- struct{}{}:
		default:
		}
	}
	var reporter sync.WaitGroup
	reporter.Go(func() { t.report(ctx, news, stop) })
	result, err = t.search(ctx, t.problem, options)
	stop()
	reporter.Wait()
	return result, rest, err
}

// report does all the talking to the server while the search runs, so that the search never waits for it.
func (t *turn) report(ctx context.Context, news <-chan struct{}, stop func()) {
	beat := time.NewTicker(min(t.Lease/beatsPerLease, t.Slice, longestBeat))
	defer beat.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-news:
			t.shareFound(ctx)
		case <-beat.C:
			if t.beat(ctx) {
				stop()
			}
		}
	}
}

func (t *turn) shareFound(ctx context.Context) {
	t.mutex.Lock()
	found := t.found
	t.mutex.Unlock()
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	if t.isNews(found.X) && t.share(ctx, found.X, found.Source) == nil {
		t.take(found.X)
	}
}

// beat renews the lease, and reports whether it is time to hand the subproblem back.
func (t *turn) beat(ctx context.Context) bool {
	t.mutex.Lock()
	p := t.progress
	t.mutex.Unlock()
	if p == nil || p.Elapsed/mostSlices < max(t.Slice, t.Lease) {
		_ = t.message.InProgress() // a lost one costs time only
	}
	if p == nil {
		return false
	}
	_ = t.connection.Publish(t.subject("heartbeat"), encode(heartbeat{t.subproblem, *p}))
	switch finishedOne := p.Nodes > int64(t.options.Threads); {
	case !finishedOne:
		return false
	case p.Elapsed >= t.Slice:
		return true
	}
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	return p.Elapsed >= leastSlice && p.OpenNodes > int64(t.options.Threads) && t.hungry(ctx) > 0
}
