package cluster

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// listBucket lists the jobs that want workers, and consumerName is the one consumer of each work queue.
const listBucket, consumerName = "parabolic", "workers"

// mostNodes in a subproblem take some megabytes, and a small share of a slice to store and load.
const mostNodes = 100_000

// A job is the handle of one solve on a server.
type job struct {
	name string
	description
	problem *instances.Problem

	connection *nats.Conn
	js         jetstream.JetStream
	records    jetstream.KeyValue
	objects    jetstream.ObjectStore
	queue      jetstream.Consumer
}

func (j *job) bucket() string { return "parabolic-" + j.name }

func (j *job) subject(kind string) string { return "parabolic." + j.name + "." + kind }

// attach opens a job that exists, and reads its model.
func attach(ctx context.Context, js jetstream.JetStream, name string) (j *job, err error) {
	j = &job{name: name, connection: js.Conn(), js: js}
	if j.records, err = js.KeyValue(ctx, j.bucket()); err != nil {
		return nil, err
	}
	if j.objects, err = js.ObjectStore(ctx, j.bucket()); err != nil {
		return nil, err
	}
	if j.queue, err = js.Consumer(ctx, j.bucket(), consumerName); err != nil {
		return nil, err
	}
	entry, err := j.records.Get(ctx, descriptionKey)
	if err != nil {
		return nil, err
	}
	if j.description, err = decode[description](entry.Value()); err != nil {
		return nil, err
	}
	if j.problem, err = load[*instances.Problem](ctx, j, modelName); err != nil {
		return nil, err
	}
	if err := j.problem.Validate(); err != nil || bnb.Fingerprint(j.problem) != j.Fingerprint {
		return nil, errors.Join(errors.New("the stored model is damaged"), err)
	}
	return j, nil
}

func load[T any](ctx context.Context, j *job, object string) (record T, err error) {
	data, err := j.objects.GetBytes(ctx, object)
	if err != nil {
		return record, err
	}
	return decode[T](data)
}

// create makes what the job needs on the server, or finds it there from an earlier coordinator.
func (j *job) create(ctx context.Context) (err error) {
	if j.records, err = j.js.CreateOrUpdateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: j.bucket()}); err != nil {
		return err
	}
	if err := j.checkEarlier(ctx); err != nil {
		return err
	}
	if j.objects, err = j.js.CreateOrUpdateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: j.bucket()}); err != nil {
		return err
	}
	// A subproblem is in the queue once at most, however often it is published.
	stream, err := j.js.CreateOrUpdateStream(ctx, jetstream.StreamConfig{
		Name: j.bucket(), Subjects: []string{j.subject("open.*")}, Retention: jetstream.WorkQueuePolicy,
		MaxMsgsPerSubject: 1, Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
	})
	if err != nil {
		return err
	}
	if j.queue, err = stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{Durable: consumerName, AckWait: j.Lease, MaxAckPending: -1, MaxWaiting: 1 << 16}); err != nil {
		return err
	}
	if _, err := j.objects.GetInfo(ctx, modelName); err != nil {
		if _, err := j.objects.PutBytes(ctx, modelName, encode(j.problem)); err != nil {
			return err
		}
	}
	_, err = j.records.Put(ctx, descriptionKey, encode(j.description))
	return err
}

// checkEarlier refuses to take over a job that is not this one, or that is still coordinated.
func (j *job) checkEarlier(ctx context.Context) error {
	if _, err := j.connection.Request(j.subject("ping"), nil, time.Second); err == nil {
		return fmt.Errorf("job %s has a coordinator already: give this one another name with -job", j.name)
	}
	if _, err := j.records.Create(ctx, formatKey, []byte(formatVersion)); !errors.Is(err, jetstream.ErrKeyExists) {
		return err
	}
	format, err := j.records.Get(ctx, formatKey)
	if err != nil {
		return err
	}
	if string(format.Value()) != formatVersion {
		return versionError(j.name, format.Value())
	}
	entry, err := j.records.Get(ctx, descriptionKey)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	if d, err := decode[description](entry.Value()); err != nil || d.Fingerprint != j.Fingerprint || d.Gap != j.Gap || d.AbsGap != j.AbsGap {
		return fmt.Errorf("job %s on the server has another model or other gaps: give this one another name with -job", j.name)
	}
	return nil
}

func versionError(job string, version []byte) error {
	return fmt.Errorf("job %s has format version %.20q, and this release has %q", job, version, formatVersion)
}

func (j *job) remove(ctx context.Context) error {
	return errors.Join(j.js.DeleteKeyValue(ctx, j.bucket()), j.js.DeleteStream(ctx, j.bucket()), j.js.DeleteObjectStore(ctx, j.bucket()))
}

// share stores a point for all to see.
func (j *job) share(ctx context.Context, x []float64, source string) error {
	name, data := rand.Text(), encode(point{X: x, Source: source})
	if int64(len(data)) > j.connection.MaxPayload()/2 {
		if _, err := j.objects.PutBytes(ctx, name, encode(x)); err != nil {
			return err
		}
		data = encode(point{Object: name, Source: source})
	}
	_, err := j.records.Put(ctx, pointPrefix+name, data)
	return err
}

// pointIn returns the point of a record, whose X is nil unless it is feasible.
func (j *job) pointIn(ctx context.Context, data []byte) (point, error) {
	p, malformed := decode[point](data)
	if malformed == nil && p.Object != "" {
		stored, err := j.objects.GetBytes(ctx, p.Object)
		if err != nil && !errors.Is(err, jetstream.ErrObjectNotFound) {
			return point{}, err
		}
		p.X, malformed = decode[[]float64](stored)
	}
	if malformed != nil || !j.problem.Feasible(p.X) {
		p.X = nil
	}
	return p, nil
}

// better reports whether one objective value is better than another.
func (j *job) better(a, b float64) bool { return a != b && a > b == j.problem.Maximize }

// noBound returns the bound that says nothing.
func (j *job) noBound() float64 {
	if j.problem.Maximize {
		return math.Inf(1)
	}
	return math.Inf(-1)
}

// hungry returns the number of workers that wait for a subproblem while there is none.
func (j *job) hungry(ctx context.Context) int {
	info, err := j.queue.Info(ctx)
	if err != nil || info.NumPending > 0 {
		return 0
	}
	return info.NumWaiting
}

// handBack stores the outcome of a subproblem, after what is left of it, in that many parts or in
// more if they would be large. If it has an outcome already, that one counts.
func (j *job) handBack(ctx context.Context, name string, result bnb.Result, rest *bnb.Checkpoint, parts int) (err error) {
	out := outcome{Progress: result.Progress, Status: result.Status, Detail: result.Detail, Statistics: result.Statistics}
	out.Statistics.Incumbents = nil
	for _, part := range rest.Split(max(parts, 1+int(result.OpenNodes/mostNodes))) {
		child, err := j.putCheckpoint(ctx, part)
		if err != nil {
			return err
		}
		out.Children = append(out.Children, child)
	}
	if out.Children == nil {
		if out.Remains, err = j.putCheckpoint(ctx, rest); err != nil {
			return err
		}
	}
	if _, err = j.records.Create(ctx, outcomePrefix+name, encode(out)); !errors.Is(err, jetstream.ErrKeyExists) {
		return err
	}
	for _, object := range append(out.Children, out.Remains) {
		_ = j.objects.Delete(ctx, object) // it only takes space until the job ends
	}
	return nil
}

func (j *job) putCheckpoint(ctx context.Context, c *bnb.Checkpoint) (name string, err error) {
	var data bytes.Buffer
	if err := c.Write(&data); err != nil {
		return "", err
	}
	name = rand.Text()
	_, err = j.objects.PutBytes(ctx, name, data.Bytes())
	return name, err
}

// persist repeats an operation on the server until it succeeds or ctx ends.
func persist(ctx context.Context, operation func() error) error {
	for {
		err := operation()
		if err == nil {
			return nil
		}
		if pause(ctx); ctx.Err() != nil {
			return err
		}
	}
}
