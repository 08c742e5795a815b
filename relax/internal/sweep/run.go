package sweep

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/storage"
)

// A Visitor receives the points of a sweep.
type Visitor interface {
	// Target returns the scaled objective from which points are of no interest. It never rises.
	Target() float64
	// Visit is given each z at which the Lagrangian may be below the target.
	Visit(z []float64)
}

// capacity is the room at a level: for nearly a batch, the children of a batch, and padding.
const capacity = 3*batchSize + kernel.BatchLanes

// A batch holds the partial assignments that wait at a level. Word w of string i is words[w*capacity+i].
type batch struct {
	count int
	costs []float32
	words []uint32
}

// start leaves only the empty assignment waiting.
func (s *Sweeper) start() {
	for k := range s.levels {
		s.levels[k].waiting.count = 0
	}
	root := s.batchAt(0)
	root.count = 1
	root.costs[0] = 0
	root.words[0] = 0
}

// batchAt returns a level's batch, which gets its memory on first use.
func (s *Sweeper) batchAt(k int) *batch {
	b := &s.levels[k].waiting
	if b.costs == nil {
		b.costs = make([]float32, capacity)
		b.words = make([]uint32, max(1, wordsFor(k))*capacity)
	}
	return b
}

// limit returns the computed cost from which an assignment is sure to reach the target.
func (s *Sweeper) limit(target float64) float32 {
	root := math.Sqrt(max(0, target-s.ellipsoid.Bound)/s.unit) + s.roundoff
	return float32(root * root * s.growth)
}

// Run sweeps as planned, and reports whether it finished within the budget of ticks.
//
// It works on the deepest level that has a full batch, which bounds the memory, or else on the
// shallowest that has anything, which keeps the batches full.
func (s *Sweeper) Run(ctx context.Context, visitor Visitor, budget int64) bool {
	const checkEvery = 64
	s.start()
	deadline := s.program.Work + budget
	limit := s.limit(visitor.Target())
	var k, shallowest int // the level to work on, and the first that may have anything
	for step := 1; ; step++ {
		if k < s.depth() {
			s.advance(k, limit)
			k++
		} else {
			limit = s.visitLeaves(visitor, limit)
		}
		for k > shallowest && !s.ready(k) {
			k--
		}
		for s.levels[k].waiting.count == 0 {
			if k == s.depth() {
				return true
			}
			k++
			shallowest = k
		}
		if step%checkEvery == 0 || k == s.depth() {
			if s.program.Work > deadline || ctx.Err() != nil {
				return false
			}
			limit = s.limit(visitor.Target())
		}
	}
}

// ready reports whether a level has a full batch, or is the last and has anything.
func (s *Sweeper) ready(k int) bool {
	count := s.levels[k].waiting.count
	return count >= batchSize || count > 0 && k == s.depth()
}

// advance replaces the last batch that waits at a level by those of its children that stay below the limit.
func (s *Sweeper) advance(k int, limit float32) {
	l := &s.levels[k]
	from, to := s.batchAt(k), s.batchAt(k+1)
	count := min(from.count, batchSize)
	padded := (count + kernel.BatchLanes - 1) / kernel.BatchLanes * kernel.BatchLanes
	from.count -= count
	costs := from.costs[from.count:][:padded]
	words := from.words[from.count:]
	sums := s.sums[:padded]
	for i := count; i < padded; i++ {
		costs[i] = float32(math.Inf(1))
	}

	s.evaluate(l.square, words, sums)
	for bit := range s.children {
		child := s.children[bit][:padded]
		kernel.AddSquares(costs, sums, l.offsets[bit], child)
		kernel.AddPenalties(l.patterns[bit], words, capacity, child)
	}
	for _, c := range l.checks {
		s.evaluate(c.part, words, sums)
		for bit := range s.children {
			kernel.RejectOutside(sums, c.lower[bit], c.upper[bit], s.children[bit][:padded])
		}
	}
	for bit := range s.children {
		child := s.children[bit][:padded]
		kept := kernel.KeepCosts(child, limit, to.costs[to.count:])
		for w := 0; w <= k/32 && kept > 0; w++ {
			out := to.words[w*capacity+to.count:]
			var set uint32 // the new bit, if it is in this word
			if w == k/32 {
				set = uint32(bit) << (k % 32)
			}
			if 32*w < k {
				kernel.KeepWords(child, limit, words[w*capacity:], set, out)
			} else {
				storage.Fill(out[:kept], set)
			}
		}
		to.count += kept
	}
	s.program.Work += int64(l.cost(k) * float64(padded+callStrings))
}

// callStrings is the number of strings that cost as much as the calls of the kernels.
const callStrings = 64

// cost returns the ticks that it takes to advance a string from level k.
func (l *level) cost(k int) float64 {
	words := float64(k/32 + 1)
	return 0.25 + 0.3*words + 0.035*float64(len(l.patterns[0])+len(l.patterns[1])) + (0.08+0.15*words)*float64(len(l.checks))
}

// visitLeaves hands over some of the complete assignments, and returns the limit after that.
func (s *Sweeper) visitLeaves(visitor Visitor, limit float32) float32 {
	const atOnce = 32
	leaves := s.batchAt(s.depth())
	s.z = storage.Resized(s.z, s.program.Order())
	for range min(leaves.count, atOnce) {
		leaves.count--
		if leaves.costs[leaves.count] >= limit {
			continue
		}
		storage.Fill(s.z, -1)
		for k, l := range s.levels[:s.depth()] {
			s.z[l.slot] += l.weight * float64(leaves.words[k/32*capacity+leaves.count]>>(k%32)&1)
		}
		s.z[0] = 1
		s.program.Work += int64(4 * s.depth())
		visitor.Visit(s.z)
		limit = s.limit(visitor.Target())
	}
	return limit
}
