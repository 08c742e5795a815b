package bnb

import (
	"context"
	"fmt"
	"math"

	"github.com/parabolic/parabolic/relax"
)

const (
	// leastWidth is the relative width below which a continuous interval is not split:
	// relaxations cannot tell its ends apart.
	leastWidth = 1e-9
	// farthestSplit is how far out a half-line is followed. Products of larger values leave no
	// digits for the feasibility tolerance.
	farthestSplit = 1e12
)

// tooFewDigits is why a search stalls whose point is good in its frame, but not in the user's variables.
const tooFewDigits = "float64 has too few digits for a point that is as good as the bound"

// splittable reports whether splitting variable j at the current node can lead anywhere.
func (w *worker) splittable(j int) bool {
	lower, upper := w.domain.Lower[j], w.domain.Upper[j]
	switch {
	case math.IsInf(upper-lower, 0):
		return lower < farthestSplit && upper > -farthestSplit
	case w.problem.Variables[j].Integer:
		return lower < upper && lower+1 > lower
	}
	return upper-lower > leastWidth*max(1, math.Abs(lower), math.Abs(upper))
}

// collectCandidates lists the relaxation's candidates that can be split. It reports whether the
// relaxation is outdated: it had candidates, and the domain has since been narrowed past them all.
func (w *worker) collectCandidates() (outdated bool) {
	w.candidates = w.candidates[:0]
	narrowed := false
	for _, c := range w.relaxation.Candidates {
		product := c.With >= 0
		switch {
		case product && (w.domain.Fixed(c.Var) || w.domain.Fixed(c.With) || linked(w.domain, c.Var, c.With)),
			!product && w.leftBehind(c.Var, c.Value):
			narrowed = true
		case product:
			candidate := w.candidateAt(c.Var, c.Value, c.Violation)
			candidate.Product, candidate.With = true, c.With
			w.candidates = append(w.candidates, candidate)
		case w.splittable(c.Var):
			w.candidates = append(w.candidates, w.candidateAt(c.Var, c.Value, c.Violation))
		}
	}
	return narrowed && len(w.candidates) == 0
}

// leftBehind reports whether variable j's domain no longer holds a value of the relaxation.
func (w *worker) leftBehind(j int, value float64) bool {
	return w.domain.Fixed(j) || math.Abs(w.domain.Clamp(j, value)-value) > 1e-6*max(1, math.Abs(value))
}

func (w *worker) candidateAt(j int, value, violation float64) Candidate {
	return Candidate{
		Var: j, Integer: w.problem.Variables[j].Integer,
		Lower: w.domain.Lower[j], Upper: w.domain.Upper[j],
		Value: w.domain.Clamp(j, value), Violation: violation,
	}
}

// addLastResorts lists all that can be split at a node whose relaxation failed, or has no
// candidates and yet does not close it: the integers, or else the variables of products.
func (w *worker) addLastResorts() {
	for _, integer := range []bool{true, false} {
		for j, v := range w.problem.Variables {
			if v.Integer != integer || !integer && !w.inProduct[j] || !w.splittable(j) {
				continue
			}
			share := (w.domain.Upper[j] - w.domain.Lower[j]) / (v.Upper - v.Lower)
			if !(share > 0) {
				share = min(1, (w.domain.Upper[j]-w.domain.Lower[j])/max(1, math.Abs(w.point[j])))
			}
			w.candidates = append(w.candidates, w.candidateAt(j, w.point[j], share))
		}
		if len(w.candidates) > 0 {
			return
		}
	}
}

// giveUp drops a node that cannot be split, and keeps its bound in the reported one. It first tries the
// node's point, and the standard basis, which is the more accurate on a box of rounding errors.
func (w *worker) giveUp(ctx context.Context) report {
	for j := range w.point {
		w.point[j] = w.domain.Clamp(j, w.point[j])
	}
	sink{w}.Offer(w.point, "relaxation")
	if w.relaxation.Kind != relax.Standard {
		request := w.request(ctx, max(1, w.node.Depth), w.node.Bound, nil)
		request.Standard = true
		w.node.Bound = max(w.node.Bound, w.bounder.Bound(ctx, request).Bound)
	}
	if w.node.Bound >= w.cutoff.Load() {
		return w.close(relax.Standard.String(), w.node.Bound)
	}
	fixed := true
	why := stall{
		reason: "the relaxation cannot be solved accurately enough with the digits of float64",
		point:  w.resized(w.frame.Recover(w.reduction.Recover(w.point))),
	}
	for j, v := range w.problem.Variables {
		fixed = fixed && w.domain.Fixed(j)
		if math.IsInf(w.domain.Upper[j]-w.domain.Lower[j], 0) {
			why = stall{reason: fmt.Sprintf("no bound could be derived for variable %q", v.Name)}
			if w.inProduct[j] {
				break
			}
		}
	}
	if !fixed {
		return report{dropped: min(w.node.Bound, w.lowestCutoff), stall: why}
	}
	// One point is left. If it is feasible, the incumbent is now at least as good.
	sink{w}.Offer(w.domain.Lower, "relaxation")
	value := w.presolvedJudge.Objective(w.domain.Lower)
	if value < w.useCutoff() && w.presolvedJudge.Feasible(w.domain.Lower) {
		return report{dropped: max(value, w.node.Bound), stall: stall{reason: tooFewDigits}}
	}
	return w.close(closedByPropagation, math.Inf(1))
}
