package modelfile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
)

func TestQPLIBFilesMatchTheirLPTwins(t *testing.T) {
	const shared = "../../../shared"
	paths, _ := filepath.Glob(shared + "/formats/qplib/*.qplib")
	if len(paths) == 0 {
		t.Skip("there are no shared files")
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".qplib")
		t.Run(name, func(t *testing.T) {
			p, err := Open(path)
			if err != nil {
				t.Fatal(err)
			}
			twin, err := Open(shared + "/bench/qplib/" + strings.TrimSuffix(name, "-older-dialect") + ".lp.gz")
			if err != nil {
				t.Fatal(err)
			}
			if len(p.Warnings) > 0 {
				t.Errorf("there are warnings: %q", p.Warnings)
			}
			if p.Maximize != twin.Maximize || len(p.Variables) != len(twin.Variables) {
				t.Fatal("the senses or sizes differ")
			}
			got, want := fingerprint(p), fingerprint(twin)
			if !slices.EqualFunc(got, want, areClose) {
				t.Errorf("the models differ:\n%.200v\n%.200v", fmt.Sprint(got), fmt.Sprint(want))
			}
		})
	}
}

func areClose(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-9*max(1, math.Abs(a)) }

// fingerprint lists the variables' bounds and types by name, and then the objective and the sorted
// slacks of all sides at a random point. It does not depend on the order of variables or rows.
func fingerprint(p *instances.Problem) []float64 {
	order := make([]int, len(p.Variables))
	for j := range order {
		order[j] = j
	}
	slices.SortFunc(order, func(a, b int) int { return strings.Compare(p.Variables[a].Name[1:], p.Variables[b].Name[1:]) })
	var values, slacks []float64
	rng := rand.New(rand.NewPCG(1, 2))
	x := make([]float64, len(order))
	for _, j := range order {
		v := p.Variables[j]
		x[j] = rng.Float64()
		values = append(values, v.Lower, v.Upper, map[bool]float64{true: 1}[v.Integer])
	}
	for _, r := range p.Rows {
		slacks = append(slacks, r.Body.Value(x)-r.Lower, r.Upper-r.Body.Value(x))
	}
	slacks = slices.DeleteFunc(slacks, func(slack float64) bool { return math.IsInf(slack, 0) })
	slices.Sort(slacks)
	return slices.Concat(values, []float64{p.Objective.Value(x)}, slacks)
}
