package simplex

import (
	"math"
	"slices"
)

const (
	// scalingPasses is the number of passes of geometric scaling; later ones change little.
	scalingPasses = 4
	// maxColumnScale keeps the tolerances meaningful in the caller's units.
	maxColumnScale = 1 << 12
	// Scaling does not stretch a column's range beyond maxScaledWidth, where dualTolerance would cost
	// the bound too much.
	maxScaledWidth = 1 << 10
	// Scaling does not shrink a column's range below minScaledWidth, where primalTolerance would be
	// too large a share of it.
	minScaledWidth = 1.0 / 4
	// rowSpread is how far below a row's largest entry another may lie and still affect scaling.
	rowSpread = 1e-8
	// maxScaledCost keeps the rounding errors of the duals well below dualTolerance.
	maxScaledCost = 1 << 10
)

// columnScales returns powers of two that bring the entries of the rows near 1. Rows and columns
// are divided in turn by the geometric mean of their least and greatest entry.
func columnScales(lower, upper []float64, rows []Row) []float64 {
	n := len(lower)
	scale := slices.Repeat([]float64{1}, n)
	least := make([]float64, n)
	greatest := make([]float64, n)
	for range scalingPasses {
		for j := range scale {
			least[j] = math.Inf(1)
			greatest[j] = 0
		}
		for _, row := range rows {
			low, high := entryRange(row, scale)
			mean := math.Sqrt(low) * math.Sqrt(high)
			for k, j := range row.Columns {
				if size := math.Abs(row.Values[k]) * scale[j]; size >= low && size > 0 {
					least[j] = min(least[j], size/mean)
					greatest[j] = max(greatest[j], size/mean)
				}
			}
		}
		for j := range scale {
			if greatest[j] > 0 {
				scale[j] = limitScale(scale[j]/math.Sqrt(least[j]*greatest[j]), upper[j]-lower[j])
			}
		}
	}
	for j := range scale {
		scale[j] = 1 / inversePowerOfTwo(scale[j])
	}
	return scale
}

// limitScale returns the scale nearest to the given one that suits a column of that width.
func limitScale(scale, width float64) float64 {
	if width > 0 && width < hugeBound {
		scale = min(max(scale, min(1, width/maxScaledWidth)), max(1, width/minScaledWidth))
	}
	return min(max(scale, 1.0/maxColumnScale), maxColumnScale)
}

// entryRange returns the least and greatest magnitude among the significant entries of a row.
func entryRange(row Row, columnScale []float64) (low, high float64) {
	high = largestEntry(row, columnScale)
	low = high
	for k, j := range row.Columns {
		if size := math.Abs(row.Values[k]) * columnScale[j]; size > rowSpread*high && size < low {
			low = size
		}
	}
	return low, high
}

func largestEntry(row Row, columnScale []float64) float64 {
	largest := 0.0
	for k, j := range row.Columns {
		if size := math.Abs(row.Values[k]) * columnScale[j]; size > largest {
			largest = size
		}
	}
	return largest
}

// inversePowerOfTwo returns the power of two nearest to 1/size, or 1 if size is 0 or extreme.
func inversePowerOfTwo(size float64) float64 {
	if !(size > 1e-150 && size < 1e150) {
		return 1
	}
	const (
		mantissaBits = 52   // the bits of a float64 below its exponent
		bias         = 1023 // the stored exponent of 1
	)
	exponent := math.Float64bits(size*math.Sqrt2) >> mantissaBits
	return math.Float64frombits((2*bias - exponent) << mantissaBits)
}

// scaleCost brings the cost up to date, with its typical entry near 1, and discards the duals.
func (s *Solver) scaleCost() {
	largest := 0.0
	exponents := 0 // their sum over the nonzero costs
	count := 0
	for j, c := range s.givenCost {
		s.cost[j] = c * s.columnScale[j]
		if c != 0 {
			_, exponent := math.Frexp(s.cost[j])
			largest = max(largest, math.Abs(s.cost[j]))
			exponents += exponent
			count++
		}
	}
	typical := math.Ldexp(0.5, exponents/max(count, 1))
	s.costScale = inversePowerOfTwo(max(typical, largest/maxScaledCost))
	for j := range s.cost {
		s.cost[j] *= s.costScale
	}
	s.costChanged = false
	s.invalidateDuals()
	s.saved.invalidateDuals()
	s.work += int64(constraintTicks * s.n)
}
