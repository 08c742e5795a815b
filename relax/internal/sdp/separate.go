package sdp

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/storage"
)

// A violated inequality is named by two numbers, whose meaning depends on its family.
type violated struct {
	violation float64
	a, b      int32
}

// Separate adds inequalities that y violates by more than a tolerance, the most violated of each
// family, and returns their number. y is the extended Y, with both triangles.
func (pool *Pool) Separate(ctx context.Context, y kernel.Matrix, tolerance float64) int {
	n := float64(pool.program.Order())
	before := pool.Size()
	pool.SeparateRows(y, tolerance)
	pool.separateProducts(y, tolerance, int(rowCutsPerSlot*n))
	pool.separateGaps(y, tolerance)
	pool.separateMcCormick(y, tolerance, int(max(mcCormickPerSlot*n, poolGrowth*float64(pool.Size()))))
	pool.separateTriangles(ctx, y, tolerance, int(trianglesPerSlot*n))
	return pool.Size() - before
}

// SeparateRows adds only the linear rows that y violates.
func (pool *Pool) SeparateRows(y kernel.Matrix, tolerance float64) {
	for _, row := range pool.program.Linear {
		value := 0.0
		for _, t := range row.Terms {
			value += t.Coef * y.Data[t.Slot]
		}
		if value < -tolerance && !row.Equality {
			pool.add(Key{Family: linearRow, Row: row.ID}, 0)
		}
		pool.program.Work += int64(2 + len(row.Terms))
	}
}

// mostViolated returns about the given number of the most violated inequalities that were found.
// A histogram chooses them in linear time.
func (pool *Pool) mostViolated(count int) []violated {
	found := pool.found
	pool.found = found[:0]
	pool.program.Work += int64(8 * len(found))
	if len(found) <= count {
		return found
	}
	const buckets = 256
	var sizes [buckets + 1]int
	worst := 0.0
	for _, v := range found {
		worst = max(worst, v.violation)
	}
	bucket := func(v violated) int { return int(v.violation / worst * buckets) }
	for _, v := range found {
		sizes[bucket(v)]++
	}
	last := buckets
	for ; sizes[last] < count; last-- {
		count -= sizes[last]
	}
	kept := found[:0]
	for _, v := range found {
		if b := bucket(v); b > last {
			kept = append(kept, v)
		} else if b == last && count > 0 {
			kept = append(kept, v)
			count--
		}
	}
	return kept
}

// separateProducts finds violated products of linear rows with bounds.
func (pool *Pool) separateProducts(y kernel.Matrix, tolerance float64, limit int) {
	p := pool.program
	n := p.Order()
	for _, row := range p.Linear {
		if row.Equality {
			continue
		}
		pool.rowProducts = storage.Zeros(pool.rowProducts, n)
		products := pool.rowProducts
		for _, t := range row.Terms {
			kernel.Axpy(t.Coef, y.Row(t.Slot)[:n], products)
		}
		for j := 1; j < n; j++ {
			if violation := math.Abs(products[j]) - products[0]; violation > tolerance {
				pool.found = append(pool.found, violated{violation, row.ID, int32(NewLiteral(j, -products[j]))})
			}
		}
		p.Work += int64(n + len(row.Terms)*(6+n/8))
	}
	for _, v := range pool.mostViolated(limit) {
		pool.add(Key{rowTimesBound, v.a, Literal(v.b)}, 0)
	}
}

// separateGaps keeps general integers out of the gaps between their values.
func (pool *Pool) separateGaps(y kernel.Matrix, tolerance float64) {
	p := pool.program
	for slot, steps := range p.Steps {
		if steps < 2 {
			continue
		}
		z := y.At(slot, 0)
		k := math.Floor(p.Axis(slot).At(z))
		row := p.gap(slot, k).Row()
		if y.At(slot, slot)+(row.First+row.Second)*z-row.Side < -tolerance && math.Abs(k) < math.MaxInt32 {
			pool.add(Key{integerGap, int32(k), NewLiteral(slot, 1)}, 0)
		}
	}
}

// tightest returns the triangle on three slots that has the least slack.
func tightest(y kernel.Matrix, i, j, k int) Triangle {
	ij := y.At(i, j)
	ik := y.At(i, k)
	jk := y.At(j, k)
	if ij-math.Abs(ik+jk) < -ij-math.Abs(ik-jk) {
		return Triangle{Literals: [3]Literal{NewLiteral(i, 1), NewLiteral(j, 1), NewLiteral(k, -ik-jk)}}
	}
	return Triangle{Literals: [3]Literal{NewLiteral(i, 1), NewLiteral(j, -1), NewLiteral(k, jk-ik)}}
}

// triangleViolation returns by how much three products violate their tightest triangle.
func triangleViolation(ij, ik, jk float64) float64 {
	return max(math.Abs(ik+jk)-ij, math.Abs(ik-jk)+ij) - 1
}

// separateMcCormick finds the violated triangles that have the constant as a corner.
func (pool *Pool) separateMcCormick(y kernel.Matrix, tolerance float64, limit int) {
	n := pool.program.Order()
	z := y.Row(0)
	for i := 2; i < n; i++ {
		row := y.Row(i)
		for j := 1; j < i; j++ {
			if violation := triangleViolation(row[j], z[i], z[j]); violation > tolerance {
				pool.found = append(pool.found, violated{violation, int32(i), int32(j)})
			}
		}
	}
	pool.program.Work += int64(n * n)
	for _, v := range pool.mostViolated(limit) {
		pool.addTriangle(tightest(y, int(v.a), int(v.b), 0))
	}
}

// separateTriangles takes at most one triangle for each pair of last slots, which spreads them.
func (pool *Pool) separateTriangles(ctx context.Context, y kernel.Matrix, tolerance float64, limit int) {
	n := pool.program.Order()
	const checkEvery = 16
	for i := 3; i < n && (i%checkEvery != 0 || ctx.Err() == nil); i++ {
		row := y.Row(i)
		for j := 2; j < i; j++ {
			sum, difference := kernel.LargestSumAndDifference(row[1:j], y.Row(j)[1:j])
			if violation := max(sum-row[j], difference+row[j]) - 1; violation > tolerance {
				pool.found = append(pool.found, violated{violation, int32(i), int32(j)})
			}
		}
		pool.program.Work += int64(i * (8 + i/16))
	}
	for _, v := range pool.mostViolated(limit) {
		first, second := y.Row(int(v.a)), y.Row(int(v.b))
		k := 1 // the third corner, whose violation the kernel has found
		for k < int(v.b)-1 && triangleViolation(first[v.b], first[k], second[k]) < v.violation {
			k++
		}
		pool.addTriangle(tightest(y, int(v.a), int(v.b), k))
		pool.program.Work += int64(k)
	}
}

var familyNames = [...]string{
	quadraticRow:  "a quadratic row",
	linearRow:     "a linear row",
	rowTimesBound: "a row times a bound",
	integerGap:    "an integer's gap",
}

// Violated names a constraint of the pool that a point of the problem violates, or is empty.
func (pool *Pool) Violated(x []float64) string {
	const tolerance = 1e-5
	p := pool.program
	z := make([]float64, p.Extent())
	z[0] = 1
	for slot := 1; slot < p.Order(); slot++ {
		z[slot] = p.Axis(slot).Coordinate(x[p.Variables[slot]])
	}
	for k := range p.Derived.Rows {
		z[p.Order()+k] = kernel.Dot(p.Derived.Row(k), z[:p.Order()])
	}
	y := kernel.NewMatrix(len(z), len(z))
	for i := range z {
		kernel.Axpy(z[i], z, y.Row(i))
	}
	for _, cut := range pool.Cuts {
		if slack := cut.Value(y.Data); slack < -tolerance*cut.size || cut.Equality && slack > tolerance*cut.size {
			return familyNames[cut.Family] + " of the SDP"
		}
	}
	return "" // a triangle holds on the whole box
}
