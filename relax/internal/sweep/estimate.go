package sweep

import "math"

// A sample has, for each string that an estimate follows, the number of strings that it stands for.
type sample struct {
	weights, inherited []float32
	appeal             []float32
}

// Estimate returns about how many ticks the planned sweep would take, or +Inf if that is more
// than enough. It follows a weighted sample of the strings at each level.
func (s *Sweeper) Estimate(target, enough float64) float64 {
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
		if ticks += float64(strings) * s.levels[k].cost(k); ticks > enough {
			return math.Inf(1)
		}
		if b.count > sampleSize {
			s.thin(b, wordsFor(k), limit)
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

// thin keeps at most sampleSize strings by systematic sampling. A string with much room
// below the limit has far more descendants, so it is more likely to stay.
func (s *Sweeper) thin(b *batch, words int, limit float32) {
	total, perLimit := float32(0), 1/limit
	for i, cost := range b.costs[:b.count] {
		room := 1 - cost*perLimit
		s.appeal[i] = s.weights[i] * (float32(leastAppeal) + room*room*room*room)
		total += s.appeal[i]
	}
	kept, scale, phase := 0, float32(sampleSize)/total, s.random.Float32()
	for i, appeal := range s.appeal[:b.count] {
		chance := min(appeal*scale, 1)
		if phase += chance; phase < 1 {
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
