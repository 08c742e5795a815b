package tree

import (
	"math"
	"slices"
)

// Lend deals up to loan nodes, best first, to each of some new trees, and keeps them as held. Each tree is
// searched by one worker for the given work. Lend returns the number of trees that got any.
func (t *Tree) Lend(subtrees []*Tree, loan int, work int64) int {
	t.lock.Lock()
	defer t.lock.Unlock()
	nodesLeft := t.nodeLimit - t.account.Nodes
	used := min(len(subtrees), t.queue.len())
	if t.nodeLimit > 0 {
		used = int(min(int64(used), nodesLeft))
	}
	for id, sub := range subtrees[:used] {
		sub.queue = queue{depthFirst: t.queue.depthFirst}
		sub.account = Account{Floor: t.account.Floor, Dropped: math.Inf(1)}
		sub.plan.WorkLimit = work
		sub.warmStarts.budget = t.warmStarts.budget
		sub.warmStarts.elsewhere = t.queue.len()
		sub.warmStarts.turn = t.account.Nodes + int64(id)
		sub.waiting.Store(int32(len(subtrees) - used))
		if t.nodeLimit > 0 {
			sub.nodeLimit = nodesLeft / int64(used)
		}
	}
	for ; t.busy < used*loan && t.queue.len() > 0; t.busy++ {
		id := t.busy % used
		t.held[id] = append(t.held[id], t.queue.pop())
	}
	for id, sub := range subtrees[:used] {
		for _, n := range slices.Backward(t.held[id]) {
			sub.queue.push(n)
		}
	}
	return used
}

// TakeBack puts what the subtrees have left in the place of what they were lent.
func (t *Tree) TakeBack(subtrees []*Tree) {
	t.lock.Lock()
	defer t.lock.Unlock()
	for id, sub := range subtrees {
		for _, n := range slices.Concat(sub.queue.parts()...) {
			t.queue.push(n)
		}
		t.drop(sub.account.Dropped, sub.account.Stall)
		t.account.Nodes += sub.account.Nodes
		t.account.Work += sub.account.Work
		t.held[id] = nil
	}
	t.busy = 0
}

// Alone runs a worker while the others wait, though they are not in Select.
func (t *Tree) Alone(run func() error) error {
	t.waiting.Add(1)
	defer t.waiting.Add(-1)
	return run()
}
