package command

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

func TestPenalize(t *testing.T) {
	dir := t.TempDir()
	middle := written(t, dir, "middle.sol", "x1 0\nx2 0\nx3 0\nx4 0.5\nx5 0.5\n")
	best := filepath.Join(dir, "best.sol")
	text := checkPrints(t, []string{"penalize", paper, "-eta", "1", "-basis", "sdp", "-start", middle, "-o", best}, 0,
		"0.0384      -6.3385        no   -0.2308    0.4533   -0.6968    1.0000    0.0495", "The last point is feasible")
	if strings.Contains(text, "optimal") || !strings.Contains(contentOf(t, best), "x4 1\n") {
		t.Errorf("it printed\n%s\nand wrote\n%s", text, contentOf(t, best))
	}
	checkPrints(t, []string{"penalize", paper, "-eta", "0.1", "-rounds", "2", "-o", best}, 0,
		"not feasible, and neither was any other", "is not written")
	partial := decoded[jsonPenalize](t, "penalize", paper, "-start", written(t, dir, "part.sol", "x4 1"))
	if partial.Status != "feasible" || *partial.Objective > -6.383 || len(partial.Solution) != 5 || len(partial.Rounds) < 2 {
		t.Errorf("%+v", partial)
	}
	stopped := decoded[jsonPenalize](t, "penalize", paper, "-time-limit", "1ns")
	if stopped.Solution != nil || !strings.Contains(stopped.Detail, "time limit") {
		t.Errorf("%+v", stopped)
	}
	checkPrints(t, []string{"penalize", paper, "-eta", "0"}, 2, "want a positive number")
}

func TestPenalizeMendsANearMissAndKeepsTheBest(t *testing.T) {
	var b instances.Builder
	x := b.Continuous("x", 0, 9)
	y := b.Continuous("y", 0, 9)
	on := b.Binary("on")
	b.Maximize(x)
	b.Require("circle", x.Squared().Plus(y.Squared(), on).Equals(26))
	p := testmodels.Built(&b)
	best := &bestPoint{problem: p, plain: p.Plain(), judge: instances.NewJudge(p, instances.Tolerance{Share: 1e-12})}
	for _, c := range []struct {
		point     []float64
		feasible  bool
		objective float64
	}{
		{nil, false, 0},
		{[]float64{3, 4.1, 1}, false, 0},
		{[]float64{3, 4, 0.99}, false, 0},
		{[]float64{3, 4.00001, 1 - 1e-8}, true, 3},
		{[]float64{5.00001, -1e-9, 1}, true, 5},
		{[]float64{4, 3, 1}, true, 5},
	} {
		got := best.offer(t.Context(), c.point)
		if best.judge.Feasible(got) != c.feasible || (got != nil) != c.feasible || math.Abs(best.objective-c.objective) > 1e-4 {
			t.Errorf("%v becomes %v, and the best objective %v", c.point, got, best.objective)
		}
	}
}

func TestPenalizeMeetsATightTolerance(t *testing.T) {
	best := filepath.Join(t.TempDir(), "best.sol")
	out := decoded[jsonPenalize](t, "penalize", paper, "-feasibility-tolerance", "1e-12", "-o", best)
	if out.Status != "feasible" || *out.Objective > -6.383 {
		t.Fatalf("%+v", out)
	}
	checkPrints(t, []string{"check", paper, best, "-feasibility-tolerance", "1e-12"}, 0, "Feasible   yes")
}
