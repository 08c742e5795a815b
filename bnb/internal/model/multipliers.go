package model

import (
	"math"
	"slices"
	"strconv"

	"github.com/parabolic/parabolic/bnb/internal/presolve"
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

// A rowOrigin says that the body of a row of the frame is that of the user's row, divided by unit.
type rowOrigin struct {
	row  int
	unit float64
}

// findRowOrigins returns the origin of each row that has a label.
func (p *Presolved) findRowOrigins() map[string]rowOrigin {
	units := map[string]float64{}
	for i, r := range p.Frame.Problem.Rows {
		units[r.Name] = p.Frame.RowUnit(i)
	}
	origins := map[string]rowOrigin{}
	for i := range p.Model.Problem.Rows {
		origins[rowLabel(i)] = rowOrigin{i, units[rowLabel(i)]}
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
	for k, multiplier := range multipliers {
		side := p.reduction.OriginOf(presolve.Side{Row: p.Problem.Rows[k].Name, Upper: multiplier > 0})
		// Raising an upper side lowers the minimum, and raising a lower one raises it.
		rate := math.Abs(multiplier)
		if side.Upper {
			rate = -rate
		}
		if origin := p.rowOrigins()[side.Row]; origin.unit > 0 {
			rates[origin.row] = p.Model.InOwnSense(rate / origin.unit)
		}
	}
	return rates
}
