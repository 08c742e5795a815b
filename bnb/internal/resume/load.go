package resume

import (
	"math"

	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/bnb/internal/model"
	"github.com/parabolic/parabolic/node"
)

// A Loader turns changes of the user's variables into changes of the presolved problem's. It leaves
// out what that cannot express, which only makes a node larger.
type Loader struct {
	// Kept has the presolved index of each variable of the checkpoint that has one.
	Kept map[int32]int32

	state     *checkpoint.State
	presolved *model.Presolved
	ends      map[int32]checkpoint.Ends
}

// NewLoader returns the loader of a state. frame is the fingerprint of the problem in its frame.
func NewLoader(state *checkpoint.State, p *model.Presolved, id Identity, frame checkpoint.Fingerprint) Loader {
	l := Loader{Kept: map[int32]int32{}, state: state, presolved: p, ends: map[int32]checkpoint.Ends{}}
	known := id.variables // those that mean the same in the checkpoint and here
	switch {
	case frame == state.Frame:
		known = len(p.Frame.Problem.Variables)
	case id.Plain == state.Plain && known == len(p.Model.Written().Variables):
		known = p.Frame.PlainVariables()
	}
	for k, image := range p.Images() {
		if image.Variable < known && !p.Frame.IsIdle(image.Variable) {
			l.Kept[int32(image.Variable)] = int32(k)
		}
	}
	for _, ends := range state.Ends {
		l.ends[ends.Variable] = ends
	}
	return l
}

// Trails narrows the root to the smallest region that holds all open nodes, and returns the trail from
// there to each region.
func (l Loader) Trails() []*node.Trail {
	hull := l.state.Hull()
	trails := make([]*node.Trail, len(l.state.Regions))
	for k := int32(1); int(k) < len(trails); k++ {
		trails[k] = trails[l.state.Regions[k].Parent].With(l.changes(l.state.ChangesOf(k)))
		if k == hull {
			trails[k].Narrow(l.presolved.Root)
			trails[k] = nil
		}
	}
	return trails
}

func (l Loader) changes(stored []node.Change) []node.Change {
	changes := make([]node.Change, 0, len(stored))
	for _, c := range stored {
		k, found := l.Kept[c.Variable]
		if !found {
			continue
		}
		if isBound(c) {
			changes = append(changes, node.Change{Value: l.bound(k, c), Variable: k, Kind: c.Kind})
		} else if other, found := l.Kept[int32(c.Value)]; found && l.linkable(k) && l.linkable(other) {
			changes = append(changes, node.Change{Value: float64(other), Variable: k, Kind: c.Kind})
		}
	}
	return changes
}

// bound rounds outwards where presolve has made an integer, as it may have moved the optimum there.
func (l Loader) bound(k int32, c node.Change) float64 {
	const integral = 1e-6 // the distance from an integer that is put down to rounding error
	image := l.presolved.Images()[k]
	origin, scale := l.presolved.Frame.Image(image.Variable)
	inFrame := outwardSum(c.Value, -origin, c.Kind) / scale
	value := outward((inFrame-image.Offset)/image.Scale, c.Kind, image)
	switch {
	case !l.presolved.Problem.Variables[k].Integer:
		return value
	case c.Kind == node.RaiseLower:
		return math.Floor(value + integral)
	}
	return math.Ceil(value-integral) + 0 // adding zero turns −0 into 0
}

// linkable reports whether a variable is a binary with the two values that the checkpoint means.
func (l Loader) linkable(k int32) bool {
	now := endsOf(l.presolved.Frame, l.presolved.Images()[k])
	stored, found := l.ends[now.Variable]
	if !found {
		stored = checkpoint.Ends{Variable: now.Variable, High: 1}
	}
	return l.presolved.Problem.Variables[k].IsBinary() && now == stored
}
