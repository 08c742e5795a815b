package instances

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// samePrinted compares without telling an empty slice from nil.
func samePrinted(a, b any) bool { return fmt.Sprint(a) == fmt.Sprint(b) }

// small maximises 1 + 3·x + 4·x·n with 2 ≤ 2 + x·n ≤ 102.
func small() *Problem {
	return &Problem{
		Maximize:  true,
		Objective: Quadratic{1, []Term{{0, 1}, {1, 0}, {0, 2}}, []Product{{1, 0, 3}, {0, 1, 1}}},
		Variables: []Variable{{Name: "x", Lower: -1, Upper: inf}, {Name: "n", Lower: 0.5, Upper: 3.5, Integer: true}},
		Rows:      []Row{{Name: "r", Body: Quadratic{Constant: 2, Products: []Product{{1, 0, 1}}}, Lower: 2, Upper: 102}},
	}
}

func TestValidate(t *testing.T) {
	for want, spoil := range map[string]func(p *Problem){
		`variables 0 and 1 are both named "x"`:  func(p *Problem) { p.Variables[1].Name = "x" },
		`variable "x": the lower bound is +Inf`: func(p *Problem) { p.Variables[0].Lower = inf },
		`variable "n": the upper bound is NaN`:  func(p *Problem) { p.Variables[1].Upper = math.NaN() },
		"objective: the constant is -Inf":       func(p *Problem) { p.Objective.Constant = -inf },
		"objective: there is no variable -1":    func(p *Problem) { p.Objective.Linear[0].Var = -1 },
		`row "r": there is no variable 2`:       func(p *Problem) { p.Rows[0].Body.Products[0].J = 2 },
		`row "r": the lower bound is NaN`:       func(p *Problem) { p.Rows[0].Lower = math.NaN() },
		`a coefficient of variable "n" is +Inf`: func(p *Problem) { p.Objective.Products[0].Coef = inf },
		"too large to add up":                   func(p *Problem) { p.Objective.Linear = []Term{{0, 1e308}, {0, 1e308}} },
	} {
		p := small()
		spoil(p)
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if (*Problem)(nil).Validate() == nil {
		t.Error("nil is valid")
	}
	for _, p := range []*Problem{small(), {}, {Variables: []Variable{{Lower: 1, Upper: 0}, {}}}} {
		if err := p.Validate(); err != nil {
			t.Errorf("%v: %v", p, err)
		}
	}
}

func TestFeasible(t *testing.T) {
	for _, c := range []struct {
		x    []float64
		want bool
	}{
		{[]float64{0, 1}, true},
		{[]float64{-9e-9, 2}, true}, // noise
		{[]float64{-2e-6, 2}, false},
		{[]float64{100.0001, 1}, true},
		{[]float64{100.0002, 1}, false},
		{[]float64{1, 1 + 1e-12}, false},
		{[]float64{1, 4}, false},
		{[]float64{math.NaN(), 1}, false},
		{[]float64{inf, 1}, false},
		{[]float64{1}, false},
	} {
		if got := small().Feasible(c.x); got != c.want {
			t.Errorf("Feasible(%v) = %v", c.x, got)
		}
	}
	if got := small().Rows[0].Violation([]float64{inf, 0}); got != inf {
		t.Errorf("a row whose value is NaN has the violation %v", got)
	}
}

func TestNormalized(t *testing.T) {
	p := small()
	n := p.Normalized()
	want := &Problem{
		Objective: Quadratic{-1, []Term{{0, -3}}, []Product{{0, 1, -4}}},
		Variables: []Variable{{Name: "x", Lower: -1, Upper: inf}, {Name: "n", Lower: 1, Upper: 3, Integer: true}},
		Rows:      []Row{{Name: "r", Body: Quadratic{Products: []Product{{0, 1, 1}}}, Lower: 0, Upper: 100, unit: 2}},
	}
	if !samePrinted(n, want) {
		t.Errorf("got  %v\nwant %v", n, want)
	}
	n.Variables[0].Lower = 9
	n.Objective.Linear[0].Coef = 9
	n.Rows[0].Body.Products[0].Coef = 9
	if !samePrinted(p, small()) {
		t.Errorf("the original became %v", p)
	}
}
