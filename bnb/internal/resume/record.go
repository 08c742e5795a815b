package resume

import (
	"math"

	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/bnb/internal/frame"
	"github.com/parabolic/parabolic/bnb/internal/model"
	"github.com/parabolic/parabolic/bnb/internal/presolve"
	"github.com/parabolic/parabolic/bnb/internal/tree"
	"github.com/parabolic/parabolic/internal/extended"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/node"
)

// Record adds open nodes to a state whose only region is the whole model.
func Record(state *checkpoint.State, p *model.Presolved, open []tree.Subproblem) {
	r := recorder{state: state, presolved: p, regionOf: map[*node.Trail]int32{}, hasEnds: map[int]bool{}}
	var empty *node.Trail
	var toRoot []node.Change
	if trail := empty.Extend(node.NewDomain(p.Problem), p.Root); trail != nil {
		toRoot, _ = trail.Last()
	}
	r.regionOf[empty] = r.add(0, toRoot...)
	for _, n := range open {
		region := r.region(n.Parent.Trail)
		if !n.Whole {
			region = r.add(region, n.Parent.Decision.Split().Children(p.Problem)[n.Side])
		}
		state.Open = append(state.Open, checkpoint.Node{Region: region, Depth: int32(n.Parent.Depth + 1), Bound: n.Bound})
	}
}

// A recorder turns trails of the presolved problem into regions of the user's.
type recorder struct {
	state     *checkpoint.State
	presolved *model.Presolved
	regionOf  map[*node.Trail]int32
	// hasEnds has the variables whose two values the state knows already.
	hasEnds map[int]bool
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
	images := r.presolved.Images()
	for _, c := range changes {
		image := images[c.Variable]
		c.Variable = int32(image.Variable)
		if isBound(c) {
			origin, scale := r.presolved.Frame.Image(image.Variable)
			inFrame := outward(image.Offset+image.Scale*c.Value, c.Kind, image)
			c.Value = outwardSum(origin, scale*inFrame, c.Kind)
		} else {
			other := images[int(c.Value)]
			c.Value = float64(other.Variable)
			r.noteEnds(image)
			r.noteEnds(other)
		}
		r.state.Changes = append(r.state.Changes, c)
	}
	return r.state.AddRegion(parent)
}

func isBound(c node.Change) bool { return c.Kind == node.RaiseLower || c.Kind == node.DropUpper }

func (r *recorder) noteEnds(image presolve.Image) {
	if ends := endsOf(r.presolved.Frame, image); (ends.Low != 0 || ends.High != 1) && !r.hasEnds[image.Variable] {
		r.state.Ends = append(r.state.Ends, ends)
		r.hasEnds[image.Variable] = true
	}
}

// endsOf returns the two values of the model that a binary of the presolved problem stands for.
func endsOf(f *frame.Frame, image presolve.Image) checkpoint.Ends {
	origin, scale := f.Image(image.Variable)
	return checkpoint.Ends{
		Variable: int32(image.Variable),
		Low:      origin + scale*image.Offset,
		High:     origin + scale*(image.Offset+image.Scale),
	}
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
	err := roundoff.Conversion * (math.Abs(bound) + math.Abs(image.Offset)*max(1, 1/image.Scale))
	if kind == node.RaiseLower {
		return bound - err
	}
	return bound + err
}
