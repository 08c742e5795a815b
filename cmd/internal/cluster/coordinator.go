package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

const (
	// The coordinator solves alone for startTime, or a slice if that is shorter, and until it has nodes
	// to spare. By then the search has chosen its basis, and most models are solved.
	startTime = 2 * time.Second
	// progressInterval is that of package bnb.
	progressInterval = 100 * time.Millisecond
)

// A Plan says how to run a job.
type Plan struct {
	// Job names it. By default the name follows from the model and the gaps.
	Job string
	// Rule is the name of the options' branching rule.
	Rule string
	// Slice is the longest that a worker keeps a subproblem, and Lease the longest that it may be silent.
	Slice, Lease time.Duration
	// CoordinateOnly keeps the coordinator from solving subproblems too.
	CoordinateOnly bool
	// Log may be quiet, and Warnings is not.
	Log, Warnings io.Writer
	// OnTolerance, if not nil, is told the tolerance of the stored job or the checkpoint that the solve goes on
	// from, and which of them it is. That tolerance holds, whatever the options say.
	OnTolerance func(holder string, stored instances.Tolerance)
}

type coordinator struct {
	*ledger
	plan Plan
	// given is the problem that Solve was given, of which the job's is one form.
	given *instances.Problem
	// unqueued lists the open subproblems that this coordinator has not queued yet.
	unqueued []string
}

// Solve is [bnb.Solve] with the workers on a server. If the server has the job already, it goes on from
// there. A job that ends with a verdict is removed, and any other stays.
func Solve(ctx context.Context, connection *nats.Conn, problem *instances.Problem, options bnb.Options, plan Plan) (bnb.Result, error) {
	js, err := jetstream.New(connection)
	if err != nil {
		return bnb.Result{}, err
	}
	j := newJob(js, problem, options, plan)
	c := &coordinator{ledger: newLedger(j, options), plan: plan, given: problem}
	status, err := c.run(ctx)
	switch {
	case status != "":
	case errors.Is(err, errNoMemory):
		status = bnb.MemoryLimit
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		status = bnb.TimeLimit
	case ctx.Err() != nil:
		status = bnb.Interrupted
	default:
		return bnb.Result{}, err
	}
	return c.polished(ctx, c.result(status))
}

func (c *coordinator) run(ctx context.Context) (bnb.Status, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	replaced, err := c.create(ctx, c.given)
	if err != nil {
		return "", err
	}
	c.adaptOptions()
	list, err := c.js.CreateOrUpdateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: listBucket})
	if err != nil {
		return "", err
	}
	pings, err := c.connection.Subscribe(c.subject("ping"), func(ping *nats.Msg) { _ = ping.Respond(nil) })
	if err != nil {
		return "", err
	}
	defer func() { _ = pings.Unsubscribe() }()
	if _, err := list.Put(ctx, c.name, []byte(formatVersion)); err != nil {
		return "", err
	}
	defer c.withdraw(context.WithoutCancel(ctx), list)
	if replaced {
		// Workers that a killed coordinator has left behind must read the description again.
		if err := c.connection.Publish(c.subject("stop"), nil); err != nil {
			return "", err
		}
	}
	fmt.Fprintf(c.plan.Log, "Job        %s\n", c.name)

	if status, err := c.begin(ctx); status != "" || err != nil {
		return status, err
	}
	if !c.plan.CoordinateOnly {
		own, err := serve(ctx, c.job, c.options, io.Discard)
		if err != nil {
			return "", err
		}
		own.watchers.Go(func() {
			for own.ctx.Err() == nil {
				own.serveOne(pollTime)
			}
			cancel(context.Cause(own.ctx))
		})
		defer own.leave()
	}
	defer c.save(ctx)
	return c.follow(ctx)
}

// withdraw sends the workers away, and removes a job that is done. If that fails, they only wait in vain.
func (c *coordinator) withdraw(ctx context.Context, list jetstream.KeyValue) {
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	err := errors.Join(list.Delete(ctx, c.name), c.connection.Publish(c.subject("stop"), nil))
	if c.verdict() != "" {
		err = errors.Join(err, c.remove(ctx))
	}
	if err = errors.Join(err, c.connection.FlushWithContext(ctx)); err != nil {
		fmt.Fprintf(c.plan.Warnings, "Warning: job %s could not be cleared from the server: %v\n", c.name, err)
	}
}

// begin solves the root, unless an earlier coordinator has.
func (c *coordinator) begin(ctx context.Context) (bnb.Status, error) {
	switch _, err := c.records.Get(ctx, outcomePrefix+rootName); {
	case errors.Is(err, jetstream.ErrKeyNotFound):
		if c.options.Resume != nil {
			c.tellTolerance("the checkpoint")
		}
		return c.solveRoot(ctx)
	case err != nil:
		return "", err
	}
	fmt.Fprintln(c.plan.Log, "           It goes on from what the server has.")
	c.tellTolerance("job " + c.name)
	if c.options.Resume != nil {
		fmt.Fprintln(c.plan.Warnings, "Warning: the checkpoint is not used, since the server has the job")
	}
	return "", c.shareStart(ctx)
}

func (c *coordinator) tellTolerance(holder string) {
	if c.plan.OnTolerance != nil {
		c.plan.OnTolerance(holder, c.Tolerance)
	}
}

// shareStart shares the options' starting point if it is feasible.
func (c *coordinator) shareStart(ctx context.Context) error {
	if len(c.options.Start) != len(c.problem.Variables) {
		return nil
	}
	x := slices.Clone(c.options.Start)
	c.judge.Snap(x)
	if !c.judge.Feasible(x) {
		return nil
	}
	return c.share(ctx, x, "start")
}

// solveRoot searches alone until there is work for all, and stores that as the first outcome.
// It returns a status if the search has ended before.
func (c *coordinator) solveRoot(ctx context.Context) (bnb.Status, error) {
	alone, stop := context.WithCancel(ctx)
	defer stop()
	var rest *bnb.Checkpoint
	options := c.options
	options.OnCheckpoint = func(last *bnb.Checkpoint) {
		rest = last
		if c.options.OnCheckpoint != nil {
			c.options.OnCheckpoint(last)
		}
	}
	options.OnIncumbent = func(found bnb.Incumbent) {
		c.hear(heartbeat{rootName, found.Progress})
		c.offer(found.X, found.Source)
	}
	options.OnProgress = func(p bnb.Progress) {
		c.hear(heartbeat{rootName, p})
		c.report()
		if p.Elapsed >= min(startTime, c.Slice) && p.OpenNodes > int64(options.Threads) {
			stop()
		}
	}
	result, err := bnb.Solve(alone, c.problem, options)
	if err != nil {
		return "", err
	}
	c.hear(heartbeat{rootName, result.Progress})
	if result.Status != bnb.Interrupted && result.Status != bnb.MemoryLimit || outOfMemory(result) || ctx.Err() != nil {
		var children []string
		c.solutions = result.Solutions
		if result.OpenNodes > 0 {
			children = []string{rootName}
		}
		c.record(rootName, outcome{result.Progress, result.Status, result.Detail, result.Statistics, children, ""})
		return result.Status, nil
	}
	return "", persist(ctx, func() error {
		if result.X != nil {
			if err := c.share(ctx, result.X, "root"); err != nil {
				return err
			}
		}
		parts := c.hungry(ctx)
		if !c.plan.CoordinateOnly {
			parts++
		}
		return c.handBack(ctx, rootName, result, rest, parts)
	})
}

func (c *coordinator) report() {
	if c.options.OnProgress != nil {
		c.options.OnProgress(c.progress())
	}
}

// follow keeps the ledger up to date, and the queue filled, until the job has a status.
func (c *coordinator) follow(ctx context.Context) (bnb.Status, error) {
	watcher, err := c.records.WatchAll(ctx)
	if err != nil {
		return "", err
	}
	beats := make(chan *nats.Msg, 1<<12)
	subscription, err := c.connection.ChanSubscribe(c.subject("heartbeat"), beats)
	if err != nil {
		return "", err
	}
	defer func() { _ = subscription.Unsubscribe() }()
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	saving := time.NewTicker(cmp.Or(c.options.CheckpointInterval, time.Minute))
	defer saving.Stop()
	for caughtUp := false; ; {
		select {
		case <-ctx.Done():
			return "", context.Cause(ctx)
		case entry, open := <-watcher.Updates():
			if !open {
				return "", cmp.Or(context.Cause(ctx), errors.New("the server has closed the connection"))
			}
			caughtUp = caughtUp || entry == nil
			if entry != nil {
				if err := c.apply(ctx, entry); err != nil {
					return "", err
				}
			}
		case message := <-beats:
			if beat, err := decode[heartbeat](message.Data); err == nil {
				c.hear(beat)
			}
			continue
		case <-saving.C:
			c.save(ctx)
		case <-ticker.C:
			c.report()
			if c.options.NodeLimit > 0 && c.progress().Nodes >= c.options.NodeLimit {
				return cmp.Or(c.verdict(), bnb.NodeLimit), nil
			}
		}
		if status := c.verdict(); status != "" {
			return status, nil
		}
		if caughtUp {
			c.enqueue(ctx)
		}
	}
}

// apply takes in one record of the job's bucket. They come in the order in which they were stored.
func (c *coordinator) apply(ctx context.Context, entry jetstream.KeyValueEntry) error {
	if strings.HasPrefix(entry.Key(), pointPrefix) {
		return persist(ctx, func() error {
			p, err := c.pointIn(ctx, entry.Value())
			if p.X != nil {
				c.offer(p.X, p.Source)
			}
			return err
		})
	}
	name, isOutcome := strings.CutPrefix(entry.Key(), outcomePrefix)
	if !isOutcome {
		return nil
	}
	out, err := decode[outcome](entry.Value())
	if err != nil {
		return fmt.Errorf("the outcome of subproblem %s is damaged: %w", name, err)
	}
	if c.record(name, out) {
		c.unqueued = append(c.unqueued, out.Children...)
	}
	return nil
}

// enqueue queues the open subproblems, and deletes spent objects. What fails is tried at the next call.
func (c *coordinator) enqueue(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	for ; len(c.unqueued) > 0 && c.connection.IsConnected(); c.unqueued = c.unqueued[1:] {
		if name := c.unqueued[0]; c.open[name] != nil {
			if _, err := c.js.Publish(ctx, c.subject("open."+name), nil); err != nil && !isQueued(err) {
				return
			}
		}
	}
	for ; len(c.spent) > 0 && ctx.Err() == nil && c.connection.IsConnected(); c.spent = c.spent[1:] {
		_ = c.objects.Delete(ctx, c.spent[0]) // it only takes space until the job ends
	}
}

// isQueued reports whether a publication failed because the queue has that subproblem already.
func isQueued(err error) bool {
	failure, ok := errors.AsType[*jetstream.APIError](err)
	return ok && strings.Contains(failure.Description, "maximum messages per subject")
}
