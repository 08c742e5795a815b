package integer

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/internal/scalar"
)

const (
	// maxTableauRows limits the rows of the tableau that one round reads. Each costs a solve with the simplex basis.
	maxTableauRows = 100
	// leastWeight is the entry of the inverse simplex basis below which it is rounding error.
	leastWeight = 1e-12
	// maxAggregated limits the rows that are summed in the search for one cut.
	maxAggregated = 5
	// maxSlack is the relative slack up to which a row is tight enough to give a violated cut.
	maxSlack = 0.1
)

// A weightedRow is a row of the LP in a sum of rows.
type weightedRow struct {
	index  int
	weight float64
}

// findGomoryCuts applies MIR to the rows of the tableau whose integer variables are fractional.
func (s *separator) findGomoryCuts() {
	var weights []float64
	var rows []weightedRow
	simplexBasis := s.root.Tableau.Basis(nil)
	tried := 0
	for j, v := range s.family.variables {
		fractional := v.Integer && scalar.Fractionality(s.x[j]) >= leastFraction
		if !fractional || simplexBasis[j] != simplex.Basic || tried == maxTableauRows {
			continue
		}
		weights = s.root.Tableau.BasisRow(j, weights)
		rows = rows[:0]
		for i, weight := range weights {
			if math.Abs(weight) > leastWeight {
				rows = append(rows, weightedRow{i, weight})
			}
		}
		s.findMIRCuts(rows)
		tried++
	}
}

// findAggregatedCuts applies MIR to each tight row, and adds other rows to it until that gives a cut.
func (s *separator) findAggregatedCuts() {
	var rows []weightedRow
	for _, i := range s.listTightRows() {
		s.path.reset()
		rows = rows[:0]
		next, more := weightedRow{i, 1}, true
		for more && len(rows) < maxAggregated {
			rows = append(rows, next)
			s.path.addRow(s.root.Row(next.index), next.weight)
			if s.findMIRCuts(rows) {
				break
			}
			next, more = s.nextRow(rows)
		}
	}
}

// listTightRows returns the rows that are nearly tight at x, and lists them by column too.
// It leaves out the pool's, since cuts of cuts grow dense and inexact.
func (s *separator) listTightRows() (tight []int) {
	for j := range s.tightRows {
		s.tightRows[j] = s.tightRows[j][:0]
	}
	for i, value := range s.activities {
		row := s.root.Row(i)
		slack := min(value-row.Lower, row.Upper-value)
		if !s.root.Pooled(i) && slack < maxSlack*max(1, math.Abs(value)) {
			tight = append(tight, i)
			for _, j := range row.Columns {
				s.tightRows[j] = append(s.tightRows[j], i)
			}
		}
	}
	return tight
}

// nextRow returns the shortest unused row that cancels the continuous column farthest from its bounds.
func (s *separator) nextRow(used []weightedRow) (next weightedRow, found bool) {
	farthest := leastEfficacy
	for _, j := range s.path.support {
		if s.family.integer[j] || s.path.value[j] == 0 {
			continue
		}
		distance := min(s.x[j]-s.tightestBound(j, false).at(s.x), s.tightestBound(j, true).at(s.x)-s.x[j])
		if distance <= farthest {
			continue
		}
		shortest := math.MaxInt
		for _, i := range s.tightRows[j] {
			row := s.root.Row(i)
			if len(row.Columns) < shortest && !slices.ContainsFunc(used, func(w weightedRow) bool { return w.index == i }) {
				next, found = weightedRow{i, -s.path.value[j] / row.Values[slices.Index(row.Columns, j)]}, true
				farthest = distance
				shortest = len(row.Columns)
			}
		}
	}
	return next, found
}
