package conic

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
)

const (
	// An iteration makes progress if it brings a solution or a certificate closer by this factor.
	minProgress = 0.95
	// patience is the number of iterations in a row without progress that make a stall. It is
	// large, since errors may rise for long while τ finds its level.
	patience = 30
	// Once μ is below finalMu, only roundoff holds the errors up.
	finalMu = 1e-15
	// finalPatience replaces patience from then on.
	finalPatience = 4
)

// A monitor judges the iterates of an embedding, and keeps the best.
type monitor struct {
	e          *embedding
	options    Options
	iterations int

	x, z     []float64 // the best iterate, divided by its τ
	accuracy float64   // its error as a solution, or that of the certificate found

	leastErrors [3]float64 // by status: the least error so far as a solution, a proof of infeasibility and a ray
	idle        int        // iterations in a row without progress
}

func newMonitor(e *embedding, options Options) *monitor {
	return &monitor{
		e:           e,
		options:     options,
		x:           make([]float64, len(e.x)),
		z:           make([]float64, len(e.z)),
		accuracy:    infinity,
		leastErrors: [3]float64{infinity, infinity, infinity},
	}
}

// check looks at the current iterate, and reports whether to stop and why.
func (m *monitor) check(ctx context.Context) (Status, bool) {
	e := m.e
	errors := [...]float64{Optimal: e.optimalityError(), Infeasible: e.infeasibilityError(), Unbounded: e.rayError()}
	if errors[Optimal] < m.accuracy {
		m.accuracy = errors[Optimal]
		kernel.Axpby(1/e.tau, e.x, 0, m.x)
		kernel.Axpby(1/e.tau, e.z, 0, m.z)
	}
	m.idle++
	for status, value := range errors {
		credible := Status(status) == Optimal || e.tau < e.kappa // a certificate needs τ to vanish
		if credible && value <= m.options.Tolerance {
			m.accuracy = value
			return Status(status), true
		}
		if value < minProgress*m.leastErrors[status] {
			m.leastErrors[status] = value
			m.idle = 0
		}
	}
	switch {
	case ended(ctx):
		return Canceled, true
	case m.iterations >= m.options.IterationLimit:
		return LimitReached, true
	case m.options.WorkLimit > 0 && e.work >= m.options.WorkLimit:
		return LimitReached, true
	case e.mu < finalMu:
		return Stalled, m.idle >= finalPatience
	default:
		return Stalled, m.idle >= patience
	}
}

// solution returns the certificate that goes with the status, or else the best iterate.
func (m *monitor) solution(status Status) *Solution {
	e := m.e
	unit := e.objectiveUnit()
	s := &Solution{Status: status, Accuracy: m.accuracy, Iterations: m.iterations, Work: e.work}
	switch status {
	case Infeasible:
		s.Multipliers = e.multipliers(e.z, -unit/kernel.Dot(e.b, e.z))
		s.Objective, s.DualObjective = infinity, infinity
	case Unbounded:
		s.X = e.point(e.x, -unit/kernel.Dot(e.c, e.x))
		s.Objective, s.DualObjective = -infinity, -infinity
	default:
		s.X = e.point(m.x, 1)
		s.Multipliers = e.multipliers(m.z, 1)
		s.Objective = kernel.Dot(e.c, m.x) / unit
		s.DualObjective = -kernel.Dot(e.b, m.z) / unit
	}
	return s
}

// optimalityError returns the largest of the relative residuals and gap. The gap is absolute where
// the objective is below 1 both in the problem's units and in the standard form's.
func (e *embedding) optimalityError() float64 {
	primal := kernel.Dot(e.c, e.x)
	dual := -kernel.Dot(e.b, e.z)
	size := max(e.tau*min(1, e.objectiveUnit()), min(math.Abs(primal), math.Abs(dual)))
	return max(
		max(math.Abs(primal-dual), kernel.Dot(e.s, e.z)/e.tau)/size,
		kernel.MaxNorm(e.primalResidual)/max(e.tau, kernel.MaxNorm(e.x)),
		kernel.MaxNorm(e.dualResidual)/max(e.tau, kernel.MaxNorm(e.z)),
	)
}

// infeasibilityError returns ‖Aᵀz‖/−bᵀz. No point is feasible whose 1-norm is below its inverse.
func (e *embedding) infeasibilityError() float64 {
	return e.certificateError(e.dualResidual, -e.tau, e.c, kernel.Dot(e.b, e.z))
}

// rayError returns ‖Ax + s‖/−cᵀx.
func (e *embedding) rayError() float64 {
	return e.certificateError(e.primalResidual, e.tau, e.b, kernel.Dot(e.c, e.x))
}

// certificateError returns ‖residual + factor·data‖/−slope, or +Inf unless the slope is negative.
func (e *embedding) certificateError(residual []float64, factor float64, data []float64, slope float64) float64 {
	if !(slope < 0) {
		return infinity
	}
	homogeneous := e.rhs[:len(residual)]
	copy(homogeneous, residual)
	kernel.Axpy(factor, data, homogeneous)
	return kernel.MaxNorm(homogeneous) / -slope
}
