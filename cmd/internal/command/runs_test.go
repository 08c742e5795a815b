package command

import (
	"bufio"
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/lp"
	"github.com/parabolic/parabolic/internal/testmodels"
)

func writtenModel(t *testing.T, p *instances.Problem) string {
	t.Helper()
	var text bytes.Buffer
	if err := lp.Write(&text, p); err != nil {
		t.Fatal(err)
	}
	return written(t, t.TempDir(), "model.lp", text.String())
}

func TestKilledAndResumedReachesTheOptimum(t *testing.T) {
	items := 55
	if testing.Short() {
		items = 35 // under the race detector, this takes as long
	}
	model := writtenModel(t, testmodels.Knapsacks(items))
	dir := t.TempDir()
	saved := filepath.Join(dir, "run.ckpt")
	best := filepath.Join(dir, "best.sol")
	args := []string{model, "-checkpoint", saved, "-checkpoint-every", "5ms", "-o", best}
	runJSON(t.Context(), t, append(args, "-node-limit", "1")...)
	args = append(args, "-resume", saved)
	random := rand.New(rand.NewPCG(1, 1))
	for range 8 {
		process := asProcess(t, append(args, "-threads", []string{"1", "3"}[random.IntN(2)])...)
		if err := process.Start(); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Duration(random.IntN(120)) * time.Millisecond)
		_ = process.Process.Kill() // it may have finished
		_ = process.Wait()
		checkPrints(t, []string{"check", model, best}, 0, "Feasible   yes")
	}
	resumed := runJSON(t.Context(), t, args...)
	unbroken := runJSON(t.Context(), t, model)
	if resumed.Status != "optimal" || math.Abs(*resumed.Objective-*unbroken.Objective) > 1e-4**unbroken.Objective {
		t.Errorf("%s with %g, and %g without a break", resumed.Status, *resumed.Objective, *unbroken.Objective)
	}
}

func TestALoggedPointSurvivesAKill(t *testing.T) {
	model := hardModel(t)
	best := filepath.Join(t.TempDir(), "best.sol")
	process := asProcess(t, model, "-o", best)
	log, err := process.StderrPipe()
	if err != nil || process.Start() != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(log); lines.Scan() && !strings.HasPrefix(lines.Text(), "*"); {
		continue
	}
	if err := process.Process.Kill(); err != nil || process.Wait() == nil {
		t.Fatal("the process was not killed:", err)
	}
	checkPrints(t, []string{"check", model, best}, 0, "Feasible   yes")
}

func TestTimeLimitHoldsWhileInputIsAwaited(t *testing.T) {
	in, open, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer open.Close()
	var out strings.Builder
	code := Bnb().Run(t.Context(), []string{"-json", "-time-limit", "0.01", "-"}, Streams{in, &out, &out})
	if code != 0 || !strings.Contains(out.String(), `"time_limit"`) {
		t.Errorf("exit %d\n%s", code, &out)
	}
}

func TestCheckpointErrors(t *testing.T) {
	dir := t.TempDir()
	saved := filepath.Join(dir, "a.ckpt")
	runJSON(t.Context(), t, paper, "-checkpoint", saved)
	checkPrints(t, []string{paper, "-resume", saved}, 0, "optimal", "checkpoint")
	checkPrints(t, []string{examples + "pooling.lp", "-resume", saved, "-checkpoint", saved}, 1, "of another model")
	checkPrints(t, []string{paper, "-resume", saved}, 0, "optimal")
	checkPrints(t, []string{paper, "-resume", written(t, dir, "cut.ckpt", contentOf(t, saved)[:150])}, 1,
		"cut.ckpt: the checkpoint is damaged")
	checkPrints(t, []string{paper, "-resume", paper}, 1, "it is no checkpoint")
	checkPrints(t, []string{paper, "-checkpoint", filepath.Join(dir, "absent", "a")}, 1, "cannot write")
	checkPrints(t, []string{paper, "-resume", saved, "-o", saved}, 2, "would overwrite an input")
}

func TestMemoryLimitIsAStatus(t *testing.T) {
	if r := runJSON(t.Context(), t, hardModel(t), "-memory-limit", "1KB"); r.Status != "memory_limit" {
		t.Errorf("got %s", r.Status)
	}
}

func TestExplain(t *testing.T) {
	model := written(t, t.TempDir(), "a.lp",
		"min\n x\nst\n area: [ x * y ] >= 7\n tiny: 1e-9 x + 1e4 z <= 5\n y <= 3\nbounds\n x <= 2\nend")
	checkPrints(t, []string{model, "-explain"}, 0,
		"without any one the rest can\n  row          area\n  row          #3\n  upper bound  x <= 2\n  lower bound  y >= 0\n")
	if r := runJSON(t.Context(), t, model, "-explain"); len(r.Conflict.Members) != 4 || r.Violation != nil {
		t.Errorf("%+v", r)
	}
	if r := runJSON(t.Context(), t, paper, "-explain"); r.Conflict != nil || *r.Violation.Amount > 1e-6 {
		t.Errorf("%+v", r)
	}
}
