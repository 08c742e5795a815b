package tree

import "github.com/parabolic/parabolic/relax"

// warmBudget is the memory from which queued nodes share warm starts, which are far larger than they are.
const warmBudget = 256 << 20

// warmStarts decides which queued nodes keep their parent's warm start. The others get that of an ancestor.
type warmStarts struct {
	// budget is in bytes.
	budget int64
	// kept has, for each worker, the last warm start on its way down that is kept anyway.
	kept []any
	// elsewhere counts the open nodes outside this tree.
	elsewhere int
	// turn counts the calls of limit.
	turn int64
}

// limit lets one in k² pairs of siblings keep its warm start, where all would take k budgets. So they
// never take more than twice the budget.
func (w *warmStarts) limit(worker int, siblings []Subproblem, queued int) {
	if len(siblings) == 0 {
		return
	}
	parent := siblings[0].Parent
	k := int64(queued+w.elsewhere) * relax.WarmBytes(parent.Warm) / w.budget
	w.turn++
	if k == 0 || w.turn%((k+1)*(k+1)) == 0 || relax.WarmBytes(w.kept[worker]) == 0 {
		w.kept[worker] = parent.Warm
		return
	}
	lean := *parent
	lean.Warm = w.kept[worker]
	for i := range siblings {
		siblings[i].Parent = &lean
	}
}
