package cluster

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/cmd/internal/report"
)

// The coordinator solves alone for startTime, or a slice if that is shorter, and until it has nodes
// to spare. By then the search has chosen its basis, and most models are solved.
const startTime = 2 * time.Second

// begin solves the root, unless an earlier coordinator has.
func (c *coordinator) begin(ctx context.Context) (bnb.Status, error) {
	solved, err := c.job.hasOutcome(ctx, rootName)
	if err != nil {
		return "", err
	}
	if !solved {
		if c.options.Resume != nil {
			c.tellTolerance("the checkpoint")
		}
		return c.solveRoot(ctx)
	}
	fmt.Fprintln(c.plan.Log, "           It goes on from what the server has.")
	c.tellTolerance("job " + c.job.name)
	if c.options.Resume != nil {
		fmt.Fprintln(c.plan.Warnings, "Warning: the checkpoint is not used, since the server has the job")
	}
	return "", c.shareStart(ctx)
}

func (c *coordinator) tellTolerance(holder string) {
	if c.plan.OnTolerance != nil {
		c.plan.OnTolerance(holder, c.job.Tolerance)
	}
}

// shareStart shares the options' starting point if it is feasible.
func (c *coordinator) shareStart(ctx context.Context) error {
	if len(c.options.Start) != len(c.job.problem.Variables) {
		return nil
	}
	x := slices.Clone(c.options.Start)
	c.job.judge.Snap(x)
	if !c.job.judge.Feasible(x) {
		return nil
	}
	return c.job.share(ctx, x, "start")
}

// solveRoot searches alone until there is work for all, and stores that as the first outcome.
// It returns a status if the search has ended before.
func (c *coordinator) solveRoot(ctx context.Context) (bnb.Status, error) {
	alone, stop := context.WithCancel(ctx)
	defer stop()
	var rest *bnb.Checkpoint
	options := c.options
	options.Priorities = c.job.widePriorities()
	options.OnCheckpoint = func(last *bnb.Checkpoint) {
		rest = last
		if c.options.OnCheckpoint != nil {
			c.options.OnCheckpoint(last)
		}
	}
	options.OnIncumbent = func(found bnb.Incumbent) {
		c.ledger.update(rootName, found.Progress)
		c.ledger.offer(found.X, found.Source)
	}
	options.OnProgress = func(p bnb.Progress) {
		c.ledger.update(rootName, p)
		c.reportProgress()
		if p.Elapsed >= min(startTime, c.job.Slice) && p.OpenNodes > int64(options.Threads) {
			stop()
		}
	}
	result, err := bnb.Solve(alone, c.job.problem, options)
	if err != nil {
		return "", err
	}
	c.ledger.update(rootName, result.Progress)
	c.ledger.statistics.Tree = result.Statistics.Tree
	if ctx.Err() == nil && workersCanGoOn(result) {
		markHandedOut(c.ledger.statistics.Tree)
		return "", retry(ctx, func() error { return c.handOutRoot(ctx, result, rest) })
	}
	out := outcomeOf(result)
	if result.OpenNodes > 0 {
		out.Children = []string{rootName} // it stays open
	}
	c.ledger.solutions = result.Solutions
	c.ledger.record(rootName, out)
	return result.Status, nil
}

// workersCanGoOn reports whether a search was stopped to be shared, or has outgrown the memory of one machine.
func workersCanGoOn(result bnb.Result) bool {
	return result.Status == bnb.Interrupted || result.Status == bnb.MemoryLimit && !outOfMemory(result)
}

// markHandedOut relabels the open nodes of a tree, which may be nil. What the workers make of them is not recorded.
func markHandedOut(n *bnb.TreeNode) {
	if n == nil {
		return
	}
	if n.State == "open" {
		n.State = report.HandedOut
	}
	for k := range n.Children {
		markHandedOut(&n.Children[k])
	}
}

// handOutRoot stores the root's best point and its outcome, with a part for each worker.
func (c *coordinator) handOutRoot(ctx context.Context, result bnb.Result, rest *bnb.Checkpoint) error {
	if result.X != nil {
		if err := c.job.share(ctx, result.X, "root"); err != nil {
			return err
		}
	}
	parts := c.job.idleWorkers(ctx)
	if !c.plan.CoordinateOnly {
		parts++
	}
	return c.job.handBack(ctx, rootName, result, rest, parts)
}
