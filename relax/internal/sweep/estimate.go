package sweep

import (
	"math"
	"sync"
)

// A sample is the workspace of an estimate. It has an entry for each string that the estimate follows.
type sample struct {
	// weights has the number of strings that each one stands for.
	weights []float32
	// inherited is where the weights of their children are gathered.
	inherited []float32
	// importance is what a string's chance to stay is in proportion to.
	importance []float32
}

// Estimate returns about how many ticks the planned sweep would take, or +Inf if that is more
// than enough. It follows a weighted sample of the strings at each level, the larger the more
// ticks are at stake.
func (s *Sweeper) Estimate(target, stake, enough float64) float64 {
	size := int(min(max(sampleShare*stake/float64(s.depth()), leastSample), batchSize-1))
	if s.sample.weights == nil {
		s.sample = sample{make([]float32, capacity), make([]float32, capacity), make([]float32, capacity)}
	}
	s.start()
	s.sample.weights[0] = 1
	limit := s.limit(target)
	ticks := 0.0
	for k := 0; ; k++ {
		b := s.batchAt(k)
		strings := float32(0)
		for _, weight := range s.sample.weights[:b.count] {
			strings += weight
		}
		if k == s.depth() || b.count == 0 {
			return ticks + float64(strings)*float64(k*(12+k/16))
		}
		ticks += float64(strings) * s.levels[k].cost(k)
		if ticks > min(enough, hopeless) {
			return math.Inf(1)
		}
		if b.count > size {
			s.subsample(b, k, size, limit)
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
			s.sample.inherited[kept] = s.sample.weights[i]
			if cost < limit {
				kept++
			}
		}
	}
	s.sample.weights, s.sample.inherited = s.sample.inherited, s.sample.weights
	s.program.Work += int64(2 * parents)
}

// subsample keeps at most size strings by systematic sampling. The descendants of a string grow
// with a power of its room below the limit, and so does its chance to stay.
func (s *Sweeper) subsample(b *batch, k, size int, limit float32) {
	words := wordsFor(k)
	powers := &roomPowers()[min(leastPower+(s.depth()-k)/levelsPerPower, mostPower)]
	total := float32(0)
	perLimit := (roomBuckets - 1) / limit
	for i, cost := range b.costs[:b.count] {
		s.sample.importance[i] = s.sample.weights[i] * powers[int(cost*perLimit)%roomBuckets]
		total += s.sample.importance[i]
	}
	kept := 0
	scale := float32(size) / total
	phase := s.random.Float32()
	for i, importance := range s.sample.importance[:b.count] {
		chance := min(importance*scale, 1)
		phase += chance
		if phase < 1 {
			continue
		}
		phase--
		b.costs[kept] = b.costs[i]
		s.sample.weights[kept] = s.sample.weights[i] / chance
		for w := range words {
			b.words[w*capacity+kept] = b.words[w*capacity+i]
		}
		kept++
	}
	s.program.Work += int64(6 * b.count)
	b.count = kept
}

const (
	// roomBuckets is the number of equal parts into which the costs below the limit are divided.
	roomBuckets = 128
	// mostPower is the highest power of the room that is tabulated.
	mostPower = 24
	// hopeless is more ticks than anyone has, and keeps the weights within a float32.
	hopeless = 1e20
)

// roomPowers has the powers of the room that each bucket of costs leaves.
var roomPowers = sync.OnceValue(func() *[mostPower + 1][roomBuckets]float32 {
	const least = 1e-12 // every string needs a chance
	var table [mostPower + 1][roomBuckets]float32
	for bucket := range roomBuckets {
		value := 1.0
		for power := range table {
			table[power][bucket] = float32(max(value, least))
			value *= 1 - float64(bucket)/roomBuckets
		}
	}
	return &table
})
