package cluster

import (
	"context"
	"io"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

// BenchmarkTraffic passes a subproblem of 10,000 open nodes to and fro without solving it, between a coordinator
// and a worker on loopback. The messages and bytes are those to and from both.
func BenchmarkTraffic(b *testing.B) {
	problem := testmodels.MarketSplit(100)
	options := bnb.Options{Threads: 1, Bounds: bnb.StandardBounds}
	ctx, stop := context.WithCancel(b.Context())
	root := options
	root.OnCheckpoint = func(c *bnb.Checkpoint) { options.Resume = c }
	root.OnProgress = func(p bnb.Progress) {
		if p.OpenNodes >= 10_000 {
			stop()
		}
	}
	_, err := bnb.Solve(ctx, problem, root)
	check(b, err)

	own, address, closeAll, err := Network{}.Open()
	check(b, err)
	defer closeAll()
	ctx, stop = context.WithCancel(b.Context())
	var coordinator sync.WaitGroup
	defer coordinator.Wait()
	defer stop()
	p := plan()
	p.CoordinateOnly = true
	coordinator.Go(func() { _, _ = Solve(ctx, own, problem, options, p) })
	s := relay(ctx, b, address)
	defer s.job.connection.Close()
	defer s.leave()

	measure := func(name string, step func()) {
		b.Run(name, func(b *testing.B) {
			messages, bytes := traffic(own, s.job.connection)
			for b.Loop() {
				step()
			}
			allMessages, allBytes := traffic(own, s.job.connection)
			b.ReportMetric((allMessages-messages)/float64(b.N), "messages/op")
			b.ReportMetric((allBytes-bytes)/float64(b.N), "bytes/op")
		})
	}
	measure("subproblem", func() { s.serveOne(time.Minute) })
	message, err := s.job.queue.Next()
	check(b, err)
	t := &task{job: s.job, joined: s, message: message}
	t.progress.Store(&bnb.Progress{Nodes: 9, OpenNodes: 9, Elapsed: leastSlice})
	s.job.Slice = time.Hour
	measure("heartbeat", func() { t.beat(ctx) })
}

// relay joins the job of the plan as a worker that hands each subproblem back as it came.
func relay(ctx context.Context, b *testing.B, address string) *joinedJob {
	connection, err := Network{Server: address}.connect()
	check(b, err)
	js, err := jetstream.New(connection)
	check(b, err)
	var j *job
	check(b, retry(ctx, func() (err error) {
		j, err = attach(ctx, js, plan().Job)
		return err
	}))
	s, err := join(ctx, j, bnb.Options{}, io.Discard)
	check(b, err)
	s.search = func(_ context.Context, _ *instances.Problem, options bnb.Options) (bnb.Result, error) {
		options.OnCheckpoint(options.Resume)
		return bnb.Result{Progress: bnb.Progress{Bound: j.noBound()}}, nil
	}
	s.serveOne(time.Minute)
	return s
}

func traffic(connections ...*nats.Conn) (messages, bytes float64) {
	for _, c := range connections {
		s := c.Stats()
		messages += float64(s.InMsgs + s.OutMsgs)
		bytes += float64(s.InBytes + s.OutBytes)
	}
	return messages, bytes
}
