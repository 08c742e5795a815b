package lp

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
)

var awkwardNames = strings.Fields(`end End Bounds General Subject To subject to st s.t. min Maximize free bin sos
	semi continuous constraints lazy multi obj e E1 e5x x[1,-2] x[a:b] y(1,2) _ größe a/b #1 "q" x0 x1`)

func randomProblem(rng *rand.Rand, variables, rows, terms int) *instances.Problem {
	value := func() float64 {
		return [...]float64{0, 1, -1, rng.NormFloat64(), rng.NormFloat64() * 1e15, rng.NormFloat64() * 1e-200}[rng.IntN(6)] + 0
	}
	sides := func() (lower, upper float64) {
		lower = [...]float64{0, math.Inf(-1), value()}[rng.IntN(3)]
		return lower, [...]float64{max(lower, -1e18), math.Inf(1), value()}[rng.IntN(3)]
	}
	sum := func() instances.Quadratic {
		q := instances.Quadratic{Constant: value()}
		for range rng.IntN(terms) * min(variables, 1) {
			q.Linear = append(q.Linear, instances.Term{Var: rng.IntN(variables), Coef: value()})
		}
		for range rng.IntN(terms) * min(variables, 1) {
			q.Products = append(q.Products, instances.Product{I: rng.IntN(variables), J: rng.IntN(variables), Coef: value()})
		}
		return q.Simplified()
	}
	p := &instances.Problem{Name: "two\nlines", Maximize: rng.IntN(2) == 0, Objective: sum()}
	order := rng.Perm(len(awkwardNames))
	for j := range variables {
		v := instances.Variable{Name: fmt.Sprint("v", j), Integer: rng.IntN(2) == 0}
		if j < len(order) {
			v.Name = awkwardNames[order[j]]
		}
		v.Lower, v.Upper = sides()
		p.Variables = append(p.Variables, v)
	}
	for range rows {
		r := instances.Row{Body: sum()}
		if rng.IntN(2) == 0 {
			r.Name = awkwardNames[rng.IntN(len(awkwardNames))]
		}
		r.Lower, r.Upper = sides()
		p.Rows = append(p.Rows, r)
	}
	return p
}

func checkRoundTrip(t *testing.T, p *instances.Problem) {
	t.Helper()
	var text bytes.Buffer
	if err := Write(&text, p); err != nil {
		t.Fatal(err)
	}
	back, err := Read(bytes.NewReader(text.Bytes()))
	if err != nil {
		t.Fatalf("%v in\n%s", err, &text)
	}
	if got, want := describe(back), describe(p); got != want {
		t.Fatalf("got  %s\nwant %s\nfrom\n%s", got, want, &text)
	}
}

func TestRoundTripIsExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		checkRoundTrip(t, randomProblem(rng, rng.IntN(12), rng.IntN(6), 1+rng.IntN(10)))
	}
}

func TestWriteNamesUnnamedVariables(t *testing.T) {
	var text bytes.Buffer
	if err := Write(&text, &instances.Problem{Variables: []instances.Variable{{}, {Name: "x0"}, {}}}); err != nil {
		t.Fatal(err)
	}
	if p, err := Read(&text); err != nil || describe(p) != "min 0; x0_[0,0]; x0[0,0]; x2[0,0]" {
		t.Errorf("got %v, %v", p, err)
	}
}

func TestWriteRefusesWhatItCannotHold(t *testing.T) {
	problems := []*instances.Problem{
		nil,
		{Variables: []instances.Variable{{Upper: 1e20}}},
		{Rows: []instances.Row{{Name: "a b"}}},
		{Variables: []instances.Variable{{}}, Objective: instances.Quadratic{Products: []instances.Product{{Coef: 1e308}}}},
	}
	for _, name := range []string{"a b", " a", "1x", ".x", "a-b", "a:b", `a\b`, "x[1", "x(1", "inf", "NaN"} {
		problems = append(problems, &instances.Problem{Variables: []instances.Variable{{Name: name}}})
	}
	for _, p := range problems {
		var text bytes.Buffer
		if err := Write(&text, p); err == nil || text.Len() > 0 {
			t.Errorf("%v: got %v and %q", p, err, &text)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	var text bytes.Buffer
	if err := Write(&text, randomProblem(rand.New(rand.NewPCG(1, 2)), 1000, 1000, 50)); err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		if _, err := Read(bytes.NewReader(text.Bytes())); err != nil {
			b.Fatal(err)
		}
	}
}
