package mccormick

import (
	"math"
	"testing"
)

// The box is [−1, 3] × [2, 4]. All numbers are small multiples of ¼, so the arithmetic is exact.
var products = map[string]Product{
	"lower times lower": {Above(0, -1), Above(1, 2)},
	"lower times upper": {Above(0, -1), Below(1, 4)},
	"upper times lower": {Below(0, 3), Above(1, 2)},
	"upper times upper": {Below(0, 3), Below(1, 4)},
	"secant":            {Above(0, -1), Below(0, 3)},
}

func grid() (points [][]float64) {
	for x := -1.0; x <= 3; x += 0.25 {
		for y := 2.0; y <= 4; y += 0.25 {
			points = append(points, []float64{x, y})
		}
	}
	return points
}

// slack returns by how much x and the value X of the product's column meet the product's row.
func slack(p Product, x []float64, lifted float64) float64 {
	row := p.Row()
	body := lifted + row.First*x[p.First.Index] + row.Second*x[p.Second.Index]
	if row.Lower {
		return body - row.Side
	}
	return row.Side - body
}

func TestRowHoldsOnTheBoxWithTheProductAsItsSlack(t *testing.T) {
	for name, p := range products {
		for _, x := range grid() {
			if got := slack(p, x, x[p.First.Index]*x[p.Second.Index]); got < 0 || got != p.At(x) {
				t.Fatalf("%s at %v: the slack is %g, and the product %g", name, x, got, p.At(x))
			}
		}
	}
}

func TestRowCutsOffAWrongProductOnItsBound(t *testing.T) {
	for name, p := range products {
		x := []float64{p.First.Root, 3}
		wrong := x[p.First.Index]*x[p.Second.Index] - p.Sign()
		if got := slack(p, x, wrong); got != -1 {
			t.Errorf("%s: the slack is %g, want -1", name, got)
		}
	}
}

func TestExpansionEqualsTheProduct(t *testing.T) {
	const weight = -2.5
	point := []float64{0.5, -7}
	for name, p := range products {
		e := p.About(point, weight)
		i, j := p.First.Index, p.Second.Index
		for _, x := range grid() {
			di, dj := x[i]-point[i], x[j]-point[j]
			if got := e.Constant + e.First*di + e.Second*dj + e.Both*di*dj; got != weight*p.At(x) {
				t.Fatalf("%s at %v: got %g, want %g", name, x, got, weight*p.At(x))
			}
		}
	}
}

func TestGapCutsOffOnlyWhatLiesInIt(t *testing.T) {
	for _, x := range grid() {
		inGap := math.Floor(x[0]) == 1 && x[0] != 1
		if got := slack(Gap(0, 1, 2), x, x[0]*x[0]); (got < 0) != inGap {
			t.Fatalf("at %g the slack is %g", x[0], got)
		}
	}
}
