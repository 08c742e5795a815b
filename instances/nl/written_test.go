package nl

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/filetest"
)

func mustRead(t testing.TB, text string) *instances.Problem {
	t.Helper()
	p, err := Read(strings.NewReader(text))
	if err != nil {
		t.Fatalf("%.300q: %v", text, err)
	}
	return p
}

// objectiveFile returns a model of free variables. Commas separate the lines of its segments V and O.
func objectiveFile(variables, defined int, lines string) string {
	header := fmt.Sprintf("g3 1 1 0,%d 0 1,0 1,0 0,0 %[1]d 0,0 0,0 0 0 0 0,0 0,0 0,0 0 %d,", variables, defined)
	return strings.ReplaceAll(header+lines+",b,"+strings.Repeat("3,", variables), ",", "\n")
}

func TestWrittenFormHasThirtyDigits(t *testing.T) {
	g := generator{Rand: rand.New(rand.NewPCG(3, 3))}
	for range 1500 {
		text, functions := g.file()
		p := mustRead(t, text)
		w := p.AsWritten()
		keepsVariables := reflect.DeepEqual(w.Variables[:len(p.Variables)], p.Variables)
		if err := w.Validate(); err != nil || w.AsWritten() != w || !keepsVariables {
			t.Fatalf("%q gives %v, %v", text, w, err)
		}
		values := filetest.ExactValues(w, g.x)
		for k, q := range []instances.Quadratic{w.Rows[0].Body, w.Rows[1].Body, w.Objective} {
			miss := new(big.Rat).Sub(filetest.ExactValue(q, values), functions[k].value)
			if miss.Abs(miss).Cmp(new(big.Rat).Mul(functions[k].size, new(big.Rat).SetFloat64(1e-30))) > 0 {
				t.Fatalf("function %d of %q is off by %s at %v", k, text, miss.FloatString(40), g.x)
			}
		}
	}
}

func TestWrittenFormKeepsWhatCancels(t *testing.T) {
	for _, c := range []struct {
		lines   string
		x, want float64
	}{
		{"o54,3,n1.7e9,n0.1,n-1.7e9", 0, 0.1},
		{"o2,n0.1,o0,v0,n-1.7e9", 1.7e9 + 1, 0.1},
		{"o2,o0,v0,n-1.7e9,n0.1", 1.7e9 + 1, 0.1},
		{"o0,o3,v0,n3,n-1e9", 3e9 + 3, 1},
		{"o77,o54,3,v0,n-1.7e9,n-0.1", 1.7e9, 0.010000000000000002},
		{"o1,o5,n1700000001,n2,o77,v0", 1.7e9, 3400000001},
		{"o1,o2,n3e9,o5,n3,n-1,v0", 1e9 - 1, 1},
		{"o0,o15,o1,n-0.1,n1.7e9,v0", -1.7e9, 0.1},
		{"o5,o2,n0.0009765625,v0,n256", 1024, 1},
	} {
		w := mustRead(t, objectiveFile(1, 0, "O0 0,"+c.lines)).AsWritten()
		if got, _ := filetest.ExactValue(w.Objective, filetest.ExactValues(w, []float64{c.x})).Float64(); got != c.want {
			t.Errorf("%s is %v at %v, want %v", c.lines, got, c.x, c.want)
		}
	}
}

func TestHelpersAreSharedAndOnlyMadeWhereNeeded(t *testing.T) {
	for lines, want := range map[string]int{
		"O0 0,o54,4,o2,n0.1,o2,v0,v1,o16,o77,v2,n0.3,o2,v1,n7": 0,
		"O0 0,o0,o2,n0.1,v0,o2,n0.2,v0":                        0,
		"O0 0,o0,o2,o2,n0.1,o2,v0,v1,v2,o5,v0,n7":              0,
		"O0 0,o3,o2,v0,v1,o54,3,v2,n2,o16,v2":                  0,
		"O0 0,o0,o77,o0,v0,v1,o2,v2,o0,v1,v0":                  1,
		"O0 0,o2,o0,v0,v1,o1,v0,v1":                            2,
		"V3 2 0,0 1,1 1,n0,O0 0,o0,v3,o77,o0,v0,v1":            1,
		"V3 2 0,0 1,1 1,n0,V4 0 0,o77,v3,O0 0,o2,v0,v1":        0,
	} {
		p := mustRead(t, objectiveFile(3, 2, lines))
		w := p.AsWritten()
		if got := len(w.Variables) - len(p.Variables); got != want || want == 0 && w != p {
			t.Errorf("%s has %d more helpers, want %d; it is the problem itself: %t", lines, got, want, w == p)
		}
	}
}

func TestChangedHelperMakesTheWrittenFormStale(t *testing.T) {
	p := mustRead(t, objectiveFile(1, 0, "O0 0,o5,o0,v0,n1,n3"))
	p.Variables[1].Definition.Constant = 5
	if w := p.AsWritten(); !reflect.DeepEqual(w.Objective, p.Objective) || len(w.Variables) != len(p.Variables) {
		t.Errorf("got %v", w)
	}
}

// leastSquares returns a dense regression as Pyomo writes it, and its value where all variables are 1.
func leastSquares(variables, residuals int) (text string, value float64) {
	rng := rand.New(rand.NewPCG(4, 4))
	var lines strings.Builder
	fmt.Fprintf(&lines, "O0 0,o54,%d", residuals)
	for range residuals {
		residual := rng.NormFloat64()
		fmt.Fprintf(&lines, ",o5,o54,%d,n%v", variables+1, residual)
		for j := range variables {
			coef := rng.NormFloat64()
			fmt.Fprintf(&lines, ",o2,n%v,v%d", coef, j)
			residual += coef
		}
		lines.WriteString(",n2")
		value += residual * residual
	}
	return objectiveFile(variables, 0, lines.String()), value
}

// objectiveAtOnes returns the objective where each of the file's variables is 1.
func objectiveAtOnes(p *instances.Problem) float64 {
	return instances.NewJudge(p, instances.Tolerance{}).Objective(slices.Repeat([]float64{1}, len(p.Variables)))
}

func TestLargeLeastSquaresIsNotMultipliedOut(t *testing.T) {
	const variables = 90
	const residuals = 1000
	text, want := leastSquares(variables, residuals)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	p := mustRead(t, text)
	runtime.ReadMemStats(&after)
	if p.AsWritten() != p || len(p.Variables) != variables+residuals || len(p.Objective.Products) != residuals {
		t.Errorf("there are %d variables and %d products", len(p.Variables), len(p.Objective.Products))
	}
	if got := objectiveAtOnes(p); math.Abs(got-want) > 1e-12*want {
		t.Errorf("the objective is %v, want %v", got, want)
	}
	if bytes := after.TotalAlloc - before.TotalAlloc; bytes > 20*uint64(len(text)) {
		t.Errorf("a file of %d bytes took %d", len(text), bytes)
	}
}

// chain returns a model whose objective is the last of many defined variables. Each is a variable of
// the file, plus an expression in the one before, %[1]d, and the one before that, %[2]d.
func chain(length int, expression string) string {
	var lines strings.Builder
	for k := range length {
		j := length + k
		fmt.Fprintf(&lines, "V%d 1 0,%d 1,", j, k)
		fmt.Fprintf(&lines, expression, j-1, j-2)
	}
	fmt.Fprintf(&lines, "O0 0,v%d", 2*length-1)
	return objectiveFile(length, length, lines.String())
}

func TestChainsOfDefinedVariablesAreNotCopied(t *testing.T) {
	const length = 20_000
	for expression, want := range map[string]float64{
		"o0,v%[1]d,o2,n0,v%[2]d,":      length + 1,
		"o2,n0.25,o0,v%[1]d,v%[2]d,":   2,
		"o2,n0.1875,o2,v%[1]d,v%[2]d,": 4.0 / 3,
	} {
		p := mustRead(t, chain(length, expression)).AsWritten()
		if got := objectiveAtOnes(p); math.Abs(got-want) > 1e-12 || len(p.Variables) > 3*length {
			t.Errorf("%s gives %v with %d variables, want %v", expression, got, len(p.Variables), want)
		}
	}
}

// parsed returns the expressions of a text, and the number of its variables.
func parsed(t *testing.T, text string) (*program, int) {
	r, err := newReader(text, "")
	if err != nil {
		t.Fatal(err)
	}
	for r.more() {
		r.readSegment()
	}
	return &r.parser.program, r.header.variables
}

func TestForecastNeverExceedsTheExpansion(t *testing.T) {
	const plenty = 1 << 30
	g := generator{Rand: rand.New(rand.NewPCG(5, 5))}
	for range 3000 {
		text, _ := g.file()
		p, variables := parsed(t, text)
		e := newExpander(p, variables, plenty)
		if !e.expandAll() || exceedsBudget(p, variables, plenty-e.budget) {
			t.Fatalf("%q takes %d terms, and more are forecast", text, plenty-e.budget)
		}
	}
}

func BenchmarkReadDenseLeastSquares(b *testing.B) {
	text, _ := leastSquares(100, 10_000)
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		mustRead(b, text)
	}
}

func BenchmarkReadChain(b *testing.B) {
	text := chain(100_000, "o2,n0.5,o0,v%[1]d,v%[2]d,")
	b.ReportAllocs()
	for b.Loop() {
		mustRead(b, text)
	}
}
