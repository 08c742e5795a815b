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
)

var errNoMemory = errors.New("the memory limit is too low for a single node")

// A served job is one that a worker has joined.
type served struct {
	*job
	// ctx ends when the worker leaves the job, the job's coordinator stops, or memory is too short.
	ctx      context.Context
	cancel   context.CancelCauseFunc
	watchers sync.WaitGroup
	listedAt time.Time
	search   func(context.Context, *instances.Problem, bnb.Options) (bnb.Result, error)
	options  bnb.Options
	log      io.Writer

	mutex sync.Mutex
	best  []float64
	// objective is that of best.
	objective float64
	offers    chan []float64 // holds the best point that the search has not seen
}

func serve(ctx context.Context, j *job, own bnb.Options, log io.Writer) (*served, error) {
	rule, err := bnb.BrancherNamed(cmp.Or(j.Rule, "auto"))
	if err != nil {
		return nil, err
	}
	s := &served{job: j, log: log, search: bnb.Solve, offers: make(chan []float64, 1), options: bnb.Options{
		Threads: own.Threads, MemoryLimit: own.MemoryLimit, BasisMemory: own.BasisMemory,
		Gap: j.Gap, AbsGap: j.AbsGap, Brancher: rule, Bounds: j.Bounds, NoSweeps: j.NoSweeps, CheckpointInterval: math.MaxInt64,
	}}
	s.ctx, s.cancel = context.WithCancelCause(ctx)
	s.watchers.Go(s.watchPoints)
	stopped, err := j.connection.Subscribe(j.subject("stop"), func(*nats.Msg) { s.cancel(nil) })
	if err == nil {
		context.AfterFunc(s.ctx, func() { _ = stopped.Unsubscribe() })
	}
	return s, nil
}

func (s *served) leave() {
	s.cancel(nil)
	s.watchers.Wait()
}

// watchPoints hands each better point of the job to the search.
func (s *served) watchPoints() {
	for ; s.ctx.Err() == nil; pause(s.ctx) {
		watcher, err := s.records.Watch(s.ctx, pointPrefix+"*")
		if err != nil {
			continue
		}
		for entry := range watcher.Updates() {
			if entry == nil {
				continue
			}
			if p, err := s.pointIn(s.ctx, entry.Value()); err == nil && p.X != nil {
				s.take(p.X)
			}
		}
	}
}

func (s *served) take(x []float64) {
	objective := s.judge.Objective(x)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.best != nil && !s.better(objective, s.objective) {
		return
	}
	select {
	case <-s.offers:
	default:
	}
	s.best = x
	s.objective = objective
	s.offers <- x
}

// isNews reports whether a point is better than all that the server is known to have.
func (s *served) isNews(x []float64) bool {
	if x == nil {
		return false
	}
	objective := s.judge.Objective(x)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.best == nil || s.better(objective, s.objective)
}

// serveOne waits for a subproblem, and solves it for a slice. Whatever goes wrong, the server offers
// the subproblem again unless its outcome is stored.
func (s *served) serveOne(wait time.Duration) {
	waiting, cancel := context.WithTimeout(s.ctx, wait)
	message, err := s.queue.Next(jetstream.FetchContext(waiting))
	defer cancel()
	if err != nil {
		if !errors.Is(err, nats.ErrTimeout) {
			<-waiting.Done() // the server is away
		}
		return
	}
	name := path.Ext(message.Subject())[1:]
	if err := s.solve(name, message); err != nil {
		if s.ctx.Err() == nil {
			fmt.Fprintf(s.log, "Job %s: subproblem %.8s goes back: %v\n", s.name, name, err)
		}
		_ = message.NakWithDelay(reconnectWait) // or else its lease runs out
		return
	}
	_ = message.Ack() // or else the next worker finds the outcome
}

func (s *served) solve(name string, message jetstream.Msg) error {
	data, loadErr := s.objects.GetBytes(s.ctx, name)
	if _, err := s.records.Get(s.ctx, outcomePrefix+name); !errors.Is(err, jetstream.ErrKeyNotFound) {
		return err // nil if it has an outcome already
	}
	if loadErr != nil && !errors.Is(loadErr, jetstream.ErrObjectNotFound) && !errors.Is(loadErr, jetstream.ErrDigestMismatch) {
		return loadErr
	}
	t := &turn{served: s, subproblem: name, message: message}
	fmt.Fprintf(s.log, "Job %s: subproblem %.8s starts\n", s.name, name)
	result, rest, err := t.run(data)
	if outOfMemory(result) {
		s.cancel(errNoMemory)
	}
	if s.ctx.Err() != nil {
		return s.ctx.Err()
	}
	if err != nil { // no other worker would do better
		lost := outcome{Status: bnb.Stalled, Detail: "a subproblem is lost: " + err.Error(), Progress: bnb.Progress{Bound: s.noBound()}}
		_, err := s.records.Create(s.ctx, outcomePrefix+name, encode(lost))
		return err
	}
	parts := s.partsAfter(result)
	patient, cancel := context.WithTimeout(s.ctx, s.Slice+s.Lease)
	defer cancel()
	err = persist(patient, func() error {
		// The bound rests on the point, so that is stored first.
		_ = message.InProgress()
		if s.isNews(result.X) {
			if err := s.share(patient, result.X, "subproblem"); err != nil {
				return err
			}
		}
		return s.handBack(patient, name, result, rest, parts)
	})
	if err == nil {
		fmt.Fprintf(s.log, "Job %s: subproblem %.8s took %d nodes in %.1f s, and leaves %d open\n", s.name, name, result.Nodes, result.Elapsed.Seconds(), result.OpenNodes)
	}
	return err
}

// partsAfter counts a part for this worker, or two if memory ran out, and one for each that is idle.
func (s *served) partsAfter(result bnb.Result) int {
	asking, cancel := context.WithTimeout(s.ctx, requestTime)
	defer cancel()
	if result.Status == bnb.MemoryLimit {
		return 2 + s.hungry(asking)
	}
	return 1 + s.hungry(asking)
}

// outOfMemory reports whether a search has reached its memory limit without anything to show.
func outOfMemory(result bnb.Result) bool {
	return result.Status == bnb.MemoryLimit && result.Nodes <= 1
}
