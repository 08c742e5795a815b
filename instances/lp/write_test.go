package lp

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/filetest"
)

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
	if got, want := filetest.Describe(back), filetest.Describe(p); got != want {
		t.Fatalf("got  %s\nwant %s\nfrom\n%s", got, want, &text)
	}
}

func TestRoundTripIsExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		checkRoundTrip(t, filetest.RandomProblem(rng, rng.IntN(12), rng.IntN(6), 1+rng.IntN(10)))
	}
}

func TestWriteNamesUnnamedVariables(t *testing.T) {
	var text bytes.Buffer
	if err := Write(&text, &instances.Problem{Variables: []instances.Variable{{}, {Name: "x0"}, {}}}); err != nil {
		t.Fatal(err)
	}
	if p, err := Read(&text); err != nil || filetest.Describe(p) != "min 0; x0_[0,0]; x0[0,0]; x2[0,0]" {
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
