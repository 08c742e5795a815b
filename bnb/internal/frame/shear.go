package frame

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/extended"
	"github.com/parabolic/parabolic/internal/squares"
)

const (
	// weakShare is the share of its diagonal below which a variable's own curvature drowns in that of others.
	weakShare = 1e-7
	// straightShare takes its place in a bowl that has been sheared, which further shears make no denser.
	straightShare = 1e-4
	// flatShare is the share below which a valley is flat: its floor is known only in float64, and the
	// curvature that this error picks up is about its square.
	flatShare = 1e-25
	// harmlessCancellation is how many times its height the terms of a function may be without a shear.
	harmlessCancellation = 1e4
	// flatCancellation is the same where the valley is flat.
	flatCancellation = 1e10
	// mostShearTerms limits the terms by which one bowl is sheared.
	mostShearTerms = 100_000
)

// A valley is the part of a bowl in which it is nearly flat. As the weak variables move, the pivots of
// the strong squares follow so that those squares do not change.
type valley struct {
	*bowl
	strong []squares.Square
	weak   []int
}

// shear replaces, in each bowl with a narrow valley, the strong pivots by their distances from the valley's
// floor. The next expansion then finds the valley's own curvature, which float64 cannot hold beside the rest.
func (d *draft) shear(landscapes []landscape) {
	touched := make([]bool, len(d.axes))
	for _, l := range landscapes {
		for k := range l.bowls {
			v := d.valleyOf(&l.bowls[k])
			if len(v.weak) == 0 || len(v.weak)*len(v.strong) > mostShearTerms ||
				slices.ContainsFunc(v.variables, func(j int) bool { return touched[j] }) {
				continue
			}
			if d.needsShear(v, l) {
				d.straighten(v)
				for _, j := range v.variables {
					touched[j] = true
				}
			}
		}
	}
}

func (d *draft) valleyOf(b *bowl) valley {
	share := weakShare
	if slices.ContainsFunc(b.variables, func(j int) bool { return j >= len(d.source.Variables) }) {
		share = straightShare
	}
	v := valley{bowl: b, strong: b.squares}
	if k := slices.IndexFunc(b.squares, func(s squares.Square) bool { return s.Weight < share*b.diagonal[s.Pivot] }); k >= 0 {
		v.strong = b.squares[:k]
	}
	if len(v.strong) == len(b.variables) {
		return v
	}
	isStrong := map[int]bool{}
	for _, s := range v.strong {
		isStrong[s.Pivot] = true
	}
	v.weak = slices.DeleteFunc(slices.Clone(b.variables), func(j int) bool { return isStrong[j] })
	return v
}

// needsShear reports whether the weak variables can go so far that their terms dwarf the function's height.
// Along a flat floor nothing draws them there but the corners of a huge box.
func (d *draft) needsShear(v valley, l landscape) bool {
	largest := 0.0
	for _, j := range v.weak {
		farthest := d.axes[j].guess.farthest()
		largest = max(largest, v.diagonal[j]*farthest*farthest)
	}
	if largest <= harmlessCancellation*l.height {
		return false
	}
	share, rounded := v.curvature(l.function)
	switch {
	case math.Abs(share) <= flatShare:
		return finite(largest) && l.height > 0 && largest > flatCancellation*l.height
	case rounded && (share < 0 || len(v.weak) > 1):
		// A flat floor whose coefficients float64 has rounded comes out slightly curved, either way.
		return math.Abs(share) > extended.DecimalError
	}
	return true
}

// follow completes a direction of the weak variables by that of the strong pivots.
func (v valley) follow(direction map[int]float64) map[int]float64 {
	for _, s := range slices.Backward(v.strong) {
		direction[s.Pivot] = -formAt(s.Form, func(j int) float64 { return direction[j] })
	}
	return direction
}

// curvature returns that of a valley's floor along one direction in general position, as a share of its terms,
// and whether those are mostly decimals that came multiplied out, and that float64 has rounded.
func (v valley) curvature(function polynomial) (share float64, rounded bool) {
	direction := map[int]float64{}
	for k, j := range v.weak {
		direction[j] = math.Sin(float64(k+1)) / math.Sqrt(v.diagonal[j])
	}
	v.follow(direction)
	var curvature extended.Number
	size, terms, decimals, computed := 0.0, 0, 0, false
	for _, t := range function.products() {
		a, b := direction[int(t.i)], direction[int(t.j)]
		if a != 0 && b != 0 {
			curvature = curvature.Add(t.Scale(a).Scale(b))
			size += math.Abs(t.Hi * a * b)
			terms++
			computed = computed || t.Lo != 0 || t.radius != 0
			if extended.LooksRounded(t.Hi) {
				decimals++
			}
		}
	}
	return v.sign * curvature.Hi / size, !computed && 2*decimals > terms
}

// straighten gives each strong pivot a new variable, its distance from the floor of the valley.
func (d *draft) straighten(v valley) {
	terms := map[int][]instances.Term{}
	for _, j := range v.weak {
		d.axes[j].centred = true
		direction := v.follow(map[int]float64{j: 1})
		for _, s := range v.strong {
			if slope := direction[s.Pivot]; slope != 0 {
				terms[s.Pivot] = append(terms[s.Pivot], instances.Term{Var: j, Coef: slope})
			}
		}
	}
	for _, s := range v.strong {
		j := s.Pivot
		if terms[j] == nil {
			continue
		}
		pivot := &d.axes[j]
		linked := isRestricted(pivot.Variable) || j < d.options.Keep
		if !linked {
			pivot.Lower, pivot.Upper = 0, 0
			pivot.stands = false
		}
		d.steps = append(d.steps, step{variable: j, by: len(d.axes), terms: terms[j], linked: linked})
		free := instances.Variable{Lower: math.Inf(-1), Upper: math.Inf(1)}
		d.axes = append(d.axes, axis{Variable: free, centred: true, stands: true})
	}
}
