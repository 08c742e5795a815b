package bnb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

func TestModelsInTheirOwnUnits(t *testing.T) {
	for _, test := range []struct {
		name, model string
		optimum     float64
	}{
		// The values 0, 3, 0 at 2²⁶ − 1, 2²⁶ and 2²⁶ + 1. The best line is flat, at 1.
		{
			"fit that another tool has multiplied out",
			"Minimize; - 402653184 a - 6 b + 9 + [ 27021597764222980 a^2 + 805306368 a * b + 6 b^2 ] / 2; " +
				"Bounds; a free; b free",
			6,
		},
		{
			"circle in map coordinates",
			"Maximize; 12 x + 5 y - 37000000; " +
				"Subject To; - 1000000 x - 12400000 y + [ x^2 + y^2 ] <= -38689999999900; " +
				"Bounds; x free; y free",
			130,
		},
		{
			"factors",
			"Minimize; p + q; Subject To; [ p * q ] = 25009997; Bounds; p >= 2; q >= 2; General; p q",
			4999 + 5003,
		},
		{
			"a cent too much",
			"Maximize; 5 a + 4 b + 3 c; " +
				"Subject To; 700000001 a + 600000000 b + 500000000 c <= 1300000000; Binary; a b c",
			8,
		},
		{"an integer just too large", "Maximize; k; Subject To; k <= 4.9999999; General; k", 4},
		{"decimal sum of integers", "Minimize; a; Subject To; 0.1 a + 0.2 b = 0.3; b <= 1; General; a b", 1},
		{"solubility", "Minimize; 1e12 m + 4e12 s; Subject To; [ m * s ] >= 1e-24", 4},
		{
			"trace beside a common ion",
			"Minimize; 1e26 m; Subject To; [ m * s ] = 3e-27; s - m = 0.001; Bounds; m <= 1; s <= 1",
			300,
		},
		// Bisection on the balance of charges gives this optimum.
		{
			"acid whose second step hardly counts",
			"Minimize; 1e7 h; " +
				"Subject To; [ h * oh ] = 1e-14; 9e-7 a + [ - h * b ] = 0; 2e-13 b + [ - h * c ] = 0; a + b + c = 3e-4; " +
				"h - oh - b - 2 c = 0; " +
				"Bounds; h <= 10; oh <= 10; a <= 10; b <= 10; c <= 10",
			159.8816,
		},
		{
			"pressures in pascal",
			"Maximize; q; Subject To; [ p^2 - r^2 - 1e9 q^2 ] = 0; Bounds; 3e6 <= p <= 5e6; 4e6 <= r <= 5e6",
			math.Sqrt(9000),
		},
		{
			"jobs in Unix time",
			"Minimize; end - 1600000000; " +
				"Subject To; a - b + 100 p >= 3.5; b - a - 100 p >= -97.75; end - a >= 2.25; end - b >= 3.5; " +
				"Bounds; a >= 1600000000; b >= 1600000001; Binary; p",
			5.75,
		},
		{
			"decimals that agree far out",
			"Maximize; z; " +
				"Subject To; x - y = 0.1; x <= 1600000000.3; x - z >= 1599999999; " +
				"Bounds; 1600000000.2 <= y <= 1600000009",
			1.3,
		},
		{
			"least deviations in milliseconds",
			"Minimize; p + q + r + s + t + u; " +
				"Subject To; 1600000000000 a + b + p - q = 0; 1600000000100 a + b + r - s = 3; " +
				"1600000000200 a + b + t - u = 2; a + v - w = 0; " +
				"Bounds; a free; b free",
			2,
		},
		{
			"square that is at most zero",
			"Minimize; x + [ 2 x * y ] / 2; " +
				"Subject To; - 2 x + 4 y + [ x^2 - 4 x * y + 4 y^2 ] <= -1; " +
				"Bounds; -9 <= x <= 9; -9 <= y <= 9",
			-0.125,
		},
		{
			"bounds that stand for infinity",
			"Minimize; x + y; Subject To; [ x * y - z^2 ] >= 0; Bounds; x <= 1e12; y <= 1e12; 1 <= z <= 1e12",
			2,
		},
		{
			"pool whose quality has a loose bound",
			"Minimize; 6 a + 16 b + c - 5 d - 9 x - 15 y; " +
				"Subject To; a + b - x - y = 0; x + c <= 100; y + d <= 200; 3 a + b + [ - q * x - q * y ] = 0; " +
				"- 2.5 x - 0.5 c + [ q * x ] <= 0; 0.5 d - 1.5 y + [ q * y ] <= 0; " +
				"Bounds; q <= 1e9",
			-400,
		},
		{
			"flat valley in a huge box",
			"Minimize; [ 2 x^2 - 4 x * y + 2 y^2 + 2 z^2 ] / 2; " +
				"Subject To; x - y + z = 2; " +
				"Bounds; -1e9 <= x <= 1e9; -1e9 <= y <= 1e9; z free",
			2,
		},
		{
			"flat valley in decimals",
			"Minimize; 0.1 x - 0.3 y + [ 0.02 x^2 - 0.12 x * y + 0.18 y^2 ] / 2; Bounds; -1e3 <= x <= 1e3; y free",
			-0.25,
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			p := parse(t, test.model)
			r, err := bnb.Solve(t.Context(), p, bnb.Options{Threads: 1, TimeLimit: *patience})
			isOff := math.Abs(r.Objective-test.optimum) > 1.01e-4*math.Abs(test.optimum)
			if err != nil || r.Status != bnb.Optimal || !p.Feasible(r.X) || isOff {
				t.Errorf("got %s %s with the objective %.10g and the error %v, want %.10g",
					r.Status, r.Detail, r.Objective, err, test.optimum)
			}
		})
	}
}

func TestPolynomialsInTheirOwnUnits(t *testing.T) {
	for file, optimum := range map[string]float64{
		// The most of 1e25 m with m s² = 4e-26 and s = 2 m + 0.1.
		"solubility.nl": 40,
		// The least of 1e5 b h with 2.1e11 b h³ / 12 ≥ 1943.25 and h ≤ 4 b. Both rows are tight.
		"beam.nl": 1e5 / 4 * math.Sqrt(48*1943.25/2.1e11),
		// The i, in per cent, with 1e8 (1 + i)¹² = 254333260.14015606.
		"interest.nl": 100 * (math.Pow(2.5433326014015606, 1.0/12) - 1),
	} {
		t.Run(file, func(t *testing.T) {
			p := openModel(t, "testdata/"+file)
			checkOptimum(t, p, bnb.Options{NodeLimit: 2000}, optimum)
		})
	}
}

// Four circles meet in one point only as well as their radii have been rounded.
func TestCurvesThatMeetButForRoundoff(t *testing.T) {
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 2))
		corner := []float64{0, 5e6}[seed%2]
		x0 := corner + 100*random.Float64()
		y0 := corner + 100*random.Float64()
		var b instances.Builder
		x := b.Free("x")
		y := b.Free("y")
		for range 4 {
			east := corner + 900*random.NormFloat64()
			north := corner + 900*random.NormFloat64()
			radius := math.Hypot(x0-east, y0-north) * (1 + 2e-15*random.Float64())
			squaredDistance := x.Minus(instances.Const(east)).Squared().Plus(y.Minus(instances.Const(north)).Squared())
			b.Require("", squaredDistance.Equals(radius*radius))
		}
		b.Minimize(x.Minus(instances.Const(corner)))
		p := testmodels.Built(&b)
		if seed%4 == 0 {
			for i, r := range p.Rows {
				p.Rows[i] = instances.Row{Body: r.Body, Lower: r.Lower, Upper: r.Upper} // only the expansion is left
			}
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) { checkOptimum(t, p, bnb.Options{}, x0-corner) })
	}
}

func TestAProductOfDifferencesIsSplitAsSuch(t *testing.T) {
	var b instances.Builder
	width := b.Continuous("east", 5e5, 501e3).Minus(b.Continuous("west", 5e5, 501e3))
	depth := b.Continuous("north", 5e6, 5001e3).Minus(b.Continuous("south", 5e6, 5001e3))
	b.Require("", width.AtLeast(0))
	b.Require("", depth.AtLeast(0))
	b.Require("", width.Plus(depth).AtMost(300))
	b.Maximize(width.Times(depth))
	checkOptimum(t, testmodels.Built(&b), bnb.Options{NodeLimit: 2000}, 150*150)
}

func TestVerdictsInTheirOwnUnits(t *testing.T) {
	for want, texts := range map[bnb.Status][]string{
		bnb.Infeasible: {
			"Minimize; a; Subject To; 6 a + 15 b = 700000001; General; a b",
			"Minimize; x; Subject To; y - x >= 11; Bounds; 1600000000 <= x <= 1600000010; 1600000000 <= y <= 1600000010",
			"Minimize; x; Subject To; [ x * y ] >= 2e-14; x + y <= 2e-7",
		},
		bnb.Unbounded: {
			"Minimize; t; Subject To; t + [ 1e-20 x^2 ] = 0; Bounds; t free; x >= 1e9",
			// The fit above with 4 less in its first square, which makes the floor of its valley concave.
			"Minimize; [ 27021597764222972 a^2 + 805306368 a * b + 6 b^2 ] / 2; Bounds; a free; b free",
		},
	} {
		for _, model := range texts {
			if r := solved(t, parse(t, model), bnb.Options{Threads: 1, TimeLimit: *patience}); r.Status != want {
				t.Errorf("%s: got %s %s, want %s", model, r.Status, r.Detail, want)
			}
		}
	}
}

// The optimum lies between two float64s, which are 2 apart there.
func TestTooFewDigitsStall(t *testing.T) {
	var b instances.Builder
	x := b.Free("x")
	b.Minimize(x.Minus(instances.Const(1e16)).Minus(instances.Const(0.5)).Squared())
	r, err := bnb.Solve(t.Context(), testmodels.Built(&b), bnb.Options{Threads: 1, TimeLimit: *patience})
	if err != nil || r.Status != bnb.Stalled || !strings.Contains(r.Detail, "digits") || r.Objective != 0.25 || r.Bound > 0 {
		t.Errorf("got %s (%s) with %+v and the error %v", r.Status, r.Detail, r.Progress, err)
	}
}

func TestToleranceJudgesTheStart(t *testing.T) {
	p := parse(t, "Minimize; x + y; Subject To; [ x * y ] >= 1")
	for share, taken := range map[float64]bool{0: false, 1e-3: true} {
		r, err := bnb.Solve(t.Context(), p, bnb.Options{Threads: 1, Start: []float64{1, 0.9995}, FeasibilityTolerance: share})
		if err != nil || (r.Objective == 1.9995) != taken {
			t.Errorf("with the tolerance %g: got %g and the error %v", share, r.Objective, err)
		}
	}
}

// The model has helpers as it is written, and a set, whose binaries a rule has to find right after its own variables.
func TestRuleSeesTheUsersUnits(t *testing.T) {
	skipIfShort(t)
	var calls atomic.Int64
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 1))
		own := randomModel(hardShapes[2], seed)
		p, _ := farAway.of(own, random)
		known := bruteForce(own)
		count := len(p.Variables)
		p.Variables = append(p.Variables, instances.Variable{Upper: 1}, instances.Variable{Upper: 1})
		p.Sets = []instances.OrderedSet{{Order: 1, Vars: []int{count, count + 1}}}
		p.Rows = append(p.Rows, instances.Row{
			Body:  instances.Quadratic{Linear: []instances.Term{{Var: count, Coef: 1}, {Var: count + 1, Coef: 1}}},
			Lower: 0.5,
			Upper: 0.5,
		})
		plain := p.Plain()
		switches := bnb.BranchFunc(func(n bnb.NodeView) bnb.Split {
			if lower, upper := n.Domain(count + 2); lower == 0 && upper == 1 {
				return bnb.Split{Var: count + 2}
			} else if n.Depth() == 0 {
				t.Errorf("the first binary of the set has the domain [%g, %g]", lower, upper)
			}
			return auditor{t, plain, &calls}.Branch(n)
		})
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			checkSolves(t, p, bnb.Options{Threads: 1, Brancher: switches, Bounds: bnb.StandardBounds}, known)
		})
	}
	if calls.Load() == 0 {
		t.Error("no node was split")
	}
}

// Far out, a single spacing of float64 is worth more to these rows than what keeps them from holding together.
func TestFarPointsDoNotHideAConflict(t *testing.T) {
	if testing.Short() {
		t.Skip("each search runs to its limit")
	}
	const cycle = "[ x^2 - y^2 ] >= 1; [ y^2 - z^2 ] >= 0; [ z^2 - x^2 ] >= 0"
	for _, model := range []string{
		"max; x; st; " + cycle + "; bounds; x <= 1e8; y <= 1e8; z <= 1e8",
		"max; x; st; " + cycle + "; bounds; x <= 1e12; y <= 1e12; z <= 1e12",
		"max; x; st; [ x^2 - y^2 ] >= 1; [ x^2 - y^2 ] <= 0.5",
		"max; x; st; - w + [ x * y - u * v ] >= 0; [ 0.1 x * y - 0.1 u * v ] <= 0; " +
			"bounds; w >= 1; x <= 1e9; y = 1e9; u <= 1e9; v <= 1e9",
	} {
		if r := solved(t, parse(t, model), bnb.Options{Threads: 1, NodeLimit: 500}); r.X != nil {
			t.Errorf("%s: %s at %v, but it is infeasible", model, r.Status, r.X)
		}
	}
}

func TestNoRayRunsAlongAnAsymptote(t *testing.T) {
	for _, model := range []string{
		"max; [ 2 x * y ] / 2; st; [ x^2 - y^2 ] = 1; x - y <= 0",
		"max; [ 2 x * y ] / 2; st; [ x^2 - y^2 ] >= 1; x - y <= 0",
		"max; [ 2 x * y ] / 2; st; [ x^2 - y^2 ] = 1; x - y >= 1e-9",
	} {
		if r := solved(t, parse(t, model), bnb.Options{Threads: 1, NodeLimit: 500}); r.Status == bnb.Unbounded {
			t.Errorf("%s is called unbounded, from %v", model, r.X)
		}
	}
}

func TestFarPointOnACurveIsFound(t *testing.T) {
	p := parse(t, "max; x; st; [ x^2 - y^2 ] = 1; [ y^2 - z^2 ] = 1; bounds; x <= 1e8; y <= 1e8; z <= 1e8")
	if r := solved(t, p, bnb.Options{Threads: 1}); r.Status != bnb.Optimal || r.Objective < 0.9999e8 {
		t.Errorf("%s with %v", r.Status, r.Objective)
	}
}
