package relax_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/internal/testmodels"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

// idleSearch has no incumbent, and finds none.
type idleSearch struct{}

func (idleSearch) Cutoff() float64   { return math.Inf(1) }
func (idleSearch) Offer([]float64)   {}
func (idleSearch) Suggest([]float64) {}
func (idleSearch) Raise(float64)     {}
func (idleSearch) Starving() bool    { return false }

// A tree is a model with one bounder, and the ledger of that bounder's requests.
type tree struct {
	problem *instances.Problem
	model   *relax.Model
	bounder *relax.Bounder
	ledger  technique.Ledger
}

func newTree(p *instances.Problem, options relax.Options) *tree {
	p = p.Normalized()
	model := relax.NewModel(p, options)
	return &tree{problem: p, model: model, bounder: model.NewBounder(node.NewPropagator(p), 1)}
}

func (s *tree) root() relax.Request {
	return relax.Request{
		Domain: node.NewDomain(s.problem),
		Bound:  math.Inf(-1),
		Search: idleSearch{},
		Effort: 1e9,
		Ledger: &s.ledger,
	}
}

// denseModel starts in the induced basis. Its first four variables are binary, and the others far from 0.
func denseModel() *instances.Problem {
	binaries := slices.Repeat([]instances.Variable{{Upper: 1, Integer: true}}, 4)
	continuous := slices.Repeat([]instances.Variable{{Lower: -3, Upper: 7}}, 8)
	return &instances.Problem{
		Variables: slices.Concat(binaries, continuous),
		Objective: sparseQuadratic(rand.New(rand.NewPCG(1, 8)), 12, 1),
	}
}

// trialModel starts in the standard basis. With products in its objective it gets a trial of one
// SDP for all its variables, and otherwise of one for each block.
func trialModel(productsInObjective bool) *instances.Problem {
	var b instances.Builder
	x, y := b.Continuous("x", -1, 2), b.Continuous("y", -1, 2)
	b.Require("", x.Squared().Minus(y.Squared()).Plus(x.Times(y)).Equals(1))
	b.Minimize(x.Plus(y))
	if productsInObjective {
		b.Minimize(x.Times(y))
	}
	return testmodels.Built(&b)
}

func TestNoSDPIsSolvedWithInducedOff(t *testing.T) {
	policies := []relax.Policy{relax.AutoPolicy, relax.FullPolicy, relax.CompactPolicy, relax.FactoredPolicy, relax.SDPPolicy}
	for _, p := range []*instances.Problem{denseModel(), trialModel(true), trialModel(false)} {
		for _, policy := range policies {
			s := newTree(p, relax.Options{Policy: policy, Off: technique.SetOf(technique.Induced)})
			if s.model.TrialAfter() != math.MaxInt64 {
				t.Errorf("%s: a trial is due after %d ticks", policy, s.model.TrialAfter())
			}
			s.bounder.Adopt(t.Context(), s.root(), relax.InducedBasis)
			s.bounder.Adopt(t.Context(), s.root(), relax.BlockBases)
			if bound, _, switched := s.bounder.Trial(t.Context(), s.root(), math.Inf(-1)); switched || !math.IsInf(bound, -1) {
				t.Errorf("%s: a trial gave the bound %g", policy, bound)
			}
			if r := s.bounder.Bound(t.Context(), s.root()); r.Kind != relax.Standard || r.Point == nil {
				t.Errorf("%s: the root's result is %+v", policy, r)
			}
			if tally := s.ledger[technique.Induced]; tally != (technique.Tally{}) || s.model.CacheStats().Computed > 0 {
				t.Errorf("%s: the tally is %+v, and the cache has %+v", policy, tally, s.model.CacheStats())
			}
			// A search that resumes with SDPs on must still get its trial.
			if !s.model.InStandardBasis() || s.model.Choice() != relax.Undecided {
				t.Errorf("%s: the choice is %v", policy, s.model.Choice())
			}
		}
	}
}

func TestLedgerCountsInducedBoundsAndProbes(t *testing.T) {
	for _, policy := range []relax.Policy{relax.AutoPolicy, relax.FullPolicy} {
		s := newTree(denseModel(), relax.Options{Policy: policy})
		request := s.root()
		request.Bound = s.bounder.Bound(t.Context(), request).Bound + 1e3 // which a second call cannot raise
		s.bounder.Bound(t.Context(), request)
		beforeProbe := s.bounder.Work()
		s.bounder.Probe(t.Context(), request.Domain)
		want := technique.Tally{Calls: 2, Work: s.bounder.Work(), Gains: 1}
		if got := s.ledger[technique.Induced]; got != want || got.Work == beforeProbe {
			t.Errorf("%s: the tally is %+v, want %+v with more than %d ticks", policy, got, want, beforeProbe)
		}
		request.Ledger = nil
		s.bounder.Bound(t.Context(), request)
		s.bounder.Probe(t.Context(), request.Domain)
		if got := s.ledger[technique.Induced]; got != want {
			t.Errorf("%s: a request without a ledger changed the tally to %+v", policy, got)
		}
	}
}

func TestLedgerCountsTrials(t *testing.T) {
	for choice, p := range map[relax.Choice]*instances.Problem{
		relax.InducedBasis: trialModel(true),
		relax.BlockBases:   trialModel(false),
	} {
		s := newTree(p, relax.Options{Policy: relax.AutoPolicy})
		bound, _, _ := s.bounder.Trial(t.Context(), s.root(), math.Inf(-1))
		if s.model.Choice() != choice {
			t.Errorf("the choice is %v, want %v", s.model.Choice(), choice)
		}
		s.bounder.Trial(t.Context(), s.root(), bound+1e3)
		want := technique.Tally{Calls: 2, Work: s.bounder.Work(), Gains: 1}
		if got := s.ledger[technique.Induced]; got != want {
			t.Errorf("choice %v: the tally is %+v, want %+v", choice, got, want)
		}
	}
}

// products returns the whole matrix X of the last node.
func (s *tree) products(t *testing.T) (X [][]float64) {
	t.Helper()
	for i := range s.problem.Variables {
		X = append(X, make([]float64, len(s.problem.Variables)))
		for j := range X[i] {
			value, ok := s.bounder.Product(i, j)
			if !ok {
				t.Fatalf("there is no X[%d][%d]", i, j)
			}
			X[i][j] = value
		}
	}
	return X
}

func TestProductsAreThoseOfTheSDP(t *testing.T) {
	s := newTree(denseModel(), relax.Options{Policy: relax.AutoPolicy})
	request := s.root()
	request.Domain.Lower[4], request.Domain.Upper[4] = 2, 2
	request.Domain.Links = []node.Link{{A: 0, B: 1}, {A: 2, B: 3, Opposite: true}}
	r := s.bounder.Bound(t.Context(), request)
	x := r.Point
	X := s.products(t)

	value := 0.0
	for _, term := range s.problem.Objective.Linear {
		value += term.Coef * x[term.Var]
	}
	for _, term := range s.problem.Objective.Products {
		value += term.Coef * X[term.I][term.J]
	}
	if math.Abs(value-r.Bound) > 0.02*math.Abs(r.Bound) {
		t.Errorf("the objective at (x, X) is %g, and the bound %g", value, r.Bound)
	}
	for j := range x {
		for name, pair := range map[string][2]float64{
			"symmetry":        {X[7][j], X[j][7]},
			"a fixed factor":  {X[4][j], 2 * (X[2][j] + X[3][j])},
			"equal binaries":  {X[0][j], X[1][j]},
			"a binary square": {X[0][0], x[0]},
			"no overlap":      {X[2][3], 0},
		} {
			if math.Abs(pair[0]-pair[1]) > 1e-9 {
				t.Errorf("%s, in column %d: got %g, want %g", name, j, pair[0], pair[1])
			}
		}
		// The point is clamped to the box, which the SDP meets only roughly.
		if math.Abs(X[4][j]-2*x[j]) > 0.1 {
			t.Errorf("X[4][%d] is %g where x[4] = 2 and x[%[1]d] = %[3]g", j, X[4][j], x[j])
		}
	}

	child := request.Domain.Clone()
	child.Upper[5] = 1
	s.bounder.Probe(t.Context(), child)
	if !slices.EqualFunc(X, s.products(t), slices.Equal) {
		t.Error("a probe changed the products")
	}
}

func TestProductsThatTheRelaxationLacks(t *testing.T) {
	s := newTree(denseModel(), relax.Options{Policy: relax.AutoPolicy})
	lacks := func(what string, i, j int) {
		t.Helper()
		if value, ok := s.bounder.Product(i, j); ok {
			t.Errorf("%s: X[%d][%d] is %g", what, i, j, value)
		}
	}
	lacks("before any node", 0, 1)
	warm := s.bounder.Bound(t.Context(), s.root()).Warm
	lacks("a negative index", -1, 1)
	lacks("too large an index", 0, 12)

	child := s.root()
	child.Depth = 1
	child.Warm = warm
	child.Quick = true // so the parent's basis serves
	if r := s.bounder.Bound(t.Context(), child); r.Kind.String() != "compact" {
		t.Fatalf("the child's bound is of kind %v", r.Kind)
	}
	lacks("a compact bound", 0, 1)

	empty := s.root()
	empty.Domain.Links = []node.Link{{A: 0, B: 1}, {A: 0, B: 1, Opposite: true}}
	s.bounder.Bound(t.Context(), s.root())
	s.bounder.Bound(t.Context(), empty)
	lacks("an empty node", 0, 1)
}
