package solution_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/filetest"
	"github.com/parabolic/parabolic/instances/solution"
)

func named(names ...string) *instances.Problem {
	p := &instances.Problem{}
	for _, name := range names {
		p.Variables = append(p.Variables, instances.Variable{Name: name})
	}
	return p
}

func TestRoundTrip(t *testing.T) {
	p := named("x[1,2]", "débit", "two words", "#hash", "\"quoted\"", "line\nbreak 7", "\xff")
	x := []float64{0.1 + 0.2, -1e-300, 1e21, 0, 3, 1.0 / 3, -2}
	var file strings.Builder
	if err := solution.Write(&file, p, x); err != nil {
		t.Fatal(err)
	}
	if got, err := solution.Read(strings.NewReader(file.String()), p); err != nil || !slices.Equal(got, x) {
		t.Errorf("got %v, %v from\n%s", got, err, file.String())
	}
}

func TestReadPartial(t *testing.T) {
	x, err := solution.Read(strings.NewReader("\ufeff# note\r\n\r\n y\t2.5"), named("x", "y"))
	if err != nil || !math.IsNaN(x[0]) || x[1] != 2.5 {
		t.Errorf("got %v, %v; want NaN and 2.5", x, err)
	}
}

func TestReadErrors(t *testing.T) {
	for text, want := range map[string]string{
		"x 1\nz 2": `line 2: the model has no variable "z"`,
		"x 1\nx 1": `line 2: variable "x" has a value already`,
		"x":        "line 1: want a name and a value",
		"x 1 2":    "line 1: want a name and a value",
		"x 1,5":    `line 1: the value of "x": "1,5" has a comma: write numbers with a decimal point and no separators`,
		"x NaN":    `line 1: the value of "x": "NaN" is not a number`,
	} {
		if _, err := solution.Read(strings.NewReader(text), named("x")); err == nil || err.Error() != want {
			t.Errorf("%q: got error %v, want %s", text, err, want)
		}
	}
}

func TestTheObjectiveIsAsWritten(t *testing.T) {
	var b instances.Builder
	b.Minimize(b.Free("x").Minus(instances.Const(1.7e9 + 0.25)).Squared())
	p, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	var file strings.Builder
	err = solution.Write(&file, p, []float64{1.7e9 + 3.25})
	if err != nil || !strings.HasPrefix(file.String(), "# Objective value = 9\n") {
		t.Errorf("got %v and\n%s", err, file.String())
	}
}

func TestReadUnpacks(t *testing.T) {
	const text = "x 1\ny 2\n"
	for _, content := range []string{
		filetest.Gzip(t, text),
		filetest.XZ(t, text),
		filetest.Zip(t, "point.txt", text),
		filetest.Zip(t, "a.lp", "min\nend\n", "a.sol", text),
	} {
		if x, err := solution.Read(strings.NewReader(content), named("x", "y")); err != nil || !slices.Equal(x, []float64{1, 2}) {
			t.Errorf("%.4q: got %v, %v", content, x, err)
		}
		if x, err := solution.Read(strings.NewReader(content[:len(content)-1]), named("x", "y")); err == nil {
			t.Errorf("%.4q, cut off: got %v", content, x)
		}
	}
}

func TestForeignFilesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"<?xml version = \"1.0\"?>\n<CPLEXSolution version=\"1.2\">": "CPLEX's XML",
		"{ \"SolutionInfo\": { \"Status\": 2 } }":                    "Gurobi's JSON",
		`{"status":"optimal","objective":1,"solution":{"x":1}}`:      "bnb -json",
		"Model status\nOptimal\n\n# Primal solution values\n":        "HiGHS",
		"Optimal - objective value 1.00000000\n      0 x   1   0\n":  "CBC",
		"c Problem:    \nc Rows:       1\n":                          "GLPK",
		"\nValue of objective function: 1\n":                         "lp_solve",
		"Ipopt: Optimal Solution Found\n\nOptions\n3\n1\n1\n0\n":     "for AMPL",
		"\\ a model\nMaximize\n x\nEnd\n":                            "a model, and not a solution",
		"NAME a\nROWS\n N o\n":                                       "a model, and not a solution",
		"max 1\n":                                                    `line 1: the model has no variable "max"`,
		filetest.Zip(t, "a.sol", "var_binary 1\n"):                   `"a.sol": line 1: the model has no variable`,
	} {
		if _, err := solution.Read(strings.NewReader(text), named("x")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
