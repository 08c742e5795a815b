package node

import (
	"math"

	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/scalar"
)

// An interval is closed, and empty if lo > hi. Its ends may be infinite.
type interval struct{ lo, hi float64 }

var nothing = interval{math.Inf(1), math.Inf(-1)}

func (v interval) empty() bool { return !(v.lo <= v.hi) }

// meet returns the intersection.
func (v interval) meet(w interval) interval { return interval{max(v.lo, w.lo), min(v.hi, w.hi)} }

// join returns the hull of the union.
func (v interval) join(w interval) interval {
	switch {
	case v.empty():
		return w
	case w.empty():
		return v
	}
	return interval{min(v.lo, w.lo), max(v.hi, w.hi)}
}

// widened moves both ends outwards.
func (v interval) widened(by float64) interval { return interval{v.lo - by, v.hi + by} }

// times returns c·v for a finite c ≠ 0.
func (v interval) times(c float64) interval {
	if c > 0 {
		return interval{c * v.lo, c * v.hi}
	}
	return interval{c * v.hi, c * v.lo}
}

// parabolaRange returns the range of a·x² + b·x over x and b.
func parabolaRange(a float64, b, x interval) interval {
	if b.lo == b.hi {
		return interval{parabolaMin(a, b.lo, x), -parabolaMin(-a, -b.lo, x)}
	}
	return interval{
		min(parabolaMin(a, b.lo, x), parabolaMin(a, b.hi, x)),
		-min(parabolaMin(-a, -b.lo, x), parabolaMin(-a, -b.hi, x)),
	}
}

// parabolaMin returns the least a·x² + b·x over x, less an allowance for roundoff.
// An infinite b stands for the limit.
func parabolaMin(a, b float64, x interval) float64 {
	if a > 0 && !math.IsInf(b, 0) {
		return parabolaAt(a, b, min(max(-b/(2*a), x.lo), x.hi))
	}
	return min(parabolaAt(a, b, x.lo), parabolaAt(a, b, x.hi))
}

// parabolaAt returns a·x² + b·x in the same way. Here x may be infinite too.
func parabolaAt(a, b, x float64) float64 {
	switch {
	case x == 0 || a == 0 && b == 0:
		return 0
	case a == 0, math.IsInf(b, 0) && (a > 0 || !math.IsInf(x, 0)):
		return b * x
	case math.IsInf(x, 0):
		return a * math.Inf(1)
	}
	return (a*x+b)*x - roundoff.Propagation*math.Abs(a*x*x)
}

// parabolaPreimage returns the hull of the points in x at which a·x² + b·x lies in target
// for some b. Each sign of x is taken alone, because it decides which end of b matters.
func parabolaPreimage(a float64, b, x, target interval) interval {
	positive := x.meet(interval{0, math.Inf(1)})
	negative := x.meet(interval{math.Inf(-1), 0})
	positive = sublevel(-a, -b.hi, -target.lo, sublevel(a, b.lo, target.hi, positive))
	negative = sublevel(-a, -b.lo, -target.lo, sublevel(a, b.hi, target.hi, negative))
	return positive.join(negative)
}

// sublevel returns the hull of the points in x with a·x² + b·x ≤ level.
func sublevel(a, b, level float64, x interval) interval {
	switch {
	case x.empty() || math.IsInf(level, 0) || math.IsInf(b, 0):
		return x
	case a != 0:
		return curvedSublevel(a, b, level, x)
	case b > 0:
		return interval{x.lo, min(x.hi, above(level/b))}
	case b < 0:
		return interval{max(x.lo, below(level/b)), x.hi}
	case level < 0:
		return nothing
	}
	return x
}

// curvedSublevel is sublevel for a ≠ 0.
func curvedSublevel(a, b, level float64, x interval) interval {
	// The discriminant is moved so that rounding errors can only enlarge the answer.
	discriminant := b*b + 4*a*level
	discriminant += math.Copysign(roundoff.Propagation*(b*b+math.Abs(4*a*level)), a)
	if !scalar.Finite(discriminant) || discriminant <= 0 && a < 0 {
		return x
	}
	if discriminant < 0 {
		return nothing
	}
	var first, second float64 // the roots
	if q := -(b + math.Copysign(math.Sqrt(discriminant), b)) / 2; q != 0 {
		first, second = min(q/a, -level/q), max(q/a, -level/q)
	}
	vertex := -b / (2 * a)
	if a > 0 {
		// Near a double root the padded discriminant moves one quotient inwards; mirror the other.
		return x.meet(interval{below(min(first, 2*vertex-second)), above(max(second, 2*vertex-first))})
	}
	// Likewise, the hole is the part that both roots and their mirror images agree on.
	left := x.meet(interval{math.Inf(-1), above(max(first, 2*vertex-second))})
	right := x.meet(interval{below(min(second, 2*vertex-first)), math.Inf(1)})
	return left.join(right)
}

// above and below move a value by the roundoff allowance.
func above(v float64) float64 { return v + roundoff.Propagation*math.Abs(v) }
func below(v float64) float64 { return v - roundoff.Propagation*math.Abs(v) }

// A sum adds up intervals so that one can be taken out again: infinite ends are counted apart.
type sum struct {
	lo, hi                 float64 // the sums of the finite ends
	loSize, hiSize         float64 // the sums of their magnitudes, for the roundoff allowance
	loInfinite, hiInfinite int     // the numbers of infinite ends
}

func (s *sum) add(v interval) {
	if scalar.Finite(v.lo) {
		s.lo += v.lo
		s.loSize += math.Abs(v.lo)
	} else {
		s.loInfinite++
	}
	if scalar.Finite(v.hi) {
		s.hi += v.hi
		s.hiSize += math.Abs(v.hi)
	} else {
		s.hiInfinite++
	}
}

// total returns the sum, widened by the roundoff allowance.
func (s *sum) total() interval {
	total := interval{s.lo - roundoff.Propagation*s.loSize, s.hi + roundoff.Propagation*s.hiSize}
	if s.loInfinite > 0 {
		total.lo = math.Inf(-1)
	}
	if s.hiInfinite > 0 {
		total.hi = math.Inf(1)
	}
	return total
}

// room returns the values that the summand with range own can take if the sum is to lie in target.
func (s *sum) room(own, target interval) interval {
	room := interval{math.Inf(-1), math.Inf(1)}
	switch {
	case s.loInfinite == 0:
		room.hi = above(target.hi) - (s.lo - own.lo) + roundoff.Propagation*s.loSize
	case s.loInfinite == 1 && math.IsInf(own.lo, 0):
		room.hi = above(target.hi) - s.lo + roundoff.Propagation*s.loSize
	}
	switch {
	case s.hiInfinite == 0:
		room.lo = below(target.lo) - (s.hi - own.hi) - roundoff.Propagation*s.hiSize
	case s.hiInfinite == 1 && math.IsInf(own.hi, 0):
		room.lo = below(target.lo) - s.hi - roundoff.Propagation*s.hiSize
	}
	return room
}
