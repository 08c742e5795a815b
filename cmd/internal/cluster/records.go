package cluster

import (
	"bytes"
	"encoding/gob"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// formatVersion covers the records below and the checkpoints in them. It has to rise with any change
// to either. A worker serves only jobs of its own version.
const formatVersion = "2"

// firstFormatVersion is that of release 0.1.0. Its description has neither Written nor Tolerance, and its
// checkpoints have version 1. A coordinator raises such a job to formatVersion.
const firstFormatVersion = "1"

// The keys of a job's bucket. A point's key ends in a random name, and an outcome's in that of its subproblem.
const (
	formatKey, descriptionKey  = "format", "description"
	pointPrefix, outcomePrefix = "point.", "outcome."
	// rootName is the subproblem that the coordinator solves itself: the whole model.
	rootName = "root"
	// modelName is the object that holds the problem.
	modelName = "model"
)

// A description has what all workers of a job must agree on.
type description struct {
	// Fingerprint is that of the stored model.
	Fingerprint [32]byte
	// Written is the digest of the stored model if that is a written form, and otherwise zero.
	Written [32]byte
	// Tolerance is the one by which all points of the job are judged. Its Share is positive.
	Tolerance   instances.Tolerance
	Gap, AbsGap float64
	Rule        string
	Bounds      bnb.Bounds
	NoSweeps    bool
	Seed        uint64
	// Slice is the time after which a worker hands a subproblem back, and Lease the silence after which
	// it goes to another.
	Slice, Lease time.Duration
}

// A point is a claim that X, or the object of that name, is feasible.
type point struct {
	X      []float64
	Object string
	Source string
}

// An outcome closes a subproblem.
type outcome struct {
	// Progress has the bound of the whole subproblem, which its children inherit.
	bnb.Progress
	Status     bnb.Status
	Detail     string
	Statistics bnb.Statistics
	// Children names the subproblems that take its place. If there are none, Remains names its last checkpoint.
	Children []string
	Remains  string
}

// A heartbeat tells the coordinator how a subproblem is going. It may be lost.
type heartbeat struct {
	Subproblem string
	bnb.Progress
}

func encode(record any) []byte {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(record); err != nil {
		panic(err) // all records are plain data
	}
	return data.Bytes()
}

func decode[T any](data []byte) (record T, err error) {
	err = gob.NewDecoder(bytes.NewReader(data)).Decode(&record)
	return record, err
}
