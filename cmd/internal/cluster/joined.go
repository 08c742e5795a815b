package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/technique"
)

var errNoMemory = errors.New("the memory limit is too low for a single node")

// A joinedJob is a job that a worker takes part in.
type joinedJob struct {
	job *job
	// ctx ends when the worker leaves the job, the job's coordinator stops, or memory is too short.
	ctx    context.Context
	cancel context.CancelCauseFunc
	// watchers are the goroutines that end with ctx.
	watchers sync.WaitGroup
	// listedAt tells this listing of the job from a later one by another coordinator.
	listedAt time.Time
	// search is [bnb.Solve], unless a benchmark has replaced it.
	search func(context.Context, *instances.Problem, bnb.Options) (bnb.Result, error)
	// options are those of each search: the job's, with the worker's threads and memory.
	options bnb.Options
	log     io.Writer

	// mutex guards best and objective.
	mutex sync.Mutex
	// best is the best point that the server is known to have, or nil.
	best []float64
	// objective is that of best.
	objective float64
	// offers holds the best point that the search has not seen.
	offers chan []float64
}

// join starts to follow a job's points. Of its own options it uses the threads and the memory.
func join(ctx context.Context, j *job, own bnb.Options, log io.Writer) (*joinedJob, error) {
	rule, err := bnb.BrancherNamed(cmp.Or(j.Rule, "auto"))
	if err != nil {
		return nil, err
	}
	// A later release may know more techniques. Its job is refused here, since a failed search would lose a subproblem.
	if _, err := technique.Parse(j.Off); err != nil {
		return nil, err
	}
	joined := &joinedJob{
		job:    j,
		search: bnb.Solve,
		options: bnb.Options{
			Threads:            own.Threads,
			MemoryLimit:        own.MemoryLimit,
			BasisMemory:        own.BasisMemory,
			Gap:                j.Gap,
			AbsGap:             j.AbsGap,
			Brancher:           rule,
			Bounds:             j.Bounds,
			NoSweeps:           j.NoSweeps,
			Off:                j.Off,
			Priorities:         j.widePriorities(),
			CheckpointInterval: math.MaxInt64, // only at the end
		},
		log:    log,
		offers: make(chan []float64, 1),
	}
	joined.ctx, joined.cancel = context.WithCancelCause(ctx)
	joined.watchers.Go(joined.watchPoints)
	stopped, err := j.connection.Subscribe(j.subject("stop"), func(*nats.Msg) { joined.cancel(nil) })
	if err == nil {
		context.AfterFunc(joined.ctx, func() { _ = stopped.Unsubscribe() })
	}
	return joined, nil
}

func (joined *joinedJob) leave() {
	joined.cancel(nil)
	joined.watchers.Wait()
}

// watchPoints hands each better point of the job to the search, and watches again whenever the server is lost.
func (joined *joinedJob) watchPoints() {
	for joined.ctx.Err() == nil {
		if watcher, err := joined.job.records.Watch(joined.ctx, pointPrefix+"*"); err == nil {
			joined.acceptAll(watcher.Updates())
		}
		pause(joined.ctx)
	}
}

func (joined *joinedJob) acceptAll(entries <-chan jetstream.KeyValueEntry) {
	for entry := range entries {
		if entry == nil {
			continue
		}
		if p, err := joined.job.pointIn(joined.ctx, entry.Value()); err == nil && p.X != nil {
			joined.accept(p.X)
		}
	}
}

// accept notes a point that the server has, and offers it to the search if it is the best.
func (joined *joinedJob) accept(x []float64) {
	objective := joined.job.judge.Objective(x)
	joined.mutex.Lock()
	defer joined.mutex.Unlock()
	if joined.best != nil && !joined.job.isBetter(objective, joined.objective) {
		return
	}
	select {
	case <-joined.offers: // a worse one, which the search has not taken
	default:
	}
	joined.best = x
	joined.objective = objective
	joined.offers <- x
}

// incumbent returns the best point that the server is known to have, or nil.
func (joined *joinedJob) incumbent() []float64 {
	joined.mutex.Lock()
	defer joined.mutex.Unlock()
	return joined.best
}

// isImprovement reports whether a point is better than all that the server is known to have.
func (joined *joinedJob) isImprovement(x []float64) bool {
	if x == nil {
		return false
	}
	objective := joined.job.judge.Objective(x)
	joined.mutex.Lock()
	defer joined.mutex.Unlock()
	return joined.best == nil || joined.job.isBetter(objective, joined.objective)
}

// serveOne waits for a subproblem, and solves it for a slice. Whatever goes wrong, the server offers
// the subproblem again unless its outcome is stored.
func (joined *joinedJob) serveOne(wait time.Duration) {
	waiting, cancel := context.WithTimeout(joined.ctx, wait)
	defer cancel()
	message, err := joined.job.queue.Next(jetstream.FetchContext(waiting))
	if err != nil {
		if !errors.Is(err, nats.ErrTimeout) {
			<-waiting.Done() // the server is away
		}
		return
	}
	name := path.Ext(message.Subject())[1:] // the subject's last word
	t := &task{job: joined.job, joined: joined, subproblem: name, message: message}
	if err := t.solve(); err != nil {
		if joined.ctx.Err() == nil {
			fmt.Fprintf(joined.log, "Job %s: subproblem %.8s goes back: %v\n", joined.job.name, name, err)
		}
		_ = message.NakWithDelay(reconnectWait) // or else its lease runs out
		return
	}
	_ = message.Ack() // or else the next worker finds the outcome
}
