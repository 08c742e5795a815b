package bnb

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/bnb/internal/frame"
	"github.com/parabolic/parabolic/bnb/internal/presolve"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/extended"
	"github.com/parabolic/parabolic/node"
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

// fingerprints are what a search's checkpoints know its problem by.
type fingerprints struct {
	model, plain checkpoint.Fingerprint
	// variables is the number of variables of the problem behind model.
	variables int
}

// computeFingerprints returns those of the problem as written, and of its plain form. A search that was begun
// by release 0.1.0 keeps those of the problem's exported fields, so that its parts can still be joined.
func (s *search) computeFingerprints() fingerprints {
	p := s.written()
	model := checkpoint.FingerprintOf(p)
	if resumed := s.options.Resume; resumed != nil && resumed.state.Model != model {
		p = s.original
		model = checkpoint.FingerprintOf(p)
	}
	if p.IsPlain() {
		return fingerprints{model, model, len(p.Variables)}
	}
	return fingerprints{model, checkpoint.FingerprintOf(p.Plain()), len(p.Variables)}
}

// checkResumable finds out whether the search can go on from its options' checkpoint.
func (s *search) checkResumable() error {
	if s.options.Resume == nil {
		return nil
	}
	state, o := s.options.Resume.state, s.options
	if state == nil {
		return errEmptyCheckpoint
	}
	isFaulty := func(x []float64) bool { return !s.fits(x) || !s.judge.Feasible(s.resized(x)) }
	switch {
	case s.fingerprints().model != state.Model:
		return errors.New("the checkpoint is of another model")
	case len(state.Points) > 0 && (o.Gap < state.Gap || o.AbsGap < state.AbsGap):
		return fmt.Errorf("the checkpoint has dropped nodes within a gap of %g, or %g absolute, so it cannot prove a smaller one", state.Gap, state.AbsGap)
	case state.Tolerance.BySides && slices.ContainsFunc(state.Points, s.wasMisjudged):
		s.options.Resume = &Checkpoint{state.Restarted()}
	case slices.ContainsFunc(state.Points, isFaulty):
		return errors.New("the checkpoint has a point that is not feasible")
	}
	return nil
}

// wasMisjudged reports whether release 0.1.0, which judged a point on the rounded expansion of its model,
// has taken it for better than it is. What has been pruned by such a point must be searched again.
func (s *search) wasMisjudged(x []float64) bool {
	if !s.fits(x) {
		return false
	}
	x = s.resized(x)
	objective := s.judge.Objective(x)
	return !s.judge.Feasible(x) || s.sense*(objective-s.original.Objective.Value(x)) > s.tolerance(objective)
}

// checkpoint returns the state of the search. Any goroutine may call it at any time.
func (s *search) checkpoint() *Checkpoint {
	state := &checkpoint.State{Regions: []checkpoint.Region{{}}}
	state.Model, state.Plain = s.fingerprints().model, s.fingerprints().plain
	switch resumed := s.options.Resume; {
	case s.ready.Load():
		s.recordTree(state)
	case s.refuted.Load():
		state.Floor, state.Dropped = math.Inf(1), math.Inf(1)
	case resumed != nil:
		*state = *resumed.state
	default:
		state.Floor, state.Dropped, state.RestartAfter = math.Inf(-1), math.Inf(1), firstRestart
		state.Open = []checkpoint.Node{{Bound: math.Inf(-1)}}
	}
	// The points are read last: the nodes leave out only what the incumbent of their time made needless.
	state.Gap, state.AbsGap, state.Together, state.Points = s.options.Gap, s.options.AbsGap, !s.splitParts, nil
	state.Tolerance = s.feasibility
	for _, solution := range s.solutions() {
		state.Points = append(state.Points, slices.Clone(solution.X))
	}
	return &Checkpoint{state}
}

func (s *search) recordTree(state *checkpoint.State) {
	t := s.tree.snapshot()
	state.Floor, state.Dropped, state.Stall, state.Nodes = t.floor, t.dropped, t.reason, t.nodes
	state.Hints = checkpoint.Hints{Work: t.work, RestartAfter: t.plan.restartAfter, Basis: uint8(t.plan.choice), Part: s.isPart()}
	state.Frame = s.frameFingerprint()
	r := recorder{State: state, frame: s.frame, images: s.reduction.Images(), regionOf: map[*node.Trail]int32{}, hasEnds: map[int]bool{}}
	var rootTrail *node.Trail
	r.regionOf[nil] = r.add(0, changesOf(rootTrail.Extend(node.NewDomain(s.problem), s.root))...)
	for _, n := range t.open {
		region := r.region(n.parent.Trail)
		if n.side != whole {
			region = r.add(region, s.changeOf(n.parent.split.unpacked(), n.side))
		}
		state.Open = append(state.Open, checkpoint.Node{Region: region, Depth: int32(n.parent.Depth + 1), Bound: n.bound})
	}
	state.Pseudocosts = s.workers[0].costs().stored(r.images)
}

func changesOf(t *node.Trail) (changes []node.Change) {
	if t != nil {
		changes, _ = t.Last()
	}
	return changes
}

// A recorder turns trails of the presolved problem into regions of the user's.
type recorder struct {
	*checkpoint.State
	frame    *frame.Frame
	images   []presolve.Image
	regionOf map[*node.Trail]int32
	hasEnds  map[int]bool
}

func (r *recorder) region(t *node.Trail) int32 {
	region, known := r.regionOf[t]
	if !known {
		changes, before := t.Last()
		region = r.add(r.region(before), changes...)
		r.regionOf[t] = region
	}
	return region
}

func (r *recorder) add(parent int32, changes ...node.Change) int32 {
	for _, c := range changes {
		image := r.images[c.Variable]
		c.Variable = int32(image.Variable)
		if c.Kind == node.RaiseLower || c.Kind == node.DropUpper {
			origin, scale := r.frame.Image(image.Variable)
			inFrame := outward(image.Offset+image.Scale*c.Value, c.Kind, image)
			c.Value = outwardSum(origin, scale*inFrame, c.Kind)
		} else {
			other := r.images[int(c.Value)]
			c.Value = float64(other.Variable)
			r.noteEnds(image)
			r.noteEnds(other)
		}
		r.Changes = append(r.Changes, c)
	}
	return r.AddRegion(parent)
}

func (r *recorder) noteEnds(image presolve.Image) {
	if ends := endsOf(r.frame, image); (ends.Low != 0 || ends.High != 1) && !r.hasEnds[image.Variable] {
		r.Ends, r.hasEnds[image.Variable] = append(r.Ends, ends), true
	}
}

func endsOf(f *frame.Frame, image presolve.Image) checkpoint.Ends {
	origin, scale := f.Image(image.Variable)
	return checkpoint.Ends{Variable: int32(image.Variable), Low: origin + scale*image.Offset, High: origin + scale*(image.Offset+image.Scale)}
}

// outwardSum returns a + b as a bound of the given kind, rounded so that it loses no point.
func outwardSum(a, b float64, kind node.ChangeKind) float64 {
	if kind == node.RaiseLower {
		return extended.Sum(a, b).Down()
	}
	return extended.Sum(a, b).Up()
}

// outward widens a bound by the rounding error of having passed through an image.
func outward(bound float64, kind node.ChangeKind, image presolve.Image) float64 {
	if fraction, _ := math.Frexp(image.Scale); fraction == 0.5 && image.Offset == 0 {
		return bound
	}
	err := 1e-15 * (math.Abs(bound) + math.Abs(image.Offset)*max(1, 1/image.Scale))
	if kind == node.RaiseLower {
		return bound - err
	}
	return bound + err
}
