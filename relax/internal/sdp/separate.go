package sdp

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
)

// A separator is the workspace for finding violated inequalities.
type separator struct {
	found []violated
	least []float64
}

// A violated inequality is named by two numbers, whose meaning depends on its family.
type violated struct {
	violation float64
	a, b      int32
}

// Separate adds inequalities that y violates by more than a tolerance, the most violated of each
// family, and returns their number. y is the extended Y, with both triangles.
func (c *Pool) Separate(ctx context.Context, y kernel.Matrix, tolerance float64) int {
	n := float64(c.program.Order())
	added := c.SeparateRows(y, tolerance)
	added += c.separateProducts(y, tolerance, int(rowCutsPerSlot*n))
	added += c.separateGaps(y, tolerance)
	added += c.separateMcCormick(y, tolerance, int(max(mcCormickPerSlot*n, poolGrowth*float64(c.Size()))))
	return added + c.separateTriangles(ctx, y, tolerance, int(trianglesPerSlot*n))
}

// SeparateRows adds only the linear rows that y violates.
func (c *Pool) SeparateRows(y kernel.Matrix, tolerance float64) (added int) {
	for _, row := range c.program.Linear {
		value := 0.0
		for _, t := range row.Terms {
			value += t.Coef * y.Data[t.Slot]
		}
		if value < -tolerance && !row.Equality {
			added += count(c.add(Key{Family: linearRow, Row: row.ID}, 0))
		}
		c.program.Work += int64(2 + len(row.Terms))
	}
	return added
}

// mostViolated returns about the given number of the most violated inequalities that were found.
// A histogram chooses them in linear time.
func (c *Pool) mostViolated(count int) []violated {
	found := c.found
	c.found = found[:0]
	c.program.Work += int64(8 * len(found))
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
			kept, count = append(kept, v), count-1
		}
	}
	return kept
}

func count(added bool) int {
	if added {
		return 1
	}
	return 0
}

// separateProducts finds violated products of linear rows with bounds.
func (c *Pool) separateProducts(y kernel.Matrix, tolerance float64, limit int) (added int) {
	p, n := c.program, c.program.Order()
	c.least = Resized(c.least, n)
	for _, row := range p.Linear {
		if row.Equality {
			continue
		}
		products := c.least // of the row with each slot
		clear(products)
		for _, t := range row.Terms {
			kernel.Axpy(t.Coef, y.Row(t.Slot)[:n], products)
		}
		for j := 1; j < n; j++ {
			if violation := math.Abs(products[j]) - products[0]; violation > tolerance {
				c.found = append(c.found, violated{violation, row.ID, int32(NewLiteral(j, -products[j]))})
			}
		}
		p.Work += int64(n + len(row.Terms)*(6+n/8))
	}
	for _, v := range c.mostViolated(limit) {
		added += count(c.add(Key{rowTimesBound, v.a, Literal(v.b)}, 0))
	}
	return added
}

// separateGaps keeps general integers out of the gaps between their values.
func (c *Pool) separateGaps(y kernel.Matrix, tolerance float64) (added int) {
	p := c.program
	for slot, steps := range p.Steps {
		if steps < 2 {
			continue
		}
		x, z := p.Images[p.Variables[slot]], y.At(slot, 0)
		k := math.Floor(x.Offset + x.Gain*z)
		below, above := p.gap(slot, k)
		if y.At(slot, slot)-(below+above)*z+below*above < -tolerance && math.Abs(k) < math.MaxInt32 {
			added += count(c.add(Key{integerGap, int32(k), NewLiteral(slot, 1)}, 0))
		}
	}
	return added
}

// tightest returns the triangle on three slots that has the least slack.
func tightest(y kernel.Matrix, i, j, k int) Triangle {
	ij, ik, jk := y.At(i, j), y.At(i, k), y.At(j, k)
	if ij-math.Abs(ik+jk) < -ij-math.Abs(ik-jk) {
		return Triangle{Literals: [3]Literal{NewLiteral(i, 1), NewLiteral(j, 1), NewLiteral(k, -ik-jk)}}
	}
	return Triangle{Literals: [3]Literal{NewLiteral(i, 1), NewLiteral(j, -1), NewLiteral(k, jk-ik)}}
}

// triangleViolation returns by how much three products violate their tightest triangle.
func triangleViolation(ij, ik, jk float64) float64 {
	return max(math.Abs(ik+jk)-ij, math.Abs(ik-jk)+ij) - 1
}

func (c *Pool) separateMcCormick(y kernel.Matrix, tolerance float64, limit int) (added int) {
	n, z := c.program.Order(), y.Row(0)
	for i := 2; i < n; i++ {
		row := y.Row(i)
		for j := 1; j < i; j++ {
			if violation := triangleViolation(row[j], z[i], z[j]); violation > tolerance {
				c.found = append(c.found, violated{violation, int32(i), int32(j)})
			}
		}
	}
	c.program.Work += int64(n * n)
	for _, v := range c.mostViolated(limit) {
		added += count(c.addTriangle(tightest(y, int(v.a), int(v.b), 0)))
	}
	return added
}

// separateTriangles takes at most one triangle for each pair of last slots, which spreads them.
func (c *Pool) separateTriangles(ctx context.Context, y kernel.Matrix, tolerance float64, limit int) (added int) {
	n := c.program.Order()
	for i := 3; i < n && (i%16 != 0 || ctx.Err() == nil); i++ {
		row := y.Row(i)
		for j := 2; j < i; j++ {
			sum, difference := kernel.LargestSumAndDifference(row[1:j], y.Row(j)[1:j])
			if violation := max(sum-row[j], difference+row[j]) - 1; violation > tolerance {
				c.found = append(c.found, violated{violation, int32(i), int32(j)})
			}
		}
		c.program.Work += int64(i * (8 + i/16))
	}
	for _, v := range c.mostViolated(limit) {
		first, second := y.Row(int(v.a)), y.Row(int(v.b))
		k, ij := 1, first[v.b]
		for k < int(v.b)-1 && triangleViolation(ij, first[k], second[k]) < v.violation {
			k++
		}
		added += count(c.addTriangle(tightest(y, int(v.a), int(v.b), k)))
		c.program.Work += int64(k)
	}
	return added
}

// Violated names a constraint of the pool that a point of the problem violates, or is empty.
func (c *Pool) Violated(x []float64) string {
	const tolerance = 1e-5
	p, z := c.program, make([]float64, c.program.Extent())
	z[0] = 1
	for slot := 1; slot < p.Order(); slot++ {
		j := p.Variables[slot]
		z[slot] = (x[j] - p.Images[j].Offset) / p.Images[j].Gain
	}
	for k := range p.Derived.Rows {
		z[p.Order()+k] = kernel.Dot(p.Derived.Row(k), z[:p.Order()])
	}
	y := kernel.NewMatrix(len(z), len(z))
	for i := range z {
		kernel.Axpy(z[i], z, y.Row(i))
	}
	for _, cut := range c.Cuts {
		if slack := cut.Value(y.Data); slack < -tolerance*cut.size || cut.Equality && slack > tolerance*cut.size {
			return [...]string{"a quadratic row", "a linear row", "a row times a bound", "an integer's gap"}[cut.Family] + " of the SDP"
		}
	}
	return "" // a triangle holds on the whole box
}
