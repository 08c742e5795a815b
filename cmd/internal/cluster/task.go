package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/parabolic/parabolic/bnb"
)

const (
	// beatsPerLease is how often in a lease a worker tells the server that it is alive, so that a lost beat costs nothing.
	beatsPerLease = 4
	// longestBeat limits the time between beats, since at each the worker also asks whether others are idle.
	longestBeat = 500 * time.Millisecond
	// leastSlice is how long it keeps a subproblem although others are idle. Each start costs a presolve and a root.
	leastSlice = time.Second
	// After mostSlices without finishing a node it stops claiming its subproblem, so that another tries too.
	mostSlices = 100
)

// A task is a worker's time with one subproblem.
type task struct {
	job    *job
	joined *joinedJob
	// subproblem is the name of its checkpoint.
	subproblem string
	// message is the queue's, by which the worker holds its lease.
	message jetstream.Msg

	// progress is the search's latest, or nil before the first.
	progress atomic.Pointer[bnb.Progress]
	// found is the search's latest incumbent, which may not be shared yet.
	found atomic.Pointer[bnb.Incumbent]
}

// solve searches the subproblem for a slice, and stores its outcome unless it has one.
func (t *task) solve() error {
	ctx := t.joined.ctx
	data, loadErr := t.job.objects.GetBytes(ctx, t.subproblem)
	if solved, err := t.job.hasOutcome(ctx, t.subproblem); solved || err != nil {
		return err
	}
	if loadErr != nil && !isLost(loadErr) {
		return loadErr
	}
	fmt.Fprintf(t.joined.log, "Job %s: subproblem %.8s starts\n", t.job.name, t.subproblem)
	result, rest, err := t.resume(data)
	if outOfMemory(result) {
		t.joined.cancel(errNoMemory)
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil: // no other worker would do better
		_, err = t.job.records.Create(ctx, outcomePrefix+t.subproblem, encode(outcome{
			Progress: bnb.Progress{Bound: t.job.noBound()},
			Status:   bnb.Stalled,
			Detail:   "a subproblem is lost: " + err.Error(),
		}))
		return err
	}
	return t.store(ctx, result, rest)
}

// isLost reports whether an object could not be read because it is missing or damaged.
func isLost(err error) bool {
	return errors.Is(err, jetstream.ErrObjectNotFound) || errors.Is(err, jetstream.ErrDigestMismatch)
}

// outOfMemory reports whether a search has reached its memory limit without anything to show.
func outOfMemory(result bnb.Result) bool {
	return result.Status == bnb.MemoryLimit && result.Nodes <= 1
}

// store stores the search's best point and its outcome. It keeps trying for a slice and a lease.
func (t *task) store(ctx context.Context, result bnb.Result, rest *bnb.Checkpoint) error {
	parts := 1 + t.idleWorkers(ctx) // one is for this worker
	if result.Status == bnb.MemoryLimit {
		parts++
	}
	ctx, cancel := context.WithTimeout(ctx, t.job.Slice+t.job.Lease)
	defer cancel()
	err := retry(ctx, func() error {
		_ = t.message.InProgress()
		// The bound rests on the point, so that is stored first.
		if t.joined.isImprovement(result.X) {
			if err := t.job.share(ctx, result.X, "subproblem"); err != nil {
				return err
			}
		}
		return t.job.handBack(ctx, t.subproblem, result, rest, parts)
	})
	if err == nil {
		fmt.Fprintf(t.joined.log, "Job %s: subproblem %.8s took %d nodes in %.1f s, and leaves %d open\n",
			t.job.name, t.subproblem, result.Nodes, result.Elapsed.Seconds(), result.OpenNodes)
	}
	return err
}

// idleWorkers asks the server for their number, and takes no answer for none.
func (t *task) idleWorkers(ctx context.Context) int {
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	return t.job.idleWorkers(ctx)
}

// resume searches from a checkpoint, and returns what is left of it.
func (t *task) resume(data []byte) (result bnb.Result, rest *bnb.Checkpoint, err error) {
	options := t.joined.options
	if options.Resume, err = bnb.ReadCheckpoint(bytes.NewReader(data)); err != nil {
		return result, nil, err
	}
	options.Start = t.joined.incumbent()
	options.Offers = t.joined.offers
	options.Seed = t.job.Seed + rand.Uint64()
	options.OnCheckpoint = func(c *bnb.Checkpoint) { rest = c }
	options.OnProgress = func(p bnb.Progress) { t.progress.Store(&p) }
	improved := make(chan struct{}, 1)
	options.OnIncumbent = func(found bnb.Incumbent) {
		t.found.Store(&found)
		select {
		case improved <- struct{}{}:
		default:
		}
	}
	ctx, stop := context.WithCancel(t.joined.ctx)
	var reporter sync.WaitGroup
	reporter.Go(func() { t.report(ctx, improved, stop) })
	result, err = t.joined.search(ctx, t.job.problem, options)
	stop()
	reporter.Wait()
	return result, rest, err
}

// report does all the talking to the server while the search runs, so that the search never waits for it.
func (t *task) report(ctx context.Context, improved <-chan struct{}, stop func()) {
	beat := time.NewTicker(min(t.job.Lease/beatsPerLease, t.job.Slice, longestBeat))
	defer beat.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-improved:
			t.share(ctx, t.found.Load())
		case <-beat.C:
			if t.beat(ctx) {
				stop()
			}
		}
	}
}

// share stores an incumbent of the search, unless the server has a better one.
func (t *task) share(ctx context.Context, found *bnb.Incumbent) {
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	if t.joined.isImprovement(found.X) && t.job.share(ctx, found.X, found.Source) == nil {
		t.joined.accept(found.X)
	}
}

// beat renews the lease, and reports whether it is time to hand the subproblem back.
func (t *task) beat(ctx context.Context) bool {
	p := t.progress.Load()
	if p == nil || p.Elapsed/mostSlices < max(t.job.Slice, t.job.Lease) {
		_ = t.message.InProgress() // a lost one costs time only
	}
	if p == nil {
		return false
	}
	_ = t.job.connection.Publish(t.job.subject("heartbeat"), encode(heartbeat{t.subproblem, *p}))
	threads := int64(t.joined.options.Threads)
	finishedOne := p.Nodes > threads
	canSpareNodes := p.Elapsed >= leastSlice && p.OpenNodes > threads
	return finishedOne && (p.Elapsed >= t.job.Slice || canSpareNodes && t.idleWorkers(ctx) > 0)
}
