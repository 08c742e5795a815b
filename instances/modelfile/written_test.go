package modelfile

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/filetest"
	"github.com/parabolic/parabolic/instances/lp"
	"github.com/parabolic/parabolic/instances/mps"
)

// converted returns a model of one variable x, as it comes back from a writer. Commas separate the
// lines of its objective. Its row is (x − 0.1)² ≤ 9.
func converted(t *testing.T, objective string, write func(io.Writer, *instances.Problem) error) *instances.Problem {
	t.Helper()
	lines := "g3 1 1 0,1 1 1,1 1,0 0,1 1 1,0 0,0 0 0 0 0,0 0,0 0,0 0 0,C0,o77,o0,v0,n-0.1,O0 0," + objective + ",r,1 9,b,3,"
	p, err := Read(strings.NewReader(strings.ReplaceAll(lines, ",", "\n")), "")
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := write(&text, p); err != nil {
		t.Fatal(err)
	}
	back, err := Read(strings.NewReader(text.String()), "")
	if err != nil {
		t.Fatal(err)
	}
	return back
}

// objectiveAt evaluates a result of converted, in which row j defines variable j.
func objectiveAt(p *instances.Problem, x float64) float64 {
	for j := 1; j < len(p.Variables); j++ {
		definition := p.Rows[j].Body
		definition.Constant -= p.Rows[j].Upper
		definition.Linear = append(definition.Linear, instances.Term{Var: j, Coef: 1})
		p.Variables[j].Definition = new(definition.Simplified())
	}
	value, _ := filetest.ExactValue(p.Objective, filetest.ExactValues(p, []float64{x})).Float64()
	return value
}

func TestWritersKeepDigitsThatMultiplyingOutLoses(t *testing.T) {
	for _, c := range []struct {
		objective string
		x, want   float64
		variables int
	}{
		{"o77,o0,v0,n-0.3", 2.3, 4, 1},
		{"o3,o5,o0,v0,n-0.3,n3,n3", 3.3, 9, 2},
		{"o77,o0,v0,n-1024", 1027, 9, 1},
		{"o77,o0,v0,n-1700000001", 1700000004, 9, 2},
		{"o2,n1e-20,o77,o0,v0,n-1700000001", 1700000004, 9e-20, 2},
		{"o77,o54,3,v0,n-1.7e9,n-0.1", 1700000001, 0.81, 3},
		{"o5,o0,v0,n-1700000001,n4", 1700000004, 81, 3},
		{"o54,4,v0,n1e17,n1,n-1e17", 2, 3, 1},
	} {
		for _, write := range []func(io.Writer, *instances.Problem) error{lp.Write, mps.Write} {
			p := converted(t, c.objective, write)
			if got := objectiveAt(p, c.x); math.Abs(got-c.want) > 1e-14*c.want || len(p.Variables) != c.variables {
				t.Errorf("%s is %v with %d variables, want %v with %d", c.objective, got, len(p.Variables), c.want, c.variables)
			}
		}
	}
}
