package model

import (
	"slices"
	"strconv"

	"github.com/parabolic/parabolic/instances"
)

// The frame and presolve drop, add and scale rows, but a row that stays keeps its name. So a row is
// traced by a name that holds its index.

// rowLabel returns the name that stands for the user's row i. No variable, whose rows are named after it, has it.
func rowLabel(i int) string { return "\x00" + strconv.Itoa(i) }

// withLabelledRows returns a problem whose rows are named by their index. Indicator rows, which turn into
// several others, keep theirs.
func withLabelledRows(p instances.Problem) *instances.Problem {
	p.Rows = slices.Clone(p.Rows)
	for i := range p.Rows {
		if p.Rows[i].If == nil {
			p.Rows[i].Name = rowLabel(i)
		}
	}
	return &p
}

// A rowOrigin says that the body of a presolved row is that of the user's row, divided by unit.
// The zero value is for a row that stands for none.
type rowOrigin struct {
	row  int
	unit float64
}

func (p *Presolved) findRowOrigins() []rowOrigin {
	units := map[string]float64{}
	for i, r := range p.Frame.Problem.Rows {
		units[r.Name] = p.Frame.RowUnit(i)
	}
	byLabel := map[string]rowOrigin{}
	for i := range p.Model.Problem.Rows {
		byLabel[rowLabel(i)] = rowOrigin{i, units[rowLabel(i)]}
	}
	origins := make([]rowOrigin, len(p.Problem.Rows))
	for k, r := range p.Problem.Rows {
		origins[k] = byLabel[r.Name]
	}
	return origins
}

// UserMultipliers turns the multipliers of a relaxation into the rates at which its bound changes with the sides
// of the model's rows. It needs a frame that has kept the variables, and returns nil for nil.
func (p *Presolved) UserMultipliers(multipliers []float64) []float64 {
	if multipliers == nil {
		return nil
	}
	rates := make([]float64, len(p.Model.Problem.Rows))
	for k, origin := range p.rowOrigins() {
		if origin.unit > 0 {
			rates[origin.row] = p.Model.InOwnSense(-multipliers[k] / origin.unit)
		}
	}
	return rates
}
