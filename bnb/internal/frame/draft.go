package frame

import (
	"math"
	"slices"
	"sync"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/extended"
)

// A draft is a frame that is still being chosen. Its variables have been moved, but not yet scaled.
type draft struct {
	source  *instances.Problem
	options Options
	roles   []role
	steps   []step
	axes    []axis

	// expand sets the functions, which are in the variables that the steps lead to.
	objective polynomial
	rows      []row
}

// An axis is a variable of a draft.
type axis struct {
	// Variable has the bounds as they are from the origin.
	instances.Variable
	origin float64
	// guess is an interval in which the variable probably lies.
	guess interval
	// size is how far the variable typically is from its origin. It is 0 for a point.
	size float64
	// point says that it has but one value, up to rounding, and prior is its size before propagation.
	point bool
	prior float64
	// voted is the size that the functions suggest, whatever the bounds.
	voted float64
	// centred says that a convex function has moved or sheared the variable.
	centred bool
	// stands says that it is not idle: it stands for a variable of the model, or for a distance from a valley.
	stands bool
	// rounded says that float64 has rounded a bound, or a number of a helper's definition.
	rounded bool
}

func (a *axis) bounds() interval { return interval{a.Lower, a.Upper} }

// surestInterval returns the guess if that is narrow, and otherwise the bounds.
func (a *axis) surestInterval() interval {
	if a.guess.nearest() > far*a.guess.width() {
		return a.guess
	}
	return a.bounds()
}

type interval struct{ lower, upper float64 }

func (v interval) width() float64          { return v.upper - v.lower }
func (v interval) clamp(x float64) float64 { return min(max(x, v.lower), v.upper) }

// nearest and farthest return the least and the largest size of a value in the interval.
func (v interval) nearest() float64  { return math.Abs(v.clamp(0)) }
func (v interval) farthest() float64 { return max(-v.lower, v.upper) }

// A row requires lower ≤ body ≤ upper.
type row struct {
	name         string
	body         polynomial
	lower, upper float64
	// rounded says that float64 has rounded some number of the row as it was written.
	rounded bool
	// written is the size of its terms as they were written, at the origin.
	written float64
	// leeway widens its sides in the finished frame, and is 0 for the estimates.
	leeway float64
}

// sides returns the row's sides with the constant moved into them.
func (r *row) sides() (lower, upper extended.Number) {
	move := func(side float64) extended.Number {
		if !finite(side) {
			return extended.Of(side)
		}
		return extended.Of(side).Sub(r.body.constant().Number)
	}
	return move(r.lower), move(r.upper)
}

func newDraft(source *instances.Problem, options Options) *draft {
	d := &draft{source: source, options: options, roles: rolesOf(source, options.Keep), axes: make([]axis, len(source.Variables))}
	for j, v := range source.Variables {
		a := &d.axes[j]
		a.Name = v.Name
		if v.Definition == nil {
			a.setBounds(v)
		} else {
			a.rounded = d.isRounded(*v.Definition)
		}
		if r := d.roles[j]; r.defines {
			d.axes[r.carrier].setBounds(v)
		}
	}
	return d
}

func (a *axis) setBounds(v instances.Variable) {
	a.Lower, a.Upper = v.Lower, v.Upper
	a.Integer = v.Integer
	a.stands = true
	if v.Integer {
		a.Lower, a.Upper = math.Ceil(v.Lower), math.Floor(v.Upper)
	}
	a.rounded = a.rounded || extended.LooksRounded(a.Lower) || extended.LooksRounded(a.Upper)
}

// expand multiplies the model out in the variables that the steps lead to.
func (d *draft) expand() {
	carriers, links := d.replaySteps()
	e := newExpander(make([]polynomial, len(d.roles)), len(d.axes))
	for j, r := range d.roles {
		switch {
		case r.carrier == inlined:
			e.forms[j] = e.expand(*d.source.Variables[j].Definition)
		case r.carrier == unused:
		case r.factor == exactly(1):
			e.forms[j] = carriers[r.carrier]
		default:
			e.forms[j] = carriers[r.carrier].times(r.factor)
		}
	}
	d.objective = e.expand(d.source.Objective)
	d.rows = d.rows[:0]
	for _, r := range d.source.Rows {
		rounded := extended.LooksRounded(r.Lower) || extended.LooksRounded(r.Upper) || d.isRounded(r.Body)
		d.rows = append(d.rows, row{
			name: r.Name, body: e.expand(r.Body), lower: r.Lower, upper: r.Upper,
			rounded: rounded, written: sizeAtOrigin(r.Body, e.forms),
		})
	}
	for j, v := range d.source.Variables {
		if d.roles[j].defines {
			d.rows = append(d.rows, row{name: v.Name, body: e.expand(minus(*v.Definition, j))})
		}
	}
	d.rows = append(d.rows, links...)
}

// minus returns q − x[j].
func minus(q instances.Quadratic, j int) instances.Quadratic {
	q.Linear = append(slices.Clip(q.Linear), instances.Term{Var: j, Coef: -1})
	return q
}

// replaySteps returns each variable as it was before the first step, and the rows that link variables.
func (d *draft) replaySteps() (forms []polynomial, links []row) {
	forms = make([]polynomial, len(d.axes))
	for j := range forms {
		forms[j] = variable(j)
	}
	e := newExpander(forms, len(forms))
	for _, s := range slices.Backward(d.steps) {
		value := instances.Quadratic{Constant: s.offset, Linear: append(slices.Clip(s.terms), instances.Term{Var: s.by, Coef: 1})}
		if s.linked {
			links = append(links, row{name: d.axes[s.variable].Name, body: e.expand(minus(value, s.variable))})
		}
		forms[s.variable] = e.expand(value)
	}
	return forms, links
}

// isRounded reports whether float64 has rounded a number of q, or one that a variable of q depends on.
func (d *draft) isRounded(q instances.Quadratic) bool {
	inTerm := func(t instances.Term) bool { return extended.LooksRounded(t.Coef) || d.axes[t.Var].rounded }
	inProduct := func(t instances.Product) bool {
		return extended.LooksRounded(t.Coef) || d.axes[t.I].rounded || d.axes[t.J].rounded
	}
	return extended.LooksRounded(q.Constant) || slices.ContainsFunc(q.Linear, inTerm) || slices.ContainsFunc(q.Products, inProduct)
}

// improve takes further steps, and reports whether there were any. It takes the surest kind that applies:
// a valley is judged within the boxes, and propagation along one can give a half-line a false end.
func (d *draft) improve() bool {
	landscapes := sync.OnceValue(d.landscapes)
	kinds := []func(){
		d.moveAround,
		func() { d.moveInto((*axis).surestInterval) },
		func() { d.shear(landscapes()) },
		func() { d.moveInto(func(a *axis) interval { return a.guess }) },
		func() { d.moveToCentres(landscapes()) },
	}
	taken := len(d.steps)
	for _, takeSteps := range kinds {
		takeSteps()
		if len(d.steps) > taken {
			return true
		}
	}
	return false
}
