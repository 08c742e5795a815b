package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/parabolic/parabolic/bnb"
)

// save gives the options' OnCheckpoint the whole job as one checkpoint, also after ctx has ended.
func (c *coordinator) save(ctx context.Context) {
	if c.options.OnCheckpoint == nil || c.ledger.open[rootName] != nil {
		return
	}
	if err := c.saveJoined(context.WithoutCancel(ctx)); err != nil {
		fmt.Fprintf(c.plan.Warnings, "Warning: no checkpoint is taken: %v\n", err)
	}
}

// saveJoined joins the open subproblems and the weakest closed one, whose bound holds for all that are closed.
func (c *coordinator) saveJoined(ctx context.Context) error {
	names := slices.Sorted(maps.Keys(c.ledger.open))
	if c.ledger.closed.remains != "" {
		names = append(names, c.ledger.closed.remains)
	} else if c.ledger.closed.bound != c.job.noObjective() {
		return errors.New(c.ledger.closed.detail)
	}
	parts := make([]*bnb.Checkpoint, len(names))
	for k, name := range names {
		data, err := c.job.objects.GetBytes(ctx, name)
		if err != nil {
			return err
		}
		if parts[k], err = bnb.ReadCheckpoint(bytes.NewReader(data)); err != nil {
			return err
		}
	}
	whole, err := parts[0].Join(parts[1:]...)
	if err != nil {
		return err
	}
	// A search that is stopped at once only takes the best point in, and saves.
	stopped, stop := context.WithCancel(ctx)
	stop()
	options := bnb.Options{
		Gap:          c.job.Gap,
		AbsGap:       c.job.AbsGap,
		Solutions:    c.options.Solutions,
		Resume:       whole,
		OnCheckpoint: c.options.OnCheckpoint,
	}
	if len(c.ledger.solutions) > 0 {
		options.Start = c.ledger.solutions[0].X
	}
	_, err = bnb.Solve(stopped, c.job.problem, options)
	return err
}
