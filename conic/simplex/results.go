package simplex

import "github.com/parabolic/parabolic/internal/storage"

// results holds what the last solve found, and the memory in which it is handed out.
type results struct {
	status      Status
	certificate []float64 // by constraint: the scaled Farkas or primal ray
	target      []float64 // by column: what the rows of a Farkas ray must add up to

	values      []float64 // the result of Values
	activities  []float64 // the result of Activities
	multipliers []float64 // the result of Multipliers
	ray         []float64 // the result of Ray
}

// Objective returns cost·x for the x of Values. After [Cutoff], and after [IterationLimit] from a
// dual feasible basis, that is the dual objective.
func (s *Solver) Objective() float64 {
	sum := 0.0
	for j, c := range s.givenCost {
		sum += c * s.columnScale[j] * s.value[j]
	}
	return sum
}

// Values returns x at the basis where the last solve stopped. Like the slices of Activities,
// Multipliers and Ray, it belongs to the solver and is valid until the next change or solve.
func (s *Solver) Values() []float64 {
	s.results.values = product(s.results.values, s.value, s.columnScale, 1)
	return s.results.values
}

// Activities returns Ax for the x of Values.
func (s *Solver) Activities() []float64 {
	activities := storage.Resized(s.results.activities, s.NumRows())
	for i, v := range s.value[s.n:] {
		activities[i] = v / s.rowScale[i]
	}
	s.results.activities = activities
	return activities
}

// Multipliers returns y, one for each row, such that the reduced costs are cost − Aᵀy. It is
// positive at a row's lower side and negative at its upper side.
//
// After [Infeasible] it is a Farkas ray: with a zero cost, the dual bound of y is positive. The
// exception is a column or row whose own bounds cross, for which y is zero.
func (s *Solver) Multipliers() []float64 {
	r := &s.results
	if r.status == Infeasible && len(r.certificate) == len(s.state) {
		r.multipliers = product(r.multipliers, r.certificate[s.n:], s.rowScale, 1)
	} else {
		r.multipliers = product(r.multipliers, s.dual[s.n:], s.rowScale, 1/s.costScale)
	}
	return r.multipliers
}

// Ray returns, after [Unbounded], a direction in which x stays feasible and the cost falls. After
// any other status it returns nil.
func (s *Solver) Ray() []float64 {
	r := &s.results
	if r.status != Unbounded {
		return nil
	}
	r.ray = product(r.ray, r.certificate, s.columnScale, 1)
	return r.ray
}

// product overwrites into with factor·scale[k]·values[k] for each element of scale.
func product(into, values, scale []float64, factor float64) []float64 {
	into = storage.Resized(into, len(scale))
	values = values[:len(scale)]
	for k, v := range values {
		into[k] = factor * scale[k] * v
	}
	return into
}
