package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/parabolic/parabolic/bnb"
)

const (
	// progressInterval is that of package bnb.
	progressInterval = 100 * time.Millisecond
	// waitingBeats is how many heartbeats may wait to be read. More are dropped, which only delays the log.
	waitingBeats = 1 << 12
)

func (c *coordinator) reportProgress() {
	if c.options.OnProgress != nil {
		c.options.OnProgress(c.ledger.progress())
	}
}

// follow keeps the ledger up to date, and the queue filled, until the job has a status.
func (c *coordinator) follow(ctx context.Context) (bnb.Status, error) {
	watcher, err := c.job.records.WatchAll(ctx)
	if err != nil {
		return "", err
	}
	beats := make(chan *nats.Msg, waitingBeats)
	subscription, err := c.job.connection.ChanSubscribe(c.job.subject("heartbeat"), beats)
	if err != nil {
		return "", err
	}
	defer func() { _ = subscription.Unsubscribe() }()
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	saving := time.NewTicker(cmp.Or(c.options.CheckpointInterval, time.Minute))
	defer saving.Stop()
	caughtUp := false
	for {
		select {
		case <-ctx.Done():
			return "", context.Cause(ctx)
		case entry, open := <-watcher.Updates():
			if !open {
				return "", cmp.Or(context.Cause(ctx), errors.New("the server has closed the connection"))
			}
			if entry == nil { // it marks the end of what was stored before
				caughtUp = true
			} else if err := c.apply(ctx, entry); err != nil {
				return "", err
			}
		case message := <-beats:
			if beat, err := decode[heartbeat](message.Data); err == nil {
				c.ledger.update(beat.Subproblem, beat.Progress)
			}
			continue
		case <-saving.C:
			c.save(ctx)
		case <-ticker.C:
			c.reportProgress()
			if c.options.NodeLimit > 0 && c.ledger.progress().Nodes >= c.options.NodeLimit {
				return cmp.Or(c.ledger.verdict(), bnb.NodeLimit), nil
			}
		}
		if status := c.ledger.verdict(); status != "" {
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
		return retry(ctx, func() error {
			p, err := c.job.pointIn(ctx, entry.Value())
			if p.X != nil {
				c.ledger.offer(p.X, p.Source)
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
	if c.ledger.record(name, out) {
		c.unqueued = append(c.unqueued, out.Children...)
	}
	return nil
}

// enqueue queues the open subproblems, and deletes obsolete objects. What fails is tried at the next call.
func (c *coordinator) enqueue(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	for len(c.unqueued) > 0 && c.job.connection.IsConnected() {
		if name := c.unqueued[0]; c.ledger.open[name] != nil {
			if _, err := c.job.js.Publish(ctx, c.job.subject("open."+name), nil); err != nil && !isQueued(err) {
				return
			}
		}
		c.unqueued = c.unqueued[1:]
	}
	for len(c.ledger.obsolete) > 0 && ctx.Err() == nil && c.job.connection.IsConnected() {
		_ = c.job.objects.Delete(ctx, c.ledger.obsolete[0]) // it only takes space until the job ends
		c.ledger.obsolete = c.ledger.obsolete[1:]
	}
}

// isQueued reports whether a publication failed because the queue has that subproblem already.
func isQueued(err error) bool {
	failure, ok := errors.AsType[*jetstream.APIError](err)
	return ok && strings.Contains(failure.Description, "maximum messages per subject")
}
