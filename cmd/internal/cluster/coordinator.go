package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// A Plan says how to run a job.
type Plan struct {
	// Job names it. By default the name follows from the model and the gaps.
	Job string
	// Rule is the name of the options' branching rule.
	Rule string
	// Slice is the longest that a worker keeps a subproblem.
	Slice time.Duration
	// Lease is the longest that a worker may be silent.
	Lease time.Duration
	// CoordinateOnly keeps the coordinator from solving subproblems too.
	CoordinateOnly bool
	// Log takes the lines that a quiet run drops.
	Log io.Writer
	// Warnings takes those that it does not.
	Warnings io.Writer
	// OnTolerance, if not nil, is told the tolerance of the stored job or the checkpoint that the solve goes on
	// from, and which of them it is. That tolerance holds, whatever the options say.
	OnTolerance func(holder string, stored instances.Tolerance)
}

// A coordinator solves the root of a job, queues its subproblems, and follows their outcomes.
type coordinator struct {
	job     *job
	ledger  *ledger
	options bnb.Options
	plan    Plan
	// given is the problem that Solve was given, of which the job's is one form.
	given *instances.Problem
	// unqueued lists the open subproblems that this coordinator has not queued yet.
	unqueued []string
}

// Solve is [bnb.Solve] with the workers on a server. If the server has the job already, it goes on from
// there. A job that ends with a verdict is removed, and any other stays.
func Solve(
	ctx context.Context, connection *nats.Conn, problem *instances.Problem, options bnb.Options, plan Plan,
) (bnb.Result, error) {
	js, err := jetstream.New(connection)
	if err != nil {
		return bnb.Result{}, err
	}
	j := newJob(js, problem, options, plan)
	options.OnIncumbent = narrowing(options.OnIncumbent, problem)
	c := &coordinator{job: j, ledger: newLedger(j, options), options: options, plan: plan, given: problem}
	status, err := c.run(ctx)
	switch {
	case status != "": // the job has its own
	case errors.Is(err, errNoMemory):
		status = bnb.MemoryLimit
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		status = bnb.TimeLimit
	case ctx.Err() != nil:
		status = bnb.Interrupted
	default:
		return bnb.Result{}, err
	}
	return c.polished(ctx, c.ledger.result(status))
}

// run sets the job up on the server, and returns its status if it reaches one.
func (c *coordinator) run(ctx context.Context) (bnb.Status, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	replaced, err := c.job.create(ctx, c.given)
	if err != nil {
		return "", err
	}
	c.widenStart()
	list, err := c.job.js.CreateOrUpdateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: listBucket})
	if err != nil {
		return "", err
	}
	pings, err := c.job.connection.Subscribe(c.job.subject("ping"), func(ping *nats.Msg) { _ = ping.Respond(nil) })
	if err != nil {
		return "", err
	}
	defer func() { _ = pings.Unsubscribe() }()
	if _, err := list.Put(ctx, c.job.name, []byte(formatVersion)); err != nil {
		return "", err
	}
	defer c.withdraw(context.WithoutCancel(ctx), list)
	if replaced {
		// Workers that a killed coordinator has left behind must read the description again.
		if err := c.job.connection.Publish(c.job.subject("stop"), nil); err != nil {
			return "", err
		}
	}
	fmt.Fprintf(c.plan.Log, "Job        %s\n", c.job.name)

	if status, err := c.begin(ctx); status != "" || err != nil {
		return status, err
	}
	if !c.plan.CoordinateOnly {
		own, err := join(ctx, c.job, c.options, io.Discard)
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
	err := errors.Join(list.Delete(ctx, c.job.name), c.job.connection.Publish(c.job.subject("stop"), nil))
	if c.ledger.verdict() != "" {
		err = errors.Join(err, c.job.remove(ctx))
	}
	if err = errors.Join(err, c.job.connection.FlushWithContext(ctx)); err != nil {
		fmt.Fprintf(c.plan.Warnings, "Warning: job %s could not be cleared from the server: %v\n", c.job.name, err)
	}
}
