package bnb

import (
	"errors"
	"io"

	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/instances"
)

// A Checkpoint is a search at one moment: its open nodes, best points and branching statistics.
// [Options.OnCheckpoint] gets them, and [Options.Resume] goes on from one. It never changes.
type Checkpoint struct{ state *checkpoint.State }

// ReadCheckpoint reads what [Checkpoint.Write] has written, in this release or an earlier one.
func ReadCheckpoint(r io.Reader) (*Checkpoint, error) {
	state, err := checkpoint.Read(r)
	if err != nil {
		return nil, err
	}
	return &Checkpoint{state}, nil
}

// Write writes the checkpoint, with a format version, the model's fingerprint and a checksum.
func (c *Checkpoint) Write(w io.Writer) error {
	if c.state == nil {
		return errEmptyCheckpoint
	}
	return c.state.Write(w)
}

// Tolerance returns that by which the search has judged its points, and goes on to judge them.
func (c *Checkpoint) Tolerance() instances.Tolerance {
	if c.state == nil {
		return instances.Tolerance{}
	}
	return c.state.Tolerance
}

// Split deals the open nodes to at most that many checkpoints, which can be resumed apart. Each result then
// speaks of its part alone: the best of their points is optimal, and the worst of their bounds is valid.
// There are none if no node is open.
func (c *Checkpoint) Split(parts int) (checkpoints []*Checkpoint) {
	if c.state == nil {
		return nil
	}
	for _, state := range c.state.Split(max(parts, 1)) {
		checkpoints = append(checkpoints, &Checkpoint{state})
	}
	return checkpoints
}

// Join undoes [Checkpoint.Split]: it returns a checkpoint with the open nodes and the points of c and of the
// others, which may have been searched since. What any of them has dropped still counts in the bound.
func (c *Checkpoint) Join(others ...*Checkpoint) (*Checkpoint, error) {
	var states []*checkpoint.State
	for _, part := range append([]*Checkpoint{c}, others...) {
		if part == nil || part.state == nil {
			return nil, errEmptyCheckpoint
		}
		states = append(states, part.state)
	}
	state, err := checkpoint.Join(states[0], states[1:]...)
	if err != nil {
		return nil, err
	}
	return &Checkpoint{state}, nil
}

// Fingerprint returns a hash of the exported fields of a valid problem. Names do not count. A checkpoint knows its
// problem by that of [instances.Problem.AsWritten].
func Fingerprint(p *instances.Problem) [32]byte { return checkpoint.FingerprintOf(p) }

var errEmptyCheckpoint = errors.New("the checkpoint is empty")
