package command

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

const (
	// farDisc has a radius of 20 around (300000, 5000000), and is multiplied out.
	farDisc = "min\n x\nst\n disc: -600000 x - 10000000 y + [ x^2 + y^2 ] <= -25089999999600\nend"
	// lateSquare minimises (x − 1700000000.25)² over [1700000001.25, 1700000009].
	lateSquare = "g3 1 1 0\n1 0 1\n0 1\n0 0\n0 1 0\n0 0\n0 0 0 0 0\n0 1\n0 0\n0 0 0\n" +
		"O0 0\no5\no0\nv0\nn-1700000000.25\nn2\nb\n0 1700000001.25 1700000009\nG0 1\n0 0\n"
	atMostOne = "max\n x\nst\n most: x + y <= 1\nend"
)

func TestCheckExplainsItsVerdict(t *testing.T) {
	const (
		small = "An amount below"
		large = "An amount above"
	)
	for _, c := range []struct {
		name, model, point, flag string
		code                     int
		line, reason             string
	}{
		{"on a far disc", farDisc, "x 300012\ny 5000016", "", 0, "Feasible   yes", ""},
		{"off a far disc", farDisc, "x 300600\ny 5000800", "", 1, "3.98e-08 (misses -25089999999600 by 1e+06)\n", small},
		{"a tiny product missed", "min\n h\nst\n water: [ h * oh ] = 1e-14\nend", "h 1e-7\noh 2e-7", "", 1, " 1e-14\n", small},
		{"a tiny product met", "min\n h\nst\n water: [ h * oh ] = 1e-14\nend", "h 1e-7\noh 1e-7", "", 0, "Feasible   yes", ""},
		{
			"integers", "min\n n\nst\n sum: 2 n = 50000001\ngen\n n\nend", "n 25000000", "", 1,
			"2e-08 (misses 50000001 by 1)\n", small,
		},
		{"huge terms", "min\n x\nst\n link: x - y = 0.001\nend", "x 1e15\ny 1e15", "", 0, " 0.001\n", large},
		{"the default", atMostOne, "x 1.0001", "", 1, " 0.0001\n", ""},
		{"a looser tolerance", atMostOne, "x 1.0001", "1e-3", 0, "all within the tolerance", ""},
		{"a tighter tolerance", atMostOne, "x 1.00000001", "1e-9", 1, " 1e-08\n", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			args := []string{"check", written(t, dir, "a.lp", c.model), written(t, dir, "a.sol", c.point)}
			if c.flag != "" {
				args = append(args, "-feasibility-tolerance", c.flag)
			}
			text := checkPrints(t, args, c.code, c.line)
			for _, reason := range []string{small, large} {
				if strings.Contains(text, reason) != (reason == c.reason) {
					t.Errorf("want the reason %q in\n%s", c.reason, text)
				}
			}
		})
	}
}

func TestCheckNamesTheSideOfARangeThatIsMissed(t *testing.T) {
	var b instances.Builder
	x := b.Free("x")
	b.Require("ring", x.Minus(instances.Const(1.7e9+0.25)).Squared().Between(4, 9))
	p := testmodels.Built(&b)
	for distance, want := range map[float64]string{1: " (misses 4 by 3)", 4: " (misses 9 by 7)"} {
		found := verdict{problem: p, x: []float64{1.7e9 + 0.25 + distance}}
		if got := found.missOf(p.Violations(found.x)[0]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEveryObjectiveIsThatOfTheModelAsWritten(t *testing.T) {
	dir := t.TempDir()
	model := written(t, dir, "late.nl", lateSquare)
	start := written(t, dir, "start.sol", "v0 1700000001.25")
	if out := decoded[jsonCheck](t, "check", model, start); *out.Objective != 1 {
		t.Errorf("check gives %v, want 1", *out.Objective)
	}
	best := filepath.Join(dir, "best.sol")
	for _, verb := range [][]string{nil, {"penalize"}} {
		out := decoded[struct {
			Objective float64
			Solution  map[string]float64
		}](t, append(verb, model, "-start", start, "-o", best, "-time-limit", "5")...)
		miss := out.Solution["v0"] - 1700000000.25
		if want := miss * miss; out.Objective != want {
			t.Errorf("%v gives %v at %v, want %v", verb, out.Objective, out.Solution, want)
		}
		checkHasObjective(t, best, out.Objective)
	}
}

func checkHasObjective(t *testing.T, path string, want float64) {
	t.Helper()
	if content := contentOf(t, path); !strings.HasPrefix(content, fmt.Sprintf("# Objective value = %v\n", want)) {
		t.Errorf("want the objective %v in\n%s", want, content)
	}
}

func TestAMonitorAnswersByTheJudge(t *testing.T) {
	var b instances.Builder
	x := b.Free("x")
	y := b.Free("y")
	b.Minimize(x.Minus(instances.Const(1.7e9 + 0.25)).Squared())
	b.Require("most", y.AtMost(1))
	m := &monitor{run: newRun(Streams{}), problem: testmodels.Built(&b), x: []float64{1.7e9 + 2.25, 1.0001}}
	m.run.options.FeasibilityTolerance = 1e-3
	m.run.useJudge(m.problem)
	if r := m.answer(t.Context()); r.Objective != 4 || r.Violation.Name != "most" || !r.Violation.Tolerated() {
		t.Errorf("the objective is %v, with %+v", r.Objective, r.Violation)
	}
}

func TestTheToleranceIsValidated(t *testing.T) {
	const want = "want a number from 1e-12 to 0.01"
	for _, value := range []string{"0", "-1e-6", "9e-13", "0.011", "nan", "inf", "tight"} {
		for _, args := range [][]string{{paper}, {"penalize", paper}, {"check", paper, "a.sol"}} {
			checkPrints(t, append(args, "-feasibility-tolerance", value), 2, "feasibility-tolerance", want)
		}
	}
	model := written(t, t.TempDir(), "two.nl", twoObjectives)
	checkPrints(t, []string{model, "-AMPL", "feasibility_tolerance=1"}, 1, want)
	for _, value := range []string{"1e-12", "0.01"} {
		checkPrints(t, []string{model, "-AMPL", "feasibility_tolerance=" + value}, 0, "optimal")
	}
	checkPrints(t, []string{"-="}, 0, "feasibility_tolerance ", "objno ")
}

func TestASolveJudgesByTheFlag(t *testing.T) {
	dir := t.TempDir()
	args := []string{written(t, dir, "a.lp", atMostOne), "-start", written(t, dir, "a.sol", "x 1.0001\ny 0"), "-threads", "1"}
	for tolerance, want := range map[string]float64{"1e-3": 1.0001, "1e-6": 1} {
		r := runJSON(t.Context(), t, append(args, "-feasibility-tolerance", tolerance)...)
		if math.Abs(*r.Objective-want) > 2e-6 {
			t.Errorf("with %s the objective is %v, want %v", tolerance, *r.Objective, want)
		}
	}
}

func TestACheckpointKeepsItsToleranceAndSaysSo(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "a.ckpt")
	runJSON(t.Context(), t, paper, "-checkpoint", saved, "-feasibility-tolerance", "1e-8")
	const first = root + "bnb/testdata/logic.lp"
	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{paper, "-resume", saved, "-feasibility-tolerance", "1e-8"}, ""},
		{[]string{paper, "-resume", saved, "-checkpoint", saved}, "1e-08, with which it was pruned, in place of 1e-06\n"},
		{
			[]string{paper, "-resume", saved, "-feasibility-tolerance", "1e-3"},
			"1e-08, with which it was pruned, in place of 0.001\n",
		},
		{
			[]string{first, "-resume", first + ".v1", "-node-limit", "1"},
			"of release 0.1.0, with which it was pruned: 1e-06 times max(1, |side|)\n",
		},
	} {
		if c.want != "" {
			c.want = "Warning: the checkpoint keeps the feasibility tolerance " + c.want
		}
		if code, _, stderr := run(t.Context(), append(c.args, "-quiet")...); code != 0 || stderr != c.want {
			t.Errorf("%v: exit %d with %q, want %q", c.args, code, stderr, c.want)
		}
	}
}
