package families

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/internal/testmodels"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

// A fixture is one family on a model in LP format, at the root. It calls columns by name:
// "x" for a variable, "x·y" for a product, and "c4" for any other.
type fixture struct {
	t      *testing.T
	model  *lifting.Model
	family cut.Family // nil if it does not apply
	host   cut.Host
	names  []string
}

// values has some columns by name. The others are 0.
type values map[string]float64

// newFixture reads a model that has "; " for its line breaks.
func newFixture(t *testing.T, id technique.ID, text string) *fixture {
	t.Helper()
	m := lifting.New(testmodels.Parse(t, text).Normalized(), nil)
	f := &fixture{t: t, model: m, family: prepareOnly(m, id)}
	f.host.Box = m.NewBox(node.NewDomain(m.Problem))
	for j := range m.Columns() {
		f.names = append(f.names, fmt.Sprint("c", j))
	}
	for j, v := range m.Problem.Variables {
		f.names[j] = v.Name
	}
	for _, p := range m.Products {
		f.names[p.Column] = f.names[p.I] + "·" + f.names[p.J]
	}
	return f
}

func (f *fixture) point(at values) []float64 {
	f.t.Helper()
	x := make([]float64, len(f.names))
	for name, value := range at {
		if !slices.Contains(f.names, name) {
			f.t.Fatalf("no column %s among %v", name, f.names)
		}
		x[slices.Index(f.names, name)] = value
	}
	return x
}

// wantCuts checks the rows that the family proposes at a point.
func (f *fixture) wantCuts(at values, want ...string) {
	f.t.Helper()
	f.family.Separate(&f.host, f.point(at))
	f.wantProposed(want...)
}

// wantProposed checks the rows that have been proposed since the last check.
func (f *fixture) wantProposed(want ...string) {
	f.t.Helper()
	var got []string
	for _, p := range f.host.Proposals {
		got = append(got, f.format(p.Cut))
	}
	f.host.Proposals = nil
	if !slices.Equal(got, want) {
		f.t.Errorf("got the cuts %q, want %q", got, want)
	}
}

func (f *fixture) wantNotToApply() {
	f.t.Helper()
	if f.family != nil {
		f.t.Error("the family applies")
	}
}

// format writes a cut's row on the current box, to six digits.
func (f *fixture) format(c cut.Cut) string {
	row := build(f.family, &f.host, c)
	var words []string
	for k, j := range row.Columns {
		words = append(words, fmt.Sprintf("%+.6g %s", row.Values[k], f.names[j]))
	}
	for _, side := range []struct {
		relation string
		value    float64
	}{{"≥", row.Lower}, {"≤", row.Upper}} {
		if !math.IsInf(side.value, 0) {
			words = append(words, fmt.Sprintf("%s %.6g", side.relation, math.Round(1e6*side.value)/1e6+0))
		}
	}
	return strings.Join(words, " ")
}
