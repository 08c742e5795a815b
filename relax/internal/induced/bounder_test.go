package induced

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/basisCache"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/bounding"
)

// An audit searches a tree depth first, and holds all that the bounder says against brute force.
type audit struct {
	*testing.T
	*search
	random    *rand.Rand
	bounder   *Bounder
	nodesLeft int
	closedBy  map[bounding.Kind]int
}

// requireBound fails if a point of the domain lies below both the bound and the cutoff.
func (a *audit) requireBound(what string, bound float64, d *node.Domain, points []witness) {
	a.Helper()
	for _, w := range points {
		if !(bound <= w.value) && w.value < a.cutoff && contains(d, w.x) {
			a.Fatalf("%s %v cuts off %v, with objective %v, in %v", what, bound, w.x, w.value, d)
		}
	}
}

func (a *audit) explore(d *node.Domain, request bounding.Request, points []witness) {
	a.nodesLeft--
	if a.nodesLeft < 0 {
		return
	}
	points = slices.DeleteFunc(slices.Clone(points), func(w witness) bool { return !contains(d, w.x) })
	request.Domain = d.Clone()
	request.Search = a.search
	a.raised = math.Inf(-1)
	result := a.bounder.Bound(context.Background(), request)
	a.requireBound("the bound", result.Bound, d, points)
	a.requireBound("the raised bound", a.raised, d, points)
	if result.Bound >= a.cutoff {
		a.closedBy[result.Kind]++
		return
	}
	for _, w := range points {
		if w.value < a.cutoff && !contains(request.Domain, w.x) {
			a.Fatalf("narrowing %v to %v loses %v", d, request.Domain, w.x)
		}
	}
	if len(result.Candidates) == 0 {
		a.Fatalf("no candidates in %v: %+v", d, result)
	}
	w := result.Warm.(warmStart)
	if a.starving && request.Depth > 0 {
		w.sweepCost = leastSharedWork / 4 // as if a sweep had been left to the children
		result.Warm = w
	}
	children := a.split(request.Domain, result.Candidates)
	for _, child := range children {
		a.requireBound("the probe", a.bounder.Probe(context.Background(), child), child, points)
	}
	next := bounding.Request{Depth: request.Depth + 1, Bound: max(request.Bound, result.Bound), Warm: result.Warm}
	for _, child := range children {
		a.explore(child, next, points)
	}
}

// split takes the best candidate or, for variety, the last one.
func (a *audit) split(d *node.Domain, candidates []bounding.Candidate) []*node.Domain {
	c := slices.MaxFunc(candidates, func(a, b bounding.Candidate) int { return cmp.Compare(a.Violation, b.Violation) })
	if c.With >= 0 && a.bounder.model.options.SingleSplits || !(c.Violation > 0) {
		a.Fatalf("the best candidate is %+v", c)
	}
	if a.random.IntN(3) == 0 {
		c = candidates[len(candidates)-1]
	}
	down, up := d.Clone(), d.Clone()
	switch lower, upper := d.Lower[c.Var], d.Upper[c.Var]; {
	case c.With >= 0:
		down.Links = append(down.Links, node.Link{A: c.Var, B: c.With})
		up.Links = append(up.Links, node.Link{A: c.Var, B: c.With, Opposite: true})
	case lower == upper:
		return []*node.Domain{down}
	case a.problem.Variables[c.Var].Integer:
		at := min(max(math.Floor(c.Value), lower), upper-1)
		down.Upper[c.Var], up.Lower[c.Var] = at, at+1
	default:
		at := (d.Clamp(c.Var, c.Value) + lower + upper) / 3
		down.Upper[c.Var], up.Lower[c.Var] = at, at
	}
	return []*node.Domain{down, up}
}

func TestAgainstBruteForce(t *testing.T) {
	variants := []struct {
		options Options
		memory  int64
	}{
		{},
		{options: Options{NoSweeps: true}},
		{options: Options{NoSweeps: true, SingleSplits: true}, memory: 12000},
		{options: Options{NoSweeps: true, NoCompact: true}},
		{options: Options{AlwaysNew: true}},
		{options: Options{SingleSplits: true}, memory: 1},
	}
	closedBy := map[bounding.Kind]int{}
	evicted := int64(0)
	for _, s := range shapes {
		t.Run(s.name, func(t *testing.T) {
			for seed := range uint64(seeds * len(variants)) {
				random := rand.New(rand.NewPCG(seed, 1))
				variant := variants[int(seed)%len(variants)]
				cache := basisCache.New(variant.memory)
				problem := s.draw(random)
				a := audit{
					T:         t,
					search:    newSearch(problem),
					random:    random,
					bounder:   NewModel(problem, cache, variant.options).NewBounder(seed),
					nodesLeft: 200,
					closedBy:  closedBy,
				}
				a.run(s.continuous == 0)
				evicted += cache.Stats().Evicted
			}
		})
	}
	if min(closedBy[bounding.Semidefinite], closedBy[bounding.Compact], closedBy[bounding.Factored]) == 0 || evicted == 0 {
		t.Errorf("a path was not taken: nodes closed by %v, with %d evictions", closedBy, evicted)
	}
}

// seeds is the number of problems for each shape and variant.
const seeds = 3

// run searches the whole problem, mostly with a cutoff just above the optimum, where errors show.
func (a *audit) run(discrete bool) {
	points := bruteForce(a.problem, nil)
	optimum := math.Inf(1)
	for _, w := range points {
		optimum = min(optimum, w.value)
	}
	if a.random.IntN(4) > 0 {
		a.cutoff = optimum + (1e-3+math.Abs(optimum))*math.Pow(10, -8*a.random.Float64())
	}
	if !discrete {
		a.nodesLeft = 12
	}
	a.explore(node.NewDomain(a.problem), bounding.Request{Bound: math.Inf(-1)}, points)
	if discrete && a.nodesLeft >= 0 && a.best > optimum+1e-9*math.Abs(optimum) {
		a.Fatalf("the search found %v, and brute force %v", a.best, optimum)
	}
}

func boundRoot(ctx context.Context, s *search) (*Bounder, bounding.Result) {
	b := NewModel(s.problem, basisCache.New(0), Options{}).NewBounder(1)
	root := bounding.Request{Domain: node.NewDomain(s.problem), Bound: math.Inf(-1), Search: s, Warm: "not its own"}
	return b, b.Bound(ctx, root)
}

// The unit disc and the half plane x + y ≥ 1.5 both meet the box, but not each other.
func TestProvesInfeasibility(t *testing.T) {
	squares := instances.Quadratic{Products: []instances.Product{{I: 0, J: 0, Coef: 1}, {I: 1, J: 1, Coef: 1}}}
	sum := instances.Quadratic{Linear: []instances.Term{{Var: 0, Coef: 1}, {Var: 1, Coef: 1}}}
	problem := &instances.Problem{
		Variables: []instances.Variable{{Lower: -2, Upper: 2}, {Lower: -2, Upper: 2}},
		Objective: instances.Quadratic{Products: []instances.Product{{I: 0, J: 1, Coef: 1}}},
		Rows: []instances.Row{
			{Body: squares, Lower: math.Inf(-1), Upper: 1},
			{Body: sum, Lower: 1.5, Upper: math.Inf(1)},
		},
	}
	if _, result := boundRoot(context.Background(), newSearch(problem)); !math.IsInf(result.Bound, 1) {
		t.Errorf("the bound is %v, want +Inf", result.Bound)
	}
}

func TestDeclinesUnboundedVariables(t *testing.T) {
	problem := shapes[0].draw(rand.New(rand.NewPCG(1, 1)))
	problem.Variables[3].Upper = math.Inf(1)
	b, result := boundRoot(context.Background(), newSearch(problem))
	if _, ok := b.model.Cost(node.NewDomain(problem)); ok || !result.Stalled || !math.IsInf(result.Bound, -1) {
		t.Errorf("Cost is ok: %v, and the result is %+v", ok, result)
	}
}

func TestCancelledBoundIsValid(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	for _, s := range shapes {
		problem := s.draw(rand.New(rand.NewPCG(2, 2)))
		a := audit{T: t, search: newSearch(problem)}
		_, result := boundRoot(ctx, a.search)
		a.requireBound("the bound", result.Bound, node.NewDomain(problem), bruteForce(problem, nil))
	}
}
