package scalar

import (
	"math"
	"testing"
)

func TestFinite(t *testing.T) {
	if !Finite(0) || !Finite(-math.MaxFloat64) {
		t.Error("a number is not finite")
	}
	for _, value := range []float64{math.Inf(1), math.Inf(-1), math.NaN()} {
		if Finite(value) {
			t.Errorf("%v is finite", value)
		}
	}
}

func TestProductRange(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct{ x, y, want [2]float64 }{
		{x: [2]float64{-1, 2}, y: [2]float64{-3, 4}, want: [2]float64{-6, 8}},
		{x: [2]float64{0, 1}, y: [2]float64{2, inf}, want: [2]float64{0, inf}},
		{x: [2]float64{0, 0}, y: [2]float64{-inf, inf}, want: [2]float64{0, 0}},
	} {
		if lower, upper := ProductRange(c.x[0], c.x[1], c.y[0], c.y[1]); [2]float64{lower, upper} != c.want {
			t.Errorf("%v·%v is [%v %v], want %v", c.x, c.y, lower, upper, c.want)
		}
	}
}

func TestGCD(t *testing.T) {
	for _, c := range []struct{ a, b, want int64 }{{0, 0, 0}, {0, 7, 7}, {7, 0, 7}, {12, 18, 6}, {9, 4, 1}} {
		if got := GCD(c.a, c.b); got != c.want {
			t.Errorf("GCD(%d, %d) is %d, want %d", c.a, c.b, got, c.want)
		}
	}
}
