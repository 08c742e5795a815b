package frame

import (
	"encoding/binary"
	"math"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/scalar"
)

const (
	// shortestColumn is the fewest linear rows in which a variable may be a coefficient of a fit.
	shortestColumn = 3
	// largestGroup is the most variables that are examined for having nearly the same column.
	largestGroup = 16
)

// sumsOfSquares returns, for each set of continuous variables that share more linear rows than they are many,
// the sum of the squares of their parts of those rows. That is how a fit looks whose residuals are variables.
// The sum has a narrow valley if their columns are nearly parallel.
func (b *builder) sumsOfSquares() (sums []polynomial) {
	rowsOf := b.sharedRows()
	patterns := make([]string, len(rowsOf))
	groups := map[string][]int{}
	for j, rows := range rowsOf {
		var pattern []byte
		for _, i := range rows {
			pattern = binary.AppendUvarint(pattern, uint64(i))
		}
		if len(rows) >= shortestColumn {
			patterns[j] = string(pattern)
			groups[patterns[j]] = append(groups[patterns[j]], j)
		}
	}
	for j, pattern := range patterns {
		group := groups[pattern]
		isFit := len(group) > 1 && len(group) <= largestGroup && len(rowsOf[j]) > len(group)
		if isFit && group[0] == j {
			sums = append(sums, b.sumOfSquares(rowsOf[j], group))
		}
	}
	return sums
}

// sharedRows returns, for each variable that may be a coefficient of a fit, the linear rows that have another.
func (b *builder) sharedRows() [][]int {
	linearTerms := func(r row) polynomial {
		if len(r.body.products()) > 0 {
			return nil
		}
		return r.body.linear()
	}
	rows := b.rows[:len(b.source.Rows)]
	lengths := make([]int, len(b.axes))
	for _, r := range rows {
		for _, t := range linearTerms(r) {
			lengths[t.j]++
		}
	}
	rowsOf := make([][]int, len(b.axes))
	var members []int32
	for i, r := range rows {
		members = members[:0]
		for _, t := range linearTerms(r) {
			if a := &b.axes[t.j]; lengths[t.j] >= shortestColumn && !a.Integer && !a.isPoint {
				members = append(members, t.j)
			}
		}
		if len(members) < 2 {
			continue
		}
		for _, j := range members {
			rowsOf[j] = append(rowsOf[j], i)
		}
	}
	return rowsOf
}

// sumOfSquares returns Σ (the row's terms in some variables − its side)². Each row is divided by about the geometric
// mean of those terms' coefficients, so that its unit does not count.
func (b *builder) sumOfSquares(rows, variables []int) polynomial {
	forms := make([]polynomial, len(rows))
	var sum instances.Quadratic
	for k, i := range rows {
		r := &b.rows[i]
		lower, upper := r.sides()
		if !scalar.Finite(lower.Hi) {
			lower = upper
		}
		if scalar.Finite(lower.Hi) {
			forms[k] = polynomial{{one, one, number{Number: lower.Neg()}}}
		}
		weight := 1.0
		for place, j := range variables {
			coef := r.body.linear().from(int32(j))[0].number
			forms[k] = append(forms[k], term{one, int32(place), coef})
			weight *= math.Pow(math.Abs(coef.Hi), -2/float64(len(variables)))
		}
		sum.Products = append(sum.Products, instances.Product{I: k, J: k, Coef: nearestPowerOfTwo(weight)})
	}
	result := newExpander(forms, len(variables)).expand(sum)
	rename := func(place int32) int32 {
		if place == one {
			return one
		}
		return int32(variables[place])
	}
	for k, t := range result {
		result[k].i, result[k].j = rename(t.i), rename(t.j)
	}
	return result
}
