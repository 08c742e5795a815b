package tree

import "slices"

// A State is a tree's figures at one moment.
type State struct {
	Account
	Plan Plan
	// OpenNodes counts the queued nodes and those of the workers.
	OpenNodes int64
}

// State returns the tree's figures.
func (t *Tree) State() State {
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.state()
}

func (t *Tree) state() State { return State{t.account, t.plan, int64(t.queue.len() + t.busy)} }

// Bound returns a value that no feasible point lies below, unless the incumbent does.
func (t *Tree) Bound() float64 {
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.bound()
}

func (t *Tree) bound() float64 {
	bound := min(t.account.Dropped, t.queue.bound())
	for _, held := range t.held {
		bound = min(bound, leastBound(held))
	}
	return t.lattice.Ceil(max(bound, t.account.Floor))
}

// Snapshot returns the tree's figures and its open nodes, without those that the cutoff has made needless.
func (t *Tree) Snapshot() (State, []Subproblem) {
	t.lock.Lock()
	state := t.state()
	open := slices.Concat(append(t.queue.parts(), t.held...)...)
	cutoff := t.cutoff()
	lattice := t.lattice
	t.lock.Unlock()
	open = slices.DeleteFunc(open, func(n Subproblem) bool {
		if n.Bound >= cutoff {
			state.Dropped = min(state.Dropped, n.Bound)
		}
		return n.Bound >= cutoff
	})
	state.Floor = lattice.Ceil(state.Floor)
	state.Dropped = lattice.Ceil(state.Dropped)
	return state, open
}
