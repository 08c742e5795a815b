package lifted

import (
	"cmp"
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/internal/storage"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
	"github.com/parabolic/parabolic/relax/internal/lifted/families"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

// A round adds at most fewCuts cuts, and one more for each column, since a vertex has no more tight rows.
const fewCuts = 50

// A program is one worker's LP: the model's rows, then cuts, on a box.
type program struct {
	// Host is the part that families see: the box, the pool, the proposals and the work.
	cut.Host
	model *lifting.Model
	// families is indexed by a cut's Family.
	families []family
	solver   *simplex.Solver
	// loaded is the box that the solver and its cuts were last given.
	loaded lifting.Box
	cuts   []cut.Cut
	// cutRows has the row of each cut. Memory past its length is kept for reuse.
	cutRows []simplex.Row
	// current is the snapshot that the solver is still in, or nil.
	current *snapshot

	// simplexBasis and drop are workspace.
	simplexBasis []simplex.State
	drop         []bool
}

// A family is one worker's view of a family of cuts.
type family struct {
	families.Named
	// These are the abilities that are looked for at every cut. Each is nil if the family lacks it.
	rebuilder cut.Rebuilder
	restater  cut.Restater
}

func newFamily(shared families.Named) family {
	f := family{Named: shared}
	if cloner, ok := f.Family.(cut.Cloner); ok {
		f.Family = cloner.Clone()
	}
	f.rebuilder, _ = f.Family.(cut.Rebuilder)
	f.restater, _ = f.Family.(cut.Restater)
	return f
}

// A snapshot lets any worker take the LP up where a node left it. It never changes.
type snapshot struct {
	cuts         []cut.Cut
	simplexBasis []simplex.State
	pool         []cut.PoolRow
}

// Bytes returns the memory that the snapshot holds alone.
func (s *snapshot) Bytes() int64 { return int64(96 + 16*len(s.cuts) + len(s.simplexBasis)) }

func newProgram(m *Model) *program {
	root := node.NewDomain(m.Problem)
	lp := &program{Host: cut.Host{Box: m.NewBox(root)}, model: m.Model, loaded: m.NewBox(root)}
	for _, f := range m.families {
		lp.families = append(lp.families, newFamily(f))
	}
	rows := make([]simplex.Row, len(m.Rows))
	for i := range rows {
		rows[i] = m.Rows[i].Row
	}
	lp.solver = simplex.New(m.Cost, lp.Box.Lower, lp.Box.Upper, rows)
	return lp
}

// numRows counts the model's rows and the cuts.
func (lp *program) numRows() int { return len(lp.model.Rows) + len(lp.cuts) }

// row returns the LP's row i.
func (lp *program) row(i int) *simplex.Row {
	if i < len(lp.model.Rows) {
		return &lp.model.Rows[i].Row
	}
	return &lp.cutRows[i-len(lp.model.Rows)]
}

// origin returns the problem's row behind the LP's row i, or [lifting.None].
func (lp *program) origin(i int) int32 {
	if i < len(lp.model.Rows) {
		return lp.model.Rows[i].Origin
	}
	if c := lp.cuts[i-len(lp.model.Rows)]; lp.families[c.Family].restater != nil {
		return lp.families[c.Family].restater.Origin(c)
	}
	return lifting.None
}

// pooled reports whether the LP's row i comes from the pool.
func (lp *program) pooled(i int) bool {
	return i >= len(lp.model.Rows) && lp.cuts[i-len(lp.model.Rows)].Pooled
}

// snapshot records the cuts and the simplex basis.
func (lp *program) snapshot() *snapshot {
	lp.current = &snapshot{
		cuts:         slices.Clone(lp.cuts),
		simplexBasis: lp.solver.Basis(make([]simplex.State, 0, lp.model.Columns()+lp.numRows())),
		pool:         slices.Clip(lp.Pool), // so that a worker who appends to it makes a copy
	}
	return lp.current
}

// load sets the LP up for a domain, with the cuts of a snapshot. If that is nil, it has no cuts.
func (lp *program) load(d *node.Domain, s *snapshot) {
	inPlace := s != nil && s == lp.current
	lp.current = nil
	if !inPlace {
		lp.deleteCuts(func(int) bool { return true })
	}
	lp.setDomain(d)
	if !inPlace && s != nil {
		lp.Pool = s.pool
		for _, c := range s.cuts {
			lp.build(c, lp.appendCut(c))
		}
		lp.solver.AddRows(lp.cutRows...)
		lp.solver.SetBasis(s.simplexBasis)
	}
}

// setDomain moves the LP to the box of a domain, and rebuilds the cuts that depend on it.
func (lp *program) setDomain(d *node.Domain) {
	lp.model.Fill(lp.Box, d)
	for k, c := range lp.cuts {
		if lp.outdated(c) {
			lp.build(c, emptied(&lp.cutRows[k]))
			lp.solver.ReplaceRow(len(lp.model.Rows)+k, lp.cutRows[k])
		}
	}
	lp.sendBounds()
	lp.loaded.Set(lp.Box)
}

// enterChild moves the LP to a child's box for a probe. A cut that is stronger there is added again,
// so that the solver's factors stay valid.
func (lp *program) enterChild(child *node.Domain) {
	lp.model.Fill(lp.Box, child)
	lp.sendBounds()
	for _, c := range lp.cuts {
		if lp.outdated(c) {
			lp.Proposals = append(lp.Proposals, cut.Proposal{Cut: c, Violation: 1})
		}
	}
	lp.addProposals()
}

// leaveChild returns to the solver's checkpoint, at which the LP had the given number of cuts.
func (lp *program) leaveChild(cuts int) {
	lp.solver.Restore()
	lp.cuts, lp.cutRows = lp.cuts[:cuts], lp.cutRows[:cuts]
	lp.Box.Set(lp.loaded)
}

// sendBounds gives the solver the bounds in which the box differs from the loaded one.
func (lp *program) sendBounds() {
	for j, lower := range lp.Box.Lower {
		if upper := lp.Box.Upper[j]; lower != lp.loaded.Lower[j] || upper != lp.loaded.Upper[j] {
			lp.solver.SetBounds(j, lower, upper)
		}
	}
	lp.Work += int64(3*lp.model.Columns() + 8*len(lp.model.Products) + 5*len(lp.cuts))
}

// outdated reports whether a cut is built on a bound that differs from the one in the box.
func (lp *program) outdated(c cut.Cut) bool {
	rebuilder := lp.families[c.Family].rebuilder
	return rebuilder != nil && rebuilder.Outdated(c, &lp.loaded, &lp.Box)
}

// build writes a cut's row on the current box.
func (lp *program) build(c cut.Cut, row *simplex.Row) { lp.families[c.Family].Build(&lp.Host, c, row) }

// emptied takes the terms and sides from a row, which keeps its memory.
func emptied(row *simplex.Row) *simplex.Row {
	*row = simplex.Row{Columns: row.Columns[:0], Values: row.Values[:0], Lower: math.Inf(-1), Upper: math.Inf(1)}
	return row
}

// appendCut appends a cut and returns its empty row. The solver is not told.
func (lp *program) appendCut(c cut.Cut) *simplex.Row {
	lp.cuts = append(lp.cuts, c)
	lp.cutRows = slices.Grow(lp.cutRows, 1)[:len(lp.cuts)]
	lp.Work += 30
	return emptied(&lp.cutRows[len(lp.cuts)-1])
}

// addProposals adds the most violated of the proposed cuts, and returns those.
func (lp *program) addProposals() []cut.Cut {
	if limit := fewCuts + lp.model.Columns(); len(lp.Proposals) > limit {
		slices.SortStableFunc(lp.Proposals, func(a, b cut.Proposal) int { return cmp.Compare(b.Violation, a.Violation) })
		lp.Proposals = lp.Proposals[:limit]
	}
	first := len(lp.cuts)
	for _, p := range lp.Proposals {
		lp.build(p.Cut, lp.appendCut(p.Cut))
	}
	lp.Proposals = lp.Proposals[:0]
	if len(lp.cuts) > first {
		lp.solver.AddRows(lp.cutRows[first:]...)
	}
	return lp.cuts[first:]
}

// deleteCuts removes the cuts at the positions for which doomed is true.
func (lp *program) deleteCuts(doomed func(k int) bool) {
	lp.drop = storage.Zeros(lp.drop, lp.numRows())
	dropCut := lp.drop[len(lp.model.Rows):]
	kept := 0
	for k := range lp.cuts {
		dropCut[k] = doomed(k)
		if !dropCut[k] {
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

// ageCuts ages the cuts that are slack, and deletes those that have been so for more than maxAge calls.
func (lp *program) ageCuts(maxAge uint8) {
	lp.simplexBasis = lp.solver.Basis(lp.simplexBasis)
	states := lp.simplexBasis[lp.model.Columns()+len(lp.model.Rows):]
	lp.deleteCuts(func(k int) bool {
		c := &lp.cuts[k]
		c.Age++
		if states[k] != simplex.Basic {
			c.Age = 0
		}
		return c.Age > maxAge
	})
}

// prunePool drops the rows of the pool from position first on, except those that are cuts of the LP.
func (lp *program) prunePool(first int) {
	kept := slices.Clip(lp.Pool[:first])
	for k := range lp.cuts {
		if c := &lp.cuts[k]; pooledSince(*c, first) {
			kept = append(kept, lp.Pool[c.Source])
			c.Source = int32(len(kept) - 1)
		}
	}
	lp.Pool = kept
}

// pooledSince reports whether a cut's row is in the pool at position first or later.
func pooledSince(c cut.Cut, first int) bool { return c.Pooled && int(c.Source) >= first }
