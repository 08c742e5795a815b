package command

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances/modelfile"
)

func TestRelax(t *testing.T) {
	all := decoded[jsonRelax](t, "relax", paper).Relaxations
	for _, line := range all {
		inner := line.Name == "dd" || line.Name == "sdd"
		wrongKind := line.IsBound == inner || (line.Bound == nil) != inner
		if wrongKind || line.Value == nil || line.Variables == 0 || line.UsesImplied {
			t.Errorf("%+v", line)
		}
	}
	one := decoded[jsonRelax](t, "relax", paper, "-relaxation", "socp").Relaxations
	if len(all) != 8 || len(one) != 1 || math.Abs(*one[0].Bound+8.95904) > 1e-5 {
		t.Errorf("%d relaxations, and for one: %+v", len(all), one)
	}
	checkPrints(t, []string{"relax", paper}, 0,
		"lower bound", "-6.438666", "-11.5 ", "(-2)", "not a bound", "objective below -6.438666.")
	checkPrints(t, []string{"relax", hardModel(t), "-time-limit", "0.01", "-relaxation", "sdp"}, 0,
		"skipped: it would take more than 10ms")
	checkPrints(t, []string{"relax", written(t, t.TempDir(), "none.lp", "min\n x\nst\n [ x^2 ] <= -1\nend")}, 0,
		"infeasible, and so is the model")
	checkPrints(t, []string{"relax", paper, "-relaxation", "lp"}, 2, "want one of sdp, ")
	checkPrints(t, []string{"relax", paper, "-eta", "1"}, 2, "-eta", "bnb relax -h")
}

func TestRelaxUsesImpliedBounds(t *testing.T) {
	const free = "\nbounds\n x free\n y free\nend"
	tests := []struct {
		name, model, implied string
		optimum              float64
	}{
		{"one row", "max\n [ 2 x * y ] / 2\nst\n x + y <= 10\nend", "x from 0 to 10", 25},
		{"a chain of rows", "min\n [ -2 x^2 ] / 2\nst\n x - y <= 1\n y - 2 z <= 0\n z <= 1\nend", "x from 0 to 3", -9},
		{"far bounds", "max\n [ 2 x * y ] / 2\nst\n x + y <= 10\nbounds\n x <= 1e12\n y <= 1e12\nend", "y from 0 to 10", 25},
		{
			"linear rows together",
			"max\n [ 2 x * y ] / 2\nst\n x + y <= 2\n x - y <= 2\n y - x <= 2\n x + y >= -2" + free,
			"y from -2 to 2", 1,
		},
		{"a row with a product", "max\n [ 2 x^2 ] / 2\nst\n [ x * y ] <= 6\nbounds\n 2 <= y <= 3\nend", "x from 0 to 3", 9},
		{
			"a semi-continuous factor",
			"max\n [ 2 x * y ] / 2\nst\n x + y <= 10\nbounds\n 6 <= x <= 8\nsemi-continuous\n x\nend",
			"y from 0 to 10", 24,
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			path := written(t, t.TempDir(), "model.lp", test.model)
			if proved := checkRelaxations(t, path, test.optimum); proved != 6 {
				t.Errorf("%d relaxations prove a bound", proved)
			}
			text := checkPrints(t, []string{"relax", path}, 0, "with implied bounds\n")
			if !strings.Contains(strings.Join(strings.Fields(text), " "), test.implied+" ") {
				t.Errorf("want %q in\n%s", test.implied, text)
			}
		})
	}
}

func TestRelaxSaysWhyItHasNoBound(t *testing.T) {
	const free = "\nbounds\n x free\n y free\nend"
	for model, want := range map[string][]string{
		"max\n w + [ 2 x * y ] / 2\nst\n x <= 3\nend": {
			"unbounded, though the model may not be", "tighter bounds:\n  y                from 0 to +inf\n\n",
		},
		"max\n w + [ 2 x^2 ] / 2\nst\n x <= 3\nend": {
			"tighter bounds:\n  w                from 0 to +inf\n\n",
		},
		"min\n x\nst\n [ x^2 + 2 x * y + y^2 ] <= -1" + free: {
			"with implied bounds; infeasible, and so is the model",
		},
		"min\n x\nst\n [ x * y ] <= 1\n [ x * y ] >= 2" + free: {
			"its multipliers do not prove that", "  x                from -inf to +inf\n",
		},
	} {
		checkPrints(t, []string{"relax", written(t, t.TempDir(), "model.lp", model), "-relaxation", "sdp"}, 0, want...)
	}
}

func TestRelaxBoundsTheExamples(t *testing.T) {
	for _, name := range []string{"maxcut", "paper", "pooling", "portfolio"} {
		path := examples + name + ".lp"
		if proved := checkRelaxations(t, path, *decoded[jsonResult](t, path, "-threads", "1").Objective); proved != 6 {
			t.Errorf("%s: %d relaxations prove a bound", path, proved)
		}
	}
	pooling := decoded[jsonRelax](t, "relax", root+"instances/examples/pooling.lp")
	if len(pooling.Implied) != 6 || len(pooling.Missing) != 0 || !pooling.Relaxations[0].UsesImplied {
		t.Errorf("%+v", pooling)
	}
}

func TestRelaxKeepsKnownOptima(t *testing.T) {
	const folder = root + "../shared/cases/"
	expected, err := os.ReadFile(folder + "expected.tsv")
	if err != nil {
		t.Skip(err)
	}
	proved := 0
	for line := range strings.Lines(string(expected)) {
		fields := strings.Fields(line)
		if len(fields) == 3 && fields[1] == "optimal" {
			optimum, _ := strconv.ParseFloat(fields[2], 64)
			proved += checkRelaxations(t, folder+fields[0], optimum)
		}
	}
	if proved == 0 {
		t.Error("no bound is proved")
	}
}

// checkRelaxations fails if a relaxation cuts the optimum off, or has no bound and no variable to
// blame. It returns the number of bounds.
func checkRelaxations(t *testing.T, path string, optimum float64) (proved int) {
	t.Helper()
	model, err := modelfile.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	result := decoded[jsonRelax](t, "relax", path)
	for _, line := range result.Relaxations {
		if line.Bound == nil {
			if line.IsBound && len(result.Missing) == 0 {
				t.Errorf("%s: no bound, and no variable that lacks one: %+v", path, line)
			}
			continue
		}
		proved++
		if isStronger(model, *line.Bound, optimum) && math.Abs(*line.Bound-optimum) > 1e-7*max(1, math.Abs(optimum)) {
			t.Errorf("%s: the bound %v of %s cuts off %v", path, *line.Bound, line.Name, optimum)
		}
	}
	return proved
}

func TestBoundsAreRoundedOutwards(t *testing.T) {
	for value, want := range map[float64][2]string{
		0:              {"0", "0"},
		12345678:       {"1.234567e+07", "1.234568e+07"},
		-0.99999996:    {"-1", "-0.9999999"},
		520.00004:      {"520", "520.0001"},
		-11.5000000001: {"-11.5", "-11.5"},
	} {
		if got := [2]string{outwards(value, false), outwards(value, true)}; got != want {
			t.Errorf("%v is rounded down and up to %v, want %v", value, got, want)
		}
	}
}
