package lifted

import (
	"cmp"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/node"
)

// A program is one worker's LP: the model's rows, then cuts, on a box.
type program struct {
	*Model
	solver *simplex.Solver
	// box is the current one, and loaded the one that the solver and its cuts were last given.
	box, loaded box
	cuts        []cut
	cutRows     []simplex.Row // memory past its length is kept for reuse
	// pool has the cuts from the root that no recipe describes.
	pool []simplex.Row
	// current is the snapshot that the solver is still in, or nil.
	current *snapshot

	proposals []proposal
	states    []simplex.State
	drop      []bool
	work      int64
}

// A snapshot lets any worker take the LP up where a node left it. It never changes.
type snapshot struct {
	cuts  []cut
	basis []simplex.State
	pool  []simplex.Row
}

// Bytes returns the memory that the snapshot holds alone.
func (s *snapshot) Bytes() int64 { return int64(96 + 16*len(s.cuts) + len(s.basis)) }

type proposal struct {
	cut
	violation float64
}

func newProgram(m *Model) program {
	lp := program{Model: m, box: newBox(m.columns), loaded: newBox(m.columns)}
	m.fill(lp.box, node.NewDomain(m.problem))
	lp.loaded.set(lp.box)
	lp.solver = simplex.New(m.cost, lp.box.lower, lp.box.upper, m.rows)
	return lp
}

// row returns the LP's row i.
func (lp *program) row(i int) *simplex.Row {
	if i < len(lp.rows) {
		return &lp.rows[i]
	}
	return &lp.cutRows[i-len(lp.rows)]
}

// load sets the LP up for a domain, from a snapshot if there is one.
func (lp *program) load(d *node.Domain, s *snapshot) {
	if s != nil && s == lp.current {
		lp.current = nil
		lp.setDomain(d)
		return
	}
	lp.current = nil
	lp.deleteCuts(func(int) bool { return true })
	lp.setDomain(d)
	if s != nil {
		lp.pool = s.pool
		for _, c := range s.cuts {
			lp.stage(c)
		}
		lp.solver.AddRows(lp.cutRows...)
		lp.solver.SetBasis(s.basis)
	} else {
		lp.seedParabolas()
		lp.addProposals()
	}
}

// setDomain moves the LP to the box of a domain, and rebuilds the cuts that depend on it.
func (lp *program) setDomain(d *node.Domain) {
	lp.fill(lp.box, d)
	for k, c := range lp.cuts {
		if lp.outdated(c) {
			lp.build(c, &lp.cutRows[k])
			lp.solver.ReplaceRow(len(lp.rows)+k, lp.cutRows[k])
		}
	}
	lp.sendBounds()
	lp.loaded.set(lp.box)
}

// sendBounds gives the solver the bounds in which the box differs from the loaded one.
func (lp *program) sendBounds() {
	for j, lower := range lp.box.lower {
		if upper := lp.box.upper[j]; lower != lp.loaded.lower[j] || upper != lp.loaded.upper[j] {
			lp.solver.SetBounds(j, lower, upper)
		}
	}
	lp.work += int64(3*lp.columns + 8*len(lp.products) + 5*len(lp.cuts))
}

// stage appends a cut and its row, without telling the solver.
func (lp *program) stage(c cut) {
	lp.cuts = append(lp.cuts, c)
	lp.cutRows = slices.Grow(lp.cutRows, 1)[:len(lp.cuts)]
	lp.build(c, &lp.cutRows[len(lp.cuts)-1])
	lp.work += 30
}

func (lp *program) propose(c cut, violation float64) {
	lp.proposals = append(lp.proposals, proposal{c, violation})
}

// addProposals adds the most violated of the proposed cuts, and returns their number.
func (lp *program) addProposals() int {
	if limit := 50 + lp.columns; len(lp.proposals) > limit {
		slices.SortStableFunc(lp.proposals, func(a, b proposal) int { return cmp.Compare(b.violation, a.violation) })
		lp.proposals = lp.proposals[:limit]
	}
	first := len(lp.cuts)
	for _, p := range lp.proposals {
		lp.stage(p.cut)
	}
	lp.proposals = lp.proposals[:0]
	if len(lp.cuts) > first {
		lp.solver.AddRows(lp.cutRows[first:]...)
	}
	return len(lp.cuts) - first
}

// deleteCuts removes the cuts at the positions for which doomed is true.
func (lp *program) deleteCuts(doomed func(k int) bool) {
	lp.drop = slices.Grow(lp.drop[:0], len(lp.rows)+len(lp.cuts))[:len(lp.rows)+len(lp.cuts)]
	clear(lp.drop)
	kept := 0
	for k := range lp.cuts {
		lp.drop[len(lp.rows)+k] = doomed(k)
		if !lp.drop[len(lp.rows)+k] {
			lp.cuts[kept] = lp.cuts[k]
			lp.cutRows[kept], lp.cutRows[k] = lp.cutRows[k], lp.cutRows[kept]
			kept++
		}
	}
	if kept < len(lp.cuts) {
		lp.solver.DeleteRows(lp.drop)
		lp.cuts, lp.cutRows = lp.cuts[:kept], lp.cutRows[:kept]
	}
}

// retire ages the cuts that are slack, and deletes those that have been so for more than maxAge calls.
func (lp *program) retire(maxAge uint8) {
	lp.states = lp.solver.Basis(lp.states[:0])
	states := lp.states[lp.columns+len(lp.rows):]
	lp.deleteCuts(func(k int) bool {
		c := &lp.cuts[k]
		c.age++
		if states[k] != simplex.Basic {
			c.age = 0
		}
		return c.age > maxAge
	})
}

// snapshot records the cuts and the basis.
func (lp *program) snapshot() *snapshot {
	basis := make([]simplex.State, 0, lp.columns+len(lp.rows)+len(lp.cuts))
	lp.current = &snapshot{slices.Clone(lp.cuts), lp.solver.Basis(basis), lp.pool}
	return lp.current
}
