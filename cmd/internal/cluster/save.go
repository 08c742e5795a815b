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
	if c.options.OnCheckpoint == nil || c.open[rootName] != nil {
		return
	}
	if err := c.join(context.WithoutCancel(ctx)); err != nil {
		fmt.Fprintf(c.plan.Warnings, "Warning: no checkpoint is taken: %v\n", err)
	}
}

func (c *coordinator) join(ctx context.Context) error {
	names := slices.Sorted(maps.Keys(c.open))
	if c.weakest != "" {
		names = append(names, c.weakest)
	} else if c.closed != -c.noBound() {
		return errors.New(c.stall)
	}
	parts := make([]*bnb.Checkpoint, len(names))
	for k, name := range names {
		data, err := c.objects.GetBytes(ctx, name)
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
	options := bnb.Options{Gap: c.Gap, AbsGap: c.AbsGap, Solutions: c.options.Solutions, Resume: whole, OnCheckpoint: c.options.OnCheckpoint}
	if len(c.solutions) > 0 {
		options.Start = c.solutions[0].X
	}
	_, err = bnb.Solve(stopped, c.problem, options)
	return err
}
