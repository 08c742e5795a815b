package families

import (
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

// lazyExcess is how many times the variables a model's linear inequalities must number to be left
// out of the LP until they are violated. Most of so many are slack at any vertex.
const lazyExcess = 2

// lazyRows are linear inequalities of the problem that enter the LP only as cuts.
type lazyRows struct{ rows []lifting.Row }

// Lift takes the inequalities out of the model, unless the LP might be unbounded without them.
func (f *lazyRows) Lift(m *lifting.Model) {
	var inequalities, others []lifting.Row
	for _, row := range m.Rows {
		if isLinearInequality(m, row.Origin) {
			inequalities = append(inequalities, row)
		} else {
			others = append(others, row)
		}
	}
	variables := m.Problem.Variables
	if len(inequalities) > lazyExcess*len(variables) && !slices.ContainsFunc(variables, lifting.Unbounded) {
		f.rows = inequalities
		m.Rows = others
	}
}

func isLinearInequality(m *lifting.Model, origin int32) bool {
	rows := m.Problem.Rows
	return origin != lifting.None && len(rows[origin].Body.Products) == 0 && rows[origin].Lower < rows[origin].Upper
}

func (f *lazyRows) Prepare(*lifting.Model) bool { return len(f.rows) > 0 }

func (f *lazyRows) Separate(h *cut.Host, x []float64) {
	for k := range f.rows {
		h.ProposeIfViolated(cut.Cut{Source: int32(k)}, &f.rows[k].Row, x)
	}
}

func (f *lazyRows) Build(_ *cut.Host, c cut.Cut, row *simplex.Row) {
	cut.Copy(row, &f.rows[c.Source].Row)
}

func (f *lazyRows) Origin(c cut.Cut) int32 { return f.rows[c.Source].Origin }
