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
	"github.com/parabolic/parabolic/node"
)

// A Reduction is a presolved problem, and the way back to the one it came from.
type Reduction struct {
	// Problem is normalized.
	Problem *instances.Problem
	// Kept has the original index of each of its variables.
	Kept []int

	original    []instances.Variable
	definitions []definition
}

// A definition gives a variable's value in terms of those that were left when it was made.
// If it rescales the variable, that is among them.
type definition struct {
	variable int
	value    instances.Quadratic
}

// Recover returns the point of the original problem that x stands for.
func (r *Reduction) Recover(x []float64) []float64 {
	full := make([]float64, len(r.original))
	for k, j := range r.Kept {
		full[j] = x[k]
	}
	for _, d := range slices.Backward(r.definitions) {
		full[d.variable] = d.value.Value(full)
	}
	for j, v := range r.original {
		if v.Integer {
			full[j] = math.Round(full[j])
		}
		full[j] = min(max(full[j], v.Lower), v.Upper) + 0 // adding zero turns −0 into 0
	}
	return full
}

// Project returns a point of the presolved problem's box near the one that stands for x.
// A value that is NaN, or is past the end of x, becomes the one nearest to zero.
func (r *Reduction) Project(x []float64) []float64 {
	full := slices.Concat(x, make([]float64, len(r.original)-len(x)))
	for _, d := range r.definitions {
		if terms := d.value.Linear; len(terms) == 1 && terms[0].Var == d.variable {
			full[d.variable] = (full[d.variable] - d.value.Constant) / terms[0].Coef
		}
	}
	projected := make([]float64, len(r.Kept))
	for k, j := range r.Kept {
		v := r.Problem.Variables[k]
		if math.IsNaN(full[j]) {
			full[j] = 0
		}
		if v.Integer {
			full[j] = math.Round(full[j])
		}
		projected[k] = min(max(full[j], v.Lower), v.Upper)
	}
	return projected
}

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
	steps := []func(){
		p.simplifyRows, p.mergeParallelRows, p.eliminateSingletons, p.eliminateDoubletons,
		p.fixByObjective, p.propagate, p.markImpliedIntegers, p.makeEndsBinary,
	}
	for round, probed := 0, 0; round < maxRounds; round++ {
		before := p.changes
		for _, step := range steps {
			if !p.infeasible && ctx.Err() == nil {
				step()
			}
		}
		if (p.changes == before || round >= maxRounds/2) && !p.infeasible && probed < maxProbePasses {
			p.probe(ctx)
			probed++
		}
		if p.changes == before {
			break
		}
	}
	if !p.infeasible && !keepVariables {
		if p.enlargeTiny(); solve != nil {
			p.solveComponents(solve)
		}
	}
	if p.infeasible {
		return nil, false
	}
	r := &Reduction{original: original, definitions: p.definitions}
	r.Problem, r.Kept = p.compact()
	return r, true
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
	if p.infeasible = !node.NewPropagator(rowsOnly).Propagate(d, math.Inf(1)); !p.infeasible {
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
