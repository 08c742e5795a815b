package simplex

import "math"

// An iterate is a basis with its primal and dual solution, and the bounds they belong to.
type iterate struct {
	// By constraint:
	lower, upper []float64 // its sides, scaled
	value        []float64 // aₖ·x, so the first n are x
	dual         []float64 // 0 unless active
	weight       []float64 // the squared length of its primal edge if active, and otherwise of its dual edge
	state        []State   // Basic, or the side at which it is active
	slot         []int32   // if active, its slot in the factors

	active []int32 // by slot: the constraint there, or none
	stale  staleness

	wasOptimal bool    // the iterate is an optimum but for the constraints in changed
	changed    []int32 // the constraints that have changed since, kept up only while wasOptimal
}

// staleness tells which parts of an iterate must be computed afresh before it is used.
type staleness struct {
	factors bool // the factors, slot and active do not match state
	values  bool // value must be recomputed, not just updated
	duals   bool // dual does not belong to the cost
}

// invalidate notes that the matrix of active normals has changed other than by a pivot.
func (it *iterate) invalidate() {
	it.stale = staleness{factors: true, values: true, duals: true}
	it.wasOptimal = false
}

// invalidateDuals notes that the cost has changed.
func (it *iterate) invalidateDuals() {
	it.stale.duals = true
	it.wasOptimal = false
}

// noteChange records that constraint k is new, or has new bounds or a new value. Once there are as
// many changes as constraints, the list no longer saves work and is given up.
func (it *iterate) noteChange(k int) {
	it.wasOptimal = it.wasOptimal && len(it.changed) < len(it.state)
	if it.wasOptimal {
		it.changed = append(it.changed, int32(k))
	}
}

// side returns the value at which the active constraint k is held, without a branch or a bounds
// check on its state.
func (it *iterate) side(k int32) float64 {
	return [4]float64{AtLower: it.lower[k], AtUpper: it.upper[k]}[it.state[k]&3]
}

// hold puts constraint k at the side that the state names.
func (it *iterate) hold(k int32, state State) {
	it.state[k] = state
	it.value[k] = it.side(k)
}

// nearestSide returns the state in which constraint k is best made active.
func (it *iterate) nearestSide(k int32) State {
	switch {
	case it.lower[k] < -hugeBound && it.upper[k] > hugeBound:
		return Free
	case math.IsInf(it.lower[k], -1) || it.upper[k]-it.value[k] < it.value[k]-it.lower[k]:
		return AtUpper
	default:
		return AtLower
	}
}

// sideAhead returns the side that a value meets when it changes at the given rate.
func sideAhead(rate float64) State {
	if rate > 0 {
		return AtUpper
	}
	return AtLower
}

// room returns the distance from the value of k to the side ahead of it.
func (it *iterate) room(k int32, rate float64) float64 {
	if rate > 0 {
		return it.upper[k] - it.value[k]
	}
	return it.value[k] - it.lower[k]
}

// violation returns how far the value of k is outside its bounds, which is negative if it is inside.
func (it *iterate) violation(k int32) float64 {
	return max(it.lower[k]-it.value[k], it.value[k]-it.upper[k])
}

// hasWrongSign reports whether releasing the active constraint k would lower the cost at a rate
// above the tolerance. The sign is hard to predict, so it is tested without a branch: Free has the
// bits of both AtLower and AtUpper.
func (it *iterate) hasWrongSign(k int32, tolerance float64) bool {
	wrongAt := bit(it.dual[k] < -tolerance)*AtLower | bit(it.dual[k] > tolerance)*AtUpper
	return wrongAt&it.state[k] != 0 && it.lower[k] < it.upper[k]
}

// bit returns 1 for true and 0 for false.
func bit(b bool) State {
	if b {
		return 1
	}
	return 0
}

// appendConstraint adds a basic constraint.
func (it *iterate) appendConstraint(lower, upper, value float64) {
	it.lower = append(it.lower, lower)
	it.upper = append(it.upper, upper)
	it.value = append(it.value, value)
	it.dual = append(it.dual, 0)
	it.weight = append(it.weight, 1)
	it.state = append(it.state, Basic)
	it.slot = append(it.slot, none)
	it.noteChange(len(it.state) - 1)
}

// moveConstraint renumbers a constraint.
func (it *iterate) moveConstraint(from, to int) {
	it.lower[to], it.upper[to] = it.lower[from], it.upper[from]
	it.value[to] = it.value[from]
	it.dual[to] = it.dual[from]
	it.weight[to] = it.weight[from]
	it.state[to] = it.state[from]
	it.slot[to] = it.slot[from]
	if it.state[to] != Basic && !it.stale.factors {
		it.active[it.slot[to]] = int32(to)
	}
}

// truncate keeps the first count constraints.
func (it *iterate) truncate(count int) {
	it.lower, it.upper = it.lower[:count], it.upper[:count]
	it.value = it.value[:count]
	it.dual = it.dual[:count]
	it.weight = it.weight[:count]
	it.state = it.state[:count]
	it.slot = it.slot[:count]
}

// copyFrom makes the iterate a copy of another, in its own memory.
func (it *iterate) copyFrom(from *iterate) {
	it.lower = append(it.lower[:0], from.lower...)
	it.upper = append(it.upper[:0], from.upper...)
	it.value = append(it.value[:0], from.value...)
	it.dual = append(it.dual[:0], from.dual...)
	it.weight = append(it.weight[:0], from.weight...)
	it.state = append(it.state[:0], from.state...)
	it.slot = append(it.slot[:0], from.slot...)
	it.active = append(it.active[:0], from.active...)
	it.stale = from.stale
	it.wasOptimal = from.wasOptimal
	it.changed = append(it.changed[:0], from.changed...)
}
