package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/parabolic/parabolic/bnb"
)

// pollTime is how long a worker waits in the queues of all jobs together, before it looks for new jobs.
const pollTime = time.Second

// A worker serves the jobs on a server.
type worker struct {
	js jetstream.JetStream
	// options has the threads and the memory. The rest comes with each job.
	options bnb.Options
	log     io.Writer
	// jobs has those that it has joined, by name.
	jobs map[string]*joinedJob
}

// Work solves subproblems of all jobs on a server, in turn, until ctx ends. Of the options it uses
// the threads and the memory. It is an error if there are jobs and it cannot serve any.
func Work(ctx context.Context, connection *nats.Conn, options bnb.Options, log io.Writer) error {
	js, err := jetstream.New(connection)
	if err != nil {
		return err
	}
	if _, err := js.AccountInfo(ctx); err != nil && ctx.Err() == nil {
		return fmt.Errorf("the server has no JetStream to offer: %w", err)
	}
	w := &worker{js: js, options: options, log: log, jobs: map[string]*joinedJob{}}
	defer w.keepOnly(nil)
	for ctx.Err() == nil {
		if connection.IsClosed() {
			return errors.Join(errors.New("the server has closed the connection"), connection.LastError())
		}
		if err := w.findJobs(ctx); err != nil {
			return err
		}
		for _, name := range slices.Sorted(maps.Keys(w.jobs)) {
			joined := w.jobs[name]
			joined.serveOne(pollTime / time.Duration(len(w.jobs)))
			if errors.Is(context.Cause(joined.ctx), errNoMemory) {
				return fmt.Errorf("job %s: %w", name, errNoMemory)
			}
		}
		if len(w.jobs) == 0 {
			pause(ctx)
		}
	}
	return nil
}

// listed returns the entries of the jobs that want workers. It reports false if the server does not answer.
func (w *worker) listed(ctx context.Context) (entries map[string]jetstream.KeyValueEntry, ok bool) {
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	list, err := w.js.KeyValue(ctx, listBucket)
	if err != nil {
		return nil, errors.Is(err, jetstream.ErrBucketNotFound)
	}
	watcher, err := list.WatchAll(ctx, jetstream.IgnoreDeletes())
	if err != nil {
		return nil, false
	}
	entries = map[string]jetstream.KeyValueEntry{}
	for entry := range watcher.Updates() {
		if entry == nil {
			return entries, true
		}
		entries[entry.Key()] = entry
	}
	return nil, false
}

// keepOnly leaves each job that has ended, is no longer listed, or has been listed anew.
func (w *worker) keepOnly(entries map[string]jetstream.KeyValueEntry) {
	maps.DeleteFunc(w.jobs, func(name string, joined *joinedJob) bool {
		entry := entries[name]
		gone := entry == nil || !entry.Created().Equal(joined.listedAt) || joined.ctx.Err() != nil
		if gone {
			joined.leave()
			fmt.Fprintf(w.log, "Job %s: left\n", name)
		}
		return gone
	})
}

// findJobs joins the listed jobs and leaves the others.
func (w *worker) findJobs(ctx context.Context) error {
	entries, ok := w.listed(ctx)
	if !ok {
		return nil
	}
	w.keepOnly(entries)
	var refusals []error
	for name, entry := range entries {
		if w.jobs[name] != nil {
			continue
		}
		if string(entry.Value()) != formatVersion {
			refusals = append(refusals, versionError(name, entry.Value()))
			continue
		}
		j, err := attach(ctx, w.js, name)
		if err != nil {
			fmt.Fprintf(w.log, "Job %s: cannot join yet: %v\n", name, err)
			continue
		}
		joined, err := join(ctx, j, w.options, w.log)
		if err != nil {
			refusals = append(refusals, fmt.Errorf("job %s: %w", name, err))
			continue
		}
		joined.listedAt = entry.Created()
		w.jobs[name] = joined
		fmt.Fprintf(w.log, "Job %s: joined\n", name)
	}
	if len(refusals) < len(entries) {
		return nil
	}
	return errors.Join(refusals...)
}
