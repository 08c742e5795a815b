package lifted_test

import (
	"math"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/lp"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/bounding"
	"github.com/parabolic/parabolic/relax/internal/lifted"
)

// noIncumbent is a search that has found nothing, and finds nothing.
type noIncumbent struct{}

func (noIncumbent) Cutoff() float64   { return math.Inf(1) }
func (noIncumbent) Offer([]float64)   {}
func (noIncumbent) Suggest([]float64) {}
func (noIncumbent) Raise(float64)     {}
func (noIncumbent) Starving() bool    { return false }

func parse(t *testing.T, text string) *instances.Problem {
	t.Helper()
	p, err := lp.Read(strings.NewReader(strings.ReplaceAll(text, "; ", "\n") + "\nEnd\n"))
	if err != nil {
		t.Fatal(err)
	}
	return p.Normalized()
}

func request(d *node.Domain) bounding.Request {
	return bounding.Request{Domain: d, Bound: math.Inf(-1), Search: noIncumbent{}, Effort: 1e8}
}

// Each model's root bound reaches its optimum only through the technique that it is named for.
func TestRootBounds(t *testing.T) {
	tests := []struct {
		name, model string
		want        float64
		hessians    [][]instances.Product
	}{
		{"McCormick", "Minimize; [ 2 x * y ] / 2 - x; Bounds; -1 <= x <= 2; -3 <= y <= 1", -8, nil},
		{"convex block", "Minimize; [ 2 x^2 + 2 x * y + 2 y^2 ] / 2 - 3 x; Bounds; x free; y free", -3, nil},
		{"chords of an integer", "Minimize; [ 2 k^2 ] / 2 - 5 k; Bounds; k <= 9; General; k", -6, nil},
		{"cone", "Minimize; t; Subject To; [ x^2 + y^2 - t^2 ] <= 0; 3 x + 4 y >= 25", 5, nil},
		{"hyperbola", "Minimize; x + 4 y; Subject To; [ x * y ] >= 9", 12, nil},
		{"cone without squares", "Minimize; x - 4 u + b; Subject To; [ b * u + x * u - b * x ] <= 0; u - b <= 0; Bounds; b = 1", 0, nil},
		{"perspective", "Minimize; [ 2 x^2 ] / 2 - 4 x + 3 b; Subject To; x - 9 b <= 0; Binary; b", -1, nil},
		{"row times variable", "Minimize; [ - 2 p * y - 2 q * y ] / 2 + 0.75 y; Subject To; p + q = 1; Bounds; p <= 1; q <= 1; y <= 8", -2, nil},
		{"rounding", "Maximize; j + k; Subject To; 2 j + 2 k <= 7; General; j k", -3, nil},
		{"induced basis", "Minimize; [ 2 a * b + 2 b * c + 2 a * c ] / 2; Bounds; -1 <= a <= 1; -1 <= b <= 1; -1 <= c <= 1", -1.5,
			[][]instances.Product{{{Coef: 1}, {I: 1, J: 1, Coef: 1}, {I: 2, J: 2, Coef: 1}, {J: 1, Coef: 2}, {J: 2, Coef: 2}, {I: 1, J: 2, Coef: 2}}}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			p := parse(t, test.model)
			b := lifted.NewModel(p, test.hessians, 0).NewBounder(node.NewPropagator(p))
			if got := b.Bound(t.Context(), request(node.NewDomain(p))).Bound; got > test.want || got < test.want-1e-2 {
				t.Errorf("bound %.9g, want just below %g", got, test.want)
			}
		})
	}
}

func TestChildrenAgreeHoweverTheyAreReached(t *testing.T) {
	p := parse(t, "Minimize; [ 2 a * b + 2 b * c + 2 a * c ] / 2; Bounds; -1 <= a <= 1; -1 <= b <= 1; -1 <= c <= 1")
	model := lifted.NewModel(p, nil, 0)
	first, second := model.NewBounder(node.NewPropagator(p)), model.NewBounder(node.NewPropagator(p))
	root := first.Bound(t.Context(), request(node.NewDomain(p)))
	if math.Abs(root.Bound+3) > 1e-9 || len(root.Candidates) != 3 {
		t.Fatalf("root has the bound %g and the candidates %v, want −3 and all three", root.Bound, root.Candidates)
	}
	child := request(node.NewDomain(p))
	child.Domain.Lower[0], child.Depth, child.Warm = 1, 1, root.Warm
	probed := first.Probe(t.Context(), child.Domain)
	for _, got := range []float64{probed, first.Bound(t.Context(), child).Bound, second.Bound(t.Context(), child).Bound} {
		if got > -1 || got < -1-1e-9 {
			t.Errorf("child has the bound %.12g, want just below −1", got)
		}
	}
}
