package bnb_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// A disguise says how far a model is taken from its own units. All factors are powers of two and all
// shifts are whole, so the disguised model is exactly the same model.
type disguise struct {
	// Variables are scaled by up to 2^reach either way.
	reach int
	// Variables are shifted by up to shift either way.
	shift int
	// Rows are scaled by 2^leastRow or more, and by less than 2^mostRow.
	leastRow, mostRow int
}

var farAway = disguise{reach: 30, shift: 1e9, leastRow: -50, mostRow: 51}

// disguised is a disguise with small shifts, and with rows that only grow.
func disguised(p *instances.Problem, random *rand.Rand, reach int) *instances.Problem {
	twin, _ := disguise{reach: reach, shift: 20, mostRow: reach}.of(p, random)
	return twin
}

// An image is the variable scale·x[index] + shift.
type image struct {
	instances.Expr
	index        int
	scale, shift float64
}

// of returns a problem with the same optimal value, and what p's variables are in it. They are permuted,
// scaled and shifted, the rows are scaled, some bounds have become rows, and the objective may be behind a row.
func (d disguise) of(p *instances.Problem, random *rand.Rand) (*instances.Problem, []image) {
	var b instances.Builder
	x := make([]image, len(p.Variables))
	for _, j := range random.Perm(len(x)) {
		x[j] = d.variable(&b, p.Variables[j], random)
	}
	rewrite := func(q instances.Quadratic) instances.Expr {
		e := instances.Const(q.Constant)
		for _, t := range q.Linear {
			e = e.Plus(x[t.Var].Scale(t.Coef))
		}
		for _, t := range q.Products {
			e = e.Plus(x[t.I].Times(x[t.J]).Scale(t.Coef))
		}
		return e
	}
	for _, r := range p.Rows {
		scale := math.Ldexp(1, d.leastRow+random.IntN(d.mostRow-d.leastRow))
		b.Require("", rewrite(r.Body).Scale(scale).Between(scale*r.Lower, scale*r.Upper))
	}
	objective := rewrite(p.Objective).Scale(senseOf(p))
	if kind := random.IntN(4); kind < 2 {
		t := b.Free("")
		b.Require("", t.Minus(objective).Between(0, []float64{0, math.Inf(1)}[kind]))
		objective = t.Expr
	}
	b.Minimize(objective)
	twin, _ := b.Build()
	return twin, x
}

func (d disguise) variable(b *instances.Builder, v instances.Variable, random *rand.Rand) image {
	x := image{scale: float64(1 - 2*random.IntN(2))}
	x.shift = float64(random.IntN(2) * (random.IntN(2*d.shift+1) - d.shift))
	add := b.Integer
	if !v.Integer {
		x.scale = math.Ldexp(x.scale, random.IntN(2*d.reach+1)-d.reach)
		add = b.Continuous
	}
	lower, upper := (v.Lower-x.shift)/x.scale, (v.Upper-x.shift)/x.scale
	byRow := random.IntN(4) == 0
	if byRow {
		lower, upper = math.Inf(-1), math.Inf(1)
	}
	y := add("", min(lower, upper), max(lower, upper))
	x.index = y.Index()
	x.Expr = y.Scale(x.scale).Plus(instances.Const(x.shift))
	if byRow {
		b.Require("", x.Minus(instances.Const(v.Lower)).Times(x.Minus(instances.Const(v.Upper))).Scale(64).AtMost(0))
	}
	return x
}

// reshuffled permutes a problem's rows, may add the sum of two of them, and may flip its sense.
func reshuffled(p *instances.Problem, random *rand.Rand) *instances.Problem {
	random.Shuffle(len(p.Rows), func(a, b int) { p.Rows[a], p.Rows[b] = p.Rows[b], p.Rows[a] })
	if len(p.Rows) > 0 && random.IntN(2) == 0 {
		a, b := p.Rows[0], p.Rows[len(p.Rows)-1]
		a.Body = instances.Quadratic{
			Constant: a.Body.Constant + b.Body.Constant,
			Linear:   slices.Concat(a.Body.Linear, b.Body.Linear),
			Products: slices.Concat(a.Body.Products, b.Body.Products),
		}
		a.Lower, a.Upper = a.Lower+b.Lower, a.Upper+b.Upper
		p.Rows = append(p.Rows, a)
	}
	p.Maximize = random.IntN(2) == 0
	if p.Maximize {
		p.Objective = p.Objective.Scaled(-1)
	}
	return p
}

func randomOptions(t *testing.T, random *rand.Rand) bnb.Options {
	rule, err := bnb.BrancherNamed(oneOf(random, "auto", "auto", "most-violated", "pseudocost", "reliability"))
	if err != nil {
		t.Fatal(err)
	}
	kinds := append(bnb.AllBounds(), bnb.AutoBounds, bnb.AutoBounds)
	return bnb.Options{
		Threads:       oneOf(random, 1, 1, 2, 5),
		Deterministic: random.IntN(2) == 0,
		Seed:          random.Uint64(),
		Brancher:      rule,
		Bounds:        oneOf(random, kinds...),
	}
}

func checkDisguise(t *testing.T, p *instances.Problem, random *rand.Rand) {
	known := bruteForce(p)
	plain := checkSolves(t, p, bnb.Options{Threads: 1}, known)
	twin := reshuffled(disguised(p, random, 1+random.IntN(20)), random)
	r := checkSolves(t, twin, randomOptions(t, random), known)
	// A point may use the rows' tolerance, which is worth up to its square root where there is no interior.
	want := senseOf(p) * plain.Objective
	got := senseOf(twin) * r.Objective
	if got != want && !(math.Abs(got-want) <= 0.02*max(1, math.Abs(want))) {
		t.Errorf("the optimum %g has become %g", want, got)
	}
}

// For a long run: go test ./bnb -run Disguise -models 8400 -patience 2s.
func TestDisguiseKeepsTheOptimum(t *testing.T) { forEachModel(t, checkDisguise) }

// checkFarDisguise holds a disguised model to the optimum over the grid, which float64 computes exactly, and
// holds its point to the model in its own units.
func checkFarDisguise(t *testing.T, p, twin *instances.Problem, images []image, random *rand.Rand) {
	known := bruteForce(p)
	r := checkSolves(t, twin, randomOptions(t, random), known)
	if r.X == nil {
		return
	}
	x := make([]float64, len(images))
	for j, image := range images {
		x[j] = image.scale*r.X[image.index] + image.shift
	}
	if violations := p.Violations(x); len(violations) > 0 && violations[0].Amount > 1e-4 {
		t.Errorf("in its own units the point %v has the violation %+v", x, violations[0])
	}
	value := senseOf(p) * p.Objective.Value(x)
	isTooBad := value > known+2e-4*max(1, math.Abs(known))
	isTooGood := isDiscrete(p) && value < known
	isMisreported := math.Abs(value-r.Objective) > 2e-4*max(1, math.Abs(value))
	if isTooBad || isTooGood || isMisreported {
		t.Errorf("the point is said to be worth %g, and is worth %g; brute force has %g", r.Objective, value, known)
	}
}

func TestFarOriginsAndAnyUnitsKeepTheOptimum(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *instances.Problem, random *rand.Rand) {
		twin, images := farAway.of(p, random)
		checkFarDisguise(t, p, twin, images, random)
	})
}

// With shifts of a million, multiplying out is exact, as it is in a file that another tool has written.
func TestFarOriginsMultipliedOutKeepTheOptimum(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *instances.Problem, random *rand.Rand) {
		twin, images := disguise{reach: 30, shift: 1e6, leastRow: -50, mostRow: 51}.of(p, random)
		expanded := &instances.Problem{Objective: twin.Objective, Variables: twin.Variables}
		for _, r := range twin.Rows {
			expanded.Rows = append(expanded.Rows, instances.Row{Body: r.Body, Lower: r.Lower, Upper: r.Upper})
		}
		checkFarDisguise(t, p, expanded, images, random)
	})
}

// forEachSeed runs a test on chosen random models: those with the given seeds, by the names of their shapes.
func forEachSeed(seeds map[string][]uint64, test func(*instances.Problem, *rand.Rand)) {
	for _, s := range shapes {
		for _, seed := range seeds[s.name] {
			test(randomModel(s, seed), rand.New(rand.NewPCG(seed, 1)))
		}
	}
}

// In these models a row's constant is huge, so a tolerance relative to its side after presolve would be far too wide,
// or a variable is left with an interval of rounding errors.
func TestRowsKeepTheirToleranceThroughPresolve(t *testing.T) {
	seeds := map[string][]uint64{
		"continuous": {2481},
		"on-off":     {571, 2405},
		"big-M":      {90, 705, 6283, 7180},
		"cones":      {183, 1025, 1254, 2301},
	}
	forEachSeed(seeds, func(p *instances.Problem, random *rand.Rand) { checkDisguise(t, p, random) })
}

// In these models the induced basis keeps finding fault with a variable whose interval is a point already.
func TestInducedBasisSplitsWideVariables(t *testing.T) {
	seeds := map[string][]uint64{"mixed": {717, 1313}, "continuous": {869}, "big-M": {467}, "cones": {812}}
	forEachSeed(seeds, func(p *instances.Problem, random *rand.Rand) {
		checkSolves(t, disguised(p, random, 10), bnb.Options{Threads: 1, Bounds: bnb.SDPBounds}, bruteForce(p))
	})
}

// Presolve fixes variables to within rounding error and solves parts to within a gap. In these models
// that error decides between feasible and infeasible, or between an objective of zero and more.
func TestErrorsOfPresolveAreAllowedFor(t *testing.T) {
	seeds := map[string][]uint64{"cones": {765}, "box": {2151}, "mixed": {2747, 2939}, "on-off": {864, 2388}}
	forEachSeed(seeds, func(p *instances.Problem, random *rand.Rand) {
		checkSolves(t, disguised(p, random, 10), bnb.Options{Threads: 1}, bruteForce(p))
	})
}
