package instances

import (
	"math"

	"github.com/parabolic/parabolic/internal/extended"
)

const (
	// spacing is the relative distance between a float64 and the next but one, at most.
	spacing = 0x1p-51
	// dustShare is the share of its own size below which a variable's tolerance stops shrinking with it.
	// Solvers leave such dust where they mean zero.
	dustShare = 0.1
)

// A play says how much a variable or a function changes, to first order, as the point moves.
type play struct {
	// size is the change if each continuous variable moves by its whole sⱼ. See [Tolerance].
	size float64
	// dust is the part of size that comes from variables that are near zero.
	dust float64
	// spacing is the change if each moves by the spacing of float64.
	spacing float64
}

// allows reports whether something with that play may be missed by an amount. unit is max(1, |side|).
func (j *Judge) allows(miss, unit float64, p play) bool {
	if j.tolerance.BySides {
		p.size = unit
	}
	allowed := max(j.tolerance.Share*min(unit, p.size), p.spacing)
	return miss <= allowed && finite(allowed)
}

// playOf returns the play of a variable at a value.
func (j *Judge) playOf(k int, value float64) play {
	v := &j.problem.Variables[k]
	if v.Integer {
		return play{}
	}
	width := v.Upper - v.Lower
	if v.Semi {
		width = max(v.Upper, 0) - min(v.Lower, 0)
	}
	size := min(max(math.Abs(value), dustShare*j.ownSizes()[k]), max(width, 0))
	return play{size: size, dust: max(0, size-math.Abs(value)), spacing: spacing * math.Abs(value)}
}

// playOfFunction returns the play of q − side at the hearing's point.
func (h *hearing) playOfFunction(q *Quadratic, side float64) (p play) {
	if h.plays == nil {
		h.computePlays()
	}
	for k, slope := range h.gradient.of(q, h.values) {
		p.size += math.Abs(slope) * h.plays[k].size
		p.dust += math.Abs(slope) * h.plays[k].dust
		p.spacing += math.Abs(slope) * h.plays[k].spacing
	}
	// Integers cannot move, and 0.1·a + 0.2·b = 0.3 has to hold at a = b = 1 all the same.
	p.spacing += extended.DecimalError * h.roundedTerms(q, side, p.size == 0)
	return p
}

// playOfRow is the play of a row at one of its sides. Dust does not make up for a side that is not zero,
// as it would for x·y = 1e-14 at x = 2 and y = 0.
func (h *hearing) playOfRow(r *Row, side float64) play {
	p := h.playOfFunction(&r.Body, side)
	if distance := math.Abs(side - r.Body.Constant); distance > 0 {
		p.size -= max(0, p.dust-distance)
	}
	return p
}

func (h *hearing) computePlays() {
	h.plays = make([]play, len(h.values))
	h.gradient.slopes = make([]extended.Number, len(h.values))
	for k, v := range h.problem.Variables {
		if v.Definition != nil {
			h.plays[k] = h.playOfFunction(v.Definition, 0)
		} else {
			h.plays[k] = h.playOf(k, h.x[k])
		}
	}
}

// roundedTerms sums the sizes of the terms of q − side that cannot move, and whose numbers float64 has rounded.
// The side and the constant count if there is such a term, or if nothing can move.
func (h *hearing) roundedTerms(q *Quadratic, side float64, rigid bool) (sum float64) {
	add := func(coef, value float64) {
		if extended.LooksRounded(coef) {
			sum += math.Abs(coef * value)
		}
	}
	for _, t := range q.Linear {
		if h.plays[t.Var].size == 0 {
			add(t.Coef, h.values[t.Var].Hi)
		}
	}
	for _, t := range q.Products {
		if h.plays[t.I].size == 0 && h.plays[t.J].size == 0 {
			add(t.Coef, h.values[t.I].Hi*h.values[t.J].Hi)
		}
	}
	if rigid || sum > 0 {
		add(side, 1)
		add(q.Constant, 1)
	}
	return sum
}

// A gradient is the workspace in which the slopes of one function after another are added up.
type gradient struct {
	// slopes has an entry for each variable, and is zero between calls.
	slopes    []extended.Number
	variables []int
}

// of yields each variable in which q has a slope at x, with that slope. The caller takes them all.
func (g *gradient) of(q *Quadratic, x []extended.Number) func(yield func(int, float64) bool) {
	return func(yield func(int, float64) bool) {
		g.variables = g.variables[:0]
		for _, t := range q.Linear {
			g.add(t.Var, extended.Of(t.Coef))
		}
		for _, t := range q.Products {
			g.add(t.I, x[t.J].Scale(t.Coef))
			g.add(t.J, x[t.I].Scale(t.Coef))
		}
		for _, k := range g.variables {
			slope := g.slopes[k].Hi
			g.slopes[k] = extended.Number{}
			if slope != 0 && !yield(k, slope) {
				return
			}
		}
	}
}

func (g *gradient) add(k int, slope extended.Number) {
	if g.slopes[k].Hi == 0 {
		g.variables = append(g.variables, k)
	}
	g.slopes[k] = g.slopes[k].Add(slope)
}
