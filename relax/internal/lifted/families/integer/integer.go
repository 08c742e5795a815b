// Package integer is the family of cuts that hold because columns are integers: mixed-integer rounding
// (MIR) of the LP's rows and their sums, the same of the tableau's rows, which gives Gomory's cuts,
// and bounds that binaries imply.
package integer

import (
	"cmp"
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/scalar"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

const (
	// leastEfficacy is the distance by which a cut must separate x.
	leastEfficacy = 1e-4
	// maxParallel is the largest cosine between two cuts of one round.
	maxParallel = 0.9
	// A round has at most fewCuts cuts, and a quarter of the columns more.
	fewCuts = 30
	// A cut has at most shortCut terms, and a tenth of the columns more. A longer one would slow every node.
	shortCut = 20
	// maxSpread is the largest ratio between the coefficients of a cut.
	maxSpread = 1e6
	// cutAllowance is the share of its terms' size by which a cut is relaxed against rounding error.
	cutAllowance = 1e-11
)

// Cuts is the family. It finds its cuts at the root, and other nodes take them from the pool.
type Cuts struct {
	cut.FromPool
	variables []instances.Variable
	// integer marks the columns that are integers at every feasible point.
	integer []bool
}

// Prepare reports whether the model has an integer variable.
func (f *Cuts) Prepare(m *lifting.Model) bool {
	f.integer = make([]bool, m.Columns())
	for j, v := range m.Problem.Variables {
		f.integer[j] = v.Integer
	}
	for _, p := range m.Products {
		f.integer[p.Column] = f.integer[p.I] && f.integer[p.J]
	}
	f.variables = m.Problem.Variables
	return slices.Contains(f.integer, true)
}

// A separator holds what the rounds of cuts at one root share.
type separator struct {
	family *Cuts
	host   *cut.Host
	root   cut.Root
	// lowers and uppers have each column's bounds that depend on a binary.
	lowers, uppers [][]variableBound

	// x is the point of this round.
	x []float64
	// activities has the value of each row of the LP at x.
	activities []float64
	// found has the cuts of this round, before the best are chosen.
	found []scoredRow

	// sum is the row that is being written.
	sum accumulator
	// path is the sum of the rows that are aggregated so far.
	path accumulator
	// tightRows lists for each column the rows that may be aggregated to cancel it.
	tightRows [][]int
	knapsack  knapsack
}

type scoredRow struct {
	simplex.Row
	norm float64
	// efficacy is the distance by which the row separates x.
	efficacy float64
}

// StartRoot probes the binaries for the bounds that they imply, which all rounds then use.
func (f *Cuts) StartRoot(h *cut.Host, root cut.Root) (separate func(x []float64)) {
	columns := len(f.integer)
	s := &separator{
		family:    f,
		host:      h,
		root:      root,
		lowers:    make([][]variableBound, columns),
		uppers:    make([][]variableBound, columns),
		sum:       newAccumulator(columns),
		path:      newAccumulator(columns),
		tightRows: make([][]int, columns),
	}
	s.probeBinaries()
	return s.separate
}

// separate proposes a round of cuts for the LP's optimum x.
func (s *separator) separate(x []float64) {
	s.x = x
	s.activities = append(s.activities[:0], s.root.Tableau.Activities()...)
	s.found = s.found[:0]
	s.findImpliedBoundCuts()
	s.findGomoryCuts()
	s.findAggregatedCuts()
	s.proposeBest()
}

// proposeBest proposes the cuts in the order of their efficacy, but none that is nearly parallel to a better one.
func (s *separator) proposeBest() {
	slices.SortStableFunc(s.found, func(a, b scoredRow) int { return cmp.Compare(b.efficacy, a.efficacy) })
	var chosen []scoredRow
	for _, c := range s.found {
		s.sum.reset()
		s.sum.addRow(&c.Row, 1/c.norm)
		parallel := func(other scoredRow) bool {
			s.host.Work += int64(len(other.Columns))
			return cut.Activity(&other.Row, s.sum.value) > maxParallel*other.norm
		}
		if len(chosen) < fewCuts+len(s.x)/4 && !slices.ContainsFunc(chosen, parallel) {
			chosen = append(chosen, c)
			s.host.ProposeRow(c.Row, c.efficacy)
		}
	}
}

// keepSum adds the cut sum ≤ limit to those found, unless it is weak or long, and reports whether it did.
// Tiny coefficients are moved to the limit through the box. size is that of the terms behind the limit.
func (s *separator) keepSum(limit, size float64) bool {
	largest := 0.0
	for _, j := range s.sum.support {
		largest = max(largest, math.Abs(s.sum.value[j]))
	}
	box := s.host.Box
	row := simplex.Row{Lower: math.Inf(-1)}
	for _, j := range s.sum.support {
		coef := s.sum.value[j]
		size += math.Abs(coef) * max(1, math.Abs(s.x[j]))
		if math.Abs(coef)*maxSpread < largest || box.Lower[j] == box.Upper[j] {
			limit -= scalar.Times(coef, box.End(j, coef < 0))
		} else {
			cut.Push(&row, j, coef)
		}
	}
	if len(row.Columns) == 0 || len(row.Columns) > shortCut+len(s.x)/10 || math.IsInf(limit, 0) {
		return false
	}
	row.Upper = limit + cutAllowance*size
	norm := cut.Norm(&row)
	efficacy := (cut.Activity(&row, s.x) - row.Upper) / norm
	if efficacy > leastEfficacy {
		s.found = append(s.found, scoredRow{row, norm, efficacy})
	}
	return efficacy > leastEfficacy
}
