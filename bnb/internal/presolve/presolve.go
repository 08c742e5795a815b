// Package presolve makes a problem smaller and tighter, and maps points of the result back.
//
// The result has the same optimal value. Some reductions drop feasible points, even optimal ones,
// but always keep one that is at least as good.
package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/watchdog"
	"github.com/parabolic/parabolic/node"
)

// A presolver rewrites a problem in place. Variables keep their indices until the end.
type presolver struct {
	*instances.Problem
	keepVariables bool
	removed       []bool
	definitions   []definition
	// changes counts the reductions that may allow others.
	changes    int
	infeasible bool
	probeWork  int64
}

// maxRounds limits the rounds of all reductions. Later rounds find little.
const maxRounds = 10

// Run presolves a normalized problem, which it takes over. It returns false if that proves the
// problem infeasible. With keepVariables, every variable keeps its index, type and meaning.
// Otherwise independent parts are given to solve, unless that is nil. If ctx ends, Run returns what it has.
func Run(ctx context.Context, problem *instances.Problem, keepVariables bool, solve Solver) (*Reduction, bool) {
	original := slices.Clone(problem.Variables)
	p := &presolver{Problem: problem, keepVariables: keepVariables, removed: make([]bool, len(original))}
	p.infeasible = slices.ContainsFunc(original, func(v instances.Variable) bool { return v.Lower > v.Upper }) ||
		slices.ContainsFunc(p.Rows, func(r instances.Row) bool { return misses(r.Lower, math.Inf(-1), r.Upper) })
	steps := []step{
		{"rounding sides", p.roundSides, false}, {"simplifying rows", p.simplifyRows, false}, {"merging parallel rows", p.mergeParallelRows, false},
		{"flattening rows", p.flattenRows, false},
		{"eliminating singletons", p.eliminateSingletons, true}, {"eliminating doubletons", p.eliminateDoubletons, false},
		{"fixing by the objective", p.fixByObjective, true}, {"propagation", p.propagate, false},
		{"marking implied integers", p.markImpliedIntegers, false}, {"making ends binary", p.makeEndsBinary, true},
	}
	for round, probed := 0, 0; round < maxRounds; round++ {
		before := p.changes
		for _, s := range steps {
			p.take(ctx, s)
		}
		if (p.changes == before || round >= maxRounds/2) && probed < maxProbePasses {
			p.take(ctx, step{"probing", func() { p.probe(ctx) }, false})
			probed++
		}
		if p.changes == before {
			break
		}
	}
	if !keepVariables && solve != nil {
		p.take(ctx, step{"solving independent parts", func() { p.solveComponents(solve) }, true})
	}
	if p.infeasible {
		return nil, false
	}
	r := &Reduction{original: original, definitions: p.definitions}
	r.Problem, r.Kept = p.compact()
	if dog := watchdog.From(ctx); dog != nil {
		dog.Keep(r.Kept)
	}
	return r, true
}

// A step is one kind of reduction. One that moves may drop an optimum, for another that differs only in
// variables that it removes or turns into integers. Resuming from a checkpoint depends on that.
type step struct {
	name  string
	run   func()
	moves bool
}

func (p *presolver) take(ctx context.Context, s step) {
	if p.infeasible || ctx.Err() != nil {
		return
	}
	defined := len(p.definitions)
	s.run()
	if dog := watchdog.From(ctx); dog.Active() && !p.keeps(dog, p.definitions[defined:]) {
		dog.Lose("presolve, in "+s.name, s.moves)
	}
}

// keeps carries the watchdog's point through new definitions, and reports whether the problem still has it.
func (p *presolver) keeps(dog *watchdog.Watchdog, definitions []definition) bool {
	x := dog.X
	for _, d := range definitions {
		if scale, offset, rescales := d.rescaling(); rescales {
			x[d.variable] = (x[d.variable] - offset) / scale
		} else if !watchdog.Near(x[d.variable], d.value.Value(x)) {
			return false
		}
	}
	for j, removed := range p.removed {
		if removed {
			x[j] = p.Variables[j].Lower
		}
	}
	return !p.infeasible && dog.SatisfiedBy(p.Problem)
}

// misses reports whether a value lies outside [lower, upper] by more than a row's tolerance.
func misses(value, lower, upper float64) bool {
	row := instances.Row{Body: instances.Quadratic{Constant: value}, Lower: lower, Upper: upper}
	return row.Violation(nil) > instances.FeasibilityTolerance
}

// propagate tightens the bounds through the rows.
func (p *presolver) propagate() {
	d := node.NewDomain(p.Problem)
	rowsOnly := &instances.Problem{Variables: p.Variables, Rows: p.Rows}
	p.infeasible = !node.NewPropagator(rowsOnly).Propagate(d, math.Inf(1))
	if !p.infeasible {
		p.install(d)
	}
}

// pointWidth is the relative width of an interval that is one value, widened by rounding allowances.
const pointWidth = 1e-12

// install makes a domain the variables' bounds, and removes those that it fixes.
func (p *presolver) install(d *node.Domain) {
	var fixed []replacement
	for j := range p.Variables {
		v := &p.Variables[j]
		v.Lower, v.Upper = d.Lower[j], d.Upper[j]
		width := v.Upper - v.Lower
		if p.removed[j] || width > 0 && (v.Integer || width > pointWidth*math.Abs(v.Lower) || math.IsInf(width, 0)) {
			continue
		}
		value := v.Lower + width/2
		if rounded := math.Round(value*256) / 256; rounded >= v.Lower && rounded <= v.Upper {
			value = rounded
		}
		v.Lower, v.Upper = value, value
		fixed = append(fixed, replacement{variable: j, by: none, offset: value, doubt: width})
	}
	p.substitute(fixed)
}

// compact returns the problem on the variables that are left, and their indices.
func (p *presolver) compact() (*instances.Problem, []int) {
	var kept []int
	index, variables := make([]int, len(p.Variables)), []instances.Variable{}
	for j, v := range p.Variables {
		if !p.removed[j] || p.keepVariables {
			index[j], kept, variables = len(kept), append(kept, j), append(variables, v)
		}
	}
	p.Variables = variables
	renumber(&p.Objective, index)
	for i := range p.Rows {
		renumber(&p.Rows[i].Body, index)
	}
	return p.Problem, kept
}

func renumber(q *instances.Quadratic, index []int) {
	for k, t := range q.Linear {
		q.Linear[k].Var = index[t.Var]
	}
	for k, t := range q.Products {
		q.Products[k].I, q.Products[k].J = index[t.I], index[t.J]
	}
}
