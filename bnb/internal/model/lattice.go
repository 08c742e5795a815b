package model

import (
	"math"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/scalar"
)

// A Lattice is the set offset + step·ℤ that holds every value of the objective.
// Its step is 0 if the objective is not known to move in steps.
type Lattice struct{ offset, step float64 }

const (
	// latticeSlack is the share of a step by which a bound may pass a lattice value through
	// rounding error and still count as that value.
	latticeSlack = 1e-5
	// maxLatticeIndex is the number of steps up to which rounding error stays below latticeSlack.
	maxLatticeIndex = 1e9
)

// latticeOf finds the step of an objective whose variables are all integers, and whose
// coefficients have at most six decimals.
func latticeOf(p *instances.Problem) Lattice {
	coefs := make([]float64, 0, len(p.Objective.Linear)+len(p.Objective.Products))
	for _, t := range p.Objective.Linear {
		if !p.Variables[t.Var].Integer {
			return Lattice{}
		}
		coefs = append(coefs, t.Coef)
	}
	for _, t := range p.Objective.Products {
		if !p.Variables[t.I].Integer || !p.Variables[t.J].Integer {
			return Lattice{}
		}
		coefs = append(coefs, t.Coef)
	}
	for scale := 1.0; scale <= 1e6; scale *= 10 {
		if divisor := commonDivisor(coefs, scale); divisor > 0 {
			return Lattice{p.Objective.Constant, float64(divisor) / scale}
		}
	}
	return Lattice{}
}

// commonDivisor returns the greatest common divisor of scale·coefs, or 0 if one is no integer.
func commonDivisor(coefs []float64, scale float64) int64 {
	var divisor int64
	for _, c := range coefs {
		scaled := math.Abs(c * scale)
		whole := math.Round(scaled)
		if whole > 1e12 || math.Abs(scaled-whole) > roundoff.ShortSum*whole {
			return 0
		}
		divisor = scalar.GCD(divisor, int64(whole))
	}
	return divisor
}

func (l Lattice) applies(value float64) bool {
	return l.step > 0 && math.Abs(value)+math.Abs(l.offset) < maxLatticeIndex*l.step
}

// Ceil raises a bound to the next value that the objective can take.
func (l Lattice) Ceil(bound float64) float64 {
	if !l.applies(bound) {
		return bound
	}
	return l.offset + l.step*math.Ceil((bound-l.offset)/l.step-latticeSlack)
}

// CutoffFor returns a low bound that [Lattice.Ceil] raises to at least target.
func (l Lattice) CutoffFor(target float64) float64 {
	if !l.applies(2 * target) {
		return target
	}
	return l.offset + l.step*(math.Ceil((target-l.offset)/l.step)-1+4*latticeSlack)
}
