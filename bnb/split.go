package bnb

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/parabolic/parabolic/node"
)

// leastShare is the share of a continuous interval that each child of a split keeps at least,
// so that repeated splits shrink it to a point.
const leastShare = 0.02

// branch splits the current node as the rule says.
func (w *worker) branch(ctx context.Context) (report, error) {
	defer w.clock.turnTo(w.clock.turnTo(branchingPhase))
	if len(w.candidates) == 0 {
		w.addLastResorts()
	}
	if len(w.candidates) == 0 {
		return w.giveUp(ctx), nil
	}
	w.probes = w.probes[:0]
	split, err := w.askRule(ctx)
	if err != nil {
		return report{}, err
	}
	w.node.Trail = w.node.Trail.Extend(w.inherited, w.domain)
	if w.node.Depth == 0 {
		w.lastRoot, w.rootCutoff = w.node, w.lowestCutoff
	}
	candidate := w.candidateFor(split)
	parent := &branching{w.node, split.packed(), candidate.Value, candidate.Violation}
	bounds := w.childBounds(split)
	r := report{open: w.children[:0], dropped: w.lowestCutoff}
	for _, s := range diveOrder(split, candidate, bounds) {
		if bound := bounds[s-down]; bound < w.cutoff.Load() {
			r.open = append(r.open, subproblem{parent: parent, bound: bound, side: s})
		} else {
			r.dropped = min(r.dropped, bound)
		}
	}
	if w.watching(w.domain) {
		w.watchChildren(split, r.open)
	}
	if len(r.open) == 0 {
		w.closedBy[w.relaxation.Kind.String()]++
	} else {
		w.explore(ctx)
	}
	return r, nil
}

// childBounds returns the best bounds known for the children of a split. Any probed split bounds
// the node by the lesser of its children.
func (w *worker) childBounds(split Split) [2]float64 {
	bounds := [2]float64{w.node.Bound, w.node.Bound}
	for _, p := range w.probes {
		if p.split != split {
			p.bounds[0] = min(p.bounds[0], p.bounds[1])
			p.bounds[1] = p.bounds[0]
		}
		bounds = [2]float64{max(bounds[0], p.bounds[0]), max(bounds[1], p.bounds[1])}
	}
	return bounds
}

// diveOrder puts first the child that is likelier to hold good points.
func diveOrder(split Split, c Candidate, bounds [2]float64) [2]side {
	var upFirst bool
	switch {
	case bounds[0] != bounds[1]:
		upFirst = bounds[1] < bounds[0]
	case c.Product:
		upFirst = c.Value > 0.5
	case c.Integer:
		// Rounding up tends to decide more than rounding down.
		upFirst = c.Value > math.Floor(split.At)+0.3
	default:
		upFirst = c.Value > split.At
	}
	if upFirst {
		return [2]side{up, down}
	}
	return [2]side{down, up}
}

func (w *worker) candidateFor(s Split) Candidate {
	for _, c := range w.candidates {
		if c.Var == s.Var && c.Product == s.Product && (!c.Product || c.With == s.With) {
			return c
		}
	}
	c := w.candidateAt(s.Var, w.point[s.Var], 0)
	c.Product, c.With = s.Product, s.With
	return c
}

// checkSplit rejects a split that makes no sense at the current node, and otherwise moves it so
// that both children are smaller than the node.
func (w *worker) checkSplit(s Split) (Split, error) {
	if s.Product {
		s.At = 0
		return s, w.checkProduct(s)
	}
	if err := w.checkVariable(s.Var); err != nil {
		return s, err
	}
	v, lower, upper := w.problem.Variables[s.Var], w.domain.Lower[s.Var], w.domain.Upper[s.Var]
	switch {
	case !v.Integer && !w.inProduct[s.Var]:
		return s, fmt.Errorf("variable %q is continuous and in no product", v.Name)
	case !(s.At >= lower && s.At <= upper) || math.IsInf(s.At, 0):
		return s, fmt.Errorf("%g is outside the domain [%g, %g] of variable %q",
			w.userValue(s.Var, s.At), w.userValue(s.Var, lower), w.userValue(s.Var, upper), v.Name)
	case v.Integer:
		at := min(math.Floor(min(max(s.At, -farthestSplit), farthestSplit)), upper-1)
		return Split{Var: s.Var, At: max(at, lower)}, nil
	}
	return Split{Var: s.Var, At: inside(s.At, lower, upper, leastShare)}, nil
}

func (w *worker) checkVariable(j int) error {
	if j < 0 || j >= len(w.problem.Variables) {
		return fmt.Errorf("there is no variable %d", j)
	}
	if !w.splittable(j) {
		return fmt.Errorf("variable %q cannot be split further: its domain is [%g, %g]",
			w.problem.Variables[j].Name, w.userValue(j, w.domain.Lower[j]), w.userValue(j, w.domain.Upper[j]))
	}
	return nil
}

func (w *worker) checkProduct(s Split) error {
	if err := errors.Join(w.checkVariable(s.Var), w.checkVariable(s.With)); err != nil {
		return err
	}
	a, b := w.problem.Variables[s.Var], w.problem.Variables[s.With]
	switch {
	case !a.IsBinary() || !b.IsBinary():
		return fmt.Errorf("variables %q and %q are not both binary", a.Name, b.Name)
	case linked(w.domain, s.Var, s.With):
		return fmt.Errorf("variables %q and %q determine each other already", a.Name, b.Name)
	}
	return nil
}

// inside moves a value at least a share of the interval away from its ends. On a half-line it
// keeps the finite part between one and a thousand times the size of the end.
func inside(value, lower, upper, share float64) float64 {
	const reach = 1000
	switch {
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		return min(max(value, -reach), reach)
	case math.IsInf(lower, 0):
		return -inside(-value, -upper, -lower, share)
	case math.IsInf(upper, 0):
		size := max(1, math.Abs(lower))
		return min(max(value, lower+size), lower+reach*size)
	}
	margin := share * (upper - lower)
	return min(max(value, lower+margin), upper-margin)
}

// changeOf returns what one side of a checked split does to a domain.
func (s *setting) changeOf(split Split, to side) node.Change {
	c := node.Change{Value: split.At, Variable: int32(split.Var), Kind: node.RaiseLower}
	switch {
	case split.Product:
		c.Value, c.Kind = float64(split.With), [...]node.ChangeKind{down: node.LinkEqual, up: node.LinkOpposite}[to]
	case to == down:
		c.Kind = node.DropUpper
	case s.problem.Variables[split.Var].Integer:
		c.Value++
	}
	return c
}

// applySplit narrows d to one side of a checked split.
func (w *worker) applySplit(d *node.Domain, s Split, to side) { w.changeOf(s, to).Apply(d) }

// linked reports whether a chain of links joins two variables.
func linked(d *node.Domain, a, b int) bool {
	if a == b || len(d.Links) == 0 {
		return a == b
	}
	parent := make(map[int]int, len(d.Links))
	root := func(j int) int {
		for next, found := parent[j]; found; next, found = parent[j] {
			j = next
		}
		return j
	}
	for _, l := range d.Links {
		if from, to := root(l.A), root(l.B); from != to {
			parent[from] = to
		}
	}
	return root(a) == root(b)
}
