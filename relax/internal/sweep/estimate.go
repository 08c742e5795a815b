package sweep

import (
	"math"
	"sync"
)

// A sample has, for each string that an estimate follows, the number of strings that it stands for.
type sample struct {
	weights, inherited []float32
	appeal             []float32
	size               int
}

// Estimate returns about how many ticks the planned sweep would take, or +Inf if that is more
// than enough. It follows a weighted sample of the strings at each level, the larger the more
// ticks are at stake.
func (s *Sweeper) Estimate(target, stake, enough float64) float64 {
	s.size = int(min(max(sampleShare*stake/float64(s.depth()), leastSample), batchSize-1))
	if s.weights == nil {
		s.weights, s.inherited, s.appeal = make([]float32, capacity), make([]float32, capacity), make([]float32, capacity)
	}
	s.start()
	s.weights[0] = 1
	limit, ticks := s.limit(target), 0.0
	for k := 0; ; k++ {
		b, strings := s.batchAt(k), float32(0)
		for _, weight := range s.weights[:b.count] {
			strings += weight
		}
		if k == s.depth() || b.count == 0 {
			return ticks + float64(strings)*float64(k*(12+k/16))
		}
		ticks += float64(strings) * s.levels[k].cost(k)
		if ticks > min(enough, hopeless) {
			return math.Inf(1)
		}
		if b.count > s.size {
			s.thin(b, k, limit)
		}
		count := b.count
		s.advance(k, limit)
		s.inherit(count, limit)
	}
}

// inherit gives the children that advance kept the weights of their parents.
func (s *Sweeper) inherit(parents int, limit float32) {
	kept := 0
	for bit := range s.children {
		for i, cost := range s.children[bit][:parents] {
			s.inherited[kept] = s.weights[i]
			if cost < limit {
				kept++
			}
		}
	}
	s.weights, s.inherited = s.inherited, s.weights
	s.program.Work += int64(2 * parents)
}

// thin keeps at most s.size strings by systematic sampling. The descendants of a string grow
// with a power of its room below the limit, and so does its chance to stay.
func (s *Sweeper) thin(b *batch, k int, limit float32) {
	words, appeals := wordsFor(k), &appealTable()[min(leastPower+(s.depth()-k)/levelsPerPower, mostPower)]
	total, perLimit := float32(0), (roomBuckets-1)/limit
	for i, cost := range b.costs[:b.count] {
		s.appeal[i] = s.weights[i] * appeals[int(cost*perLimit)%roomBuckets]
		total += s.appeal[i]
	}
	kept, scale, phase := 0, float32(s.size)/total, s.random.Float32()
	for i, appeal := range s.appeal[:b.count] {
		chance := min(appeal*scale, 1)
		phase += chance
		if phase < 1 {
			continue
		}
		phase--
		b.costs[kept], s.weights[kept] = b.costs[i], s.weights[i]/chance
		for w := range words {
			b.words[w*capacity+kept] = b.words[w*capacity+i]
		}
		kept++
	}
	s.program.Work += int64(6 * b.count)
	b.count = kept
}

const (
	roomBuckets = 128
	mostPower   = 24
	// hopeless is more ticks than anyone has, and keeps the weights within a float32.
	hopeless = 1e20
)

// appealTable has the powers of the room that each bucket of costs leaves.
var appealTable = sync.OnceValue(func() *[mostPower + 1][roomBuckets]float32 {
	const least = 1e-12 // every string needs a chance
	var table [mostPower + 1][roomBuckets]float32
	for bucket := range roomBuckets {
		appeal := 1.0
		for power := range table {
			table[power][bucket] = float32(max(appeal, least))
			appeal *= 1 - float64(bucket)/roomBuckets
		}
	}
	return &table
})
