package kernel

import "math"

// BatchLanes divides the length of every batch. A batch is a list of bit strings with a cost
// each, stored as one slice of costs and one slice for each 32-bit word of the strings.
const BatchLanes = 16

// A Lookup is a function of a word: the sum of eight table entries, each chosen by four bits.
type Lookup = [8][16]float32

// A Pattern is a penalty on the bit strings that have given values at some bits of two words.
type Pattern = struct {
	Words   [2]uint32 // the indices of the two words
	Masks   [2]uint32 // the bits of each that matter
	Values  [2]uint32 // the values of those bits
	Penalty float32
}

// AddLookups adds the function's value at words[i] to sums[i].
func AddLookups(function *Lookup, words []uint32, sums []float32) {
	require(len(sums)%BatchLanes == 0 && len(words) >= len(sums))
	addLookups(function, words, sums)
}

// AddSquares sets out[i] to costs[i] + (sums[i] + offset)².
func AddSquares(costs, sums []float32, offset float32, out []float32) {
	require(len(out)%BatchLanes == 0 && len(costs) >= len(out) && len(sums) >= len(out))
	addSquares(costs, sums, offset, out)
}

// AddPenalties adds to costs[i] the penalty of each pattern that string i matches.
// Word w of string i is words[w*stride+i].
func AddPenalties(patterns []Pattern, words []uint32, stride int, costs []float32) {
	require(len(costs)%BatchLanes == 0 && stride >= 0 && stride <= math.MaxInt32)
	require(addPenalties(patterns, words, stride, costs))
}

// RejectOutside sets costs[i] to +Inf unless lower ≤ sums[i] ≤ upper.
func RejectOutside(sums []float32, lower, upper float32, costs []float32) {
	require(len(costs)%BatchLanes == 0 && len(sums) >= len(costs))
	rejectOutside(sums, lower, upper, costs)
}

// KeepCosts copies the costs that are below the limit to out, and returns their number.
// It may overwrite all of out[:len(costs)].
func KeepCosts(costs []float32, limit float32, out []float32) int {
	require(len(costs)%BatchLanes == 0 && len(out) >= len(costs))
	return keepCosts(costs, limit, out)
}

// KeepWords is KeepCosts for the words that go with the costs, in which it also sets some bits.
func KeepWords(costs []float32, limit float32, words []uint32, set uint32, out []uint32) int {
	require(len(costs)%BatchLanes == 0 && len(words) >= len(costs) && len(out) >= len(costs))
	return keepWords(costs, limit, words, set, out)
}

// LargestSumAndDifference returns the largest |xᵢ + yᵢ| and the largest |xᵢ − yᵢ|, or zeros if x is empty.
func LargestSumAndDifference(x, y []float64) (sum, difference float64) {
	require(len(x) == len(y))
	return largestSumAndDifference(x, y)
}

func addLookupsGo(function *Lookup, words []uint32, sums []float32) {
	for i, w := range words[:len(sums)] {
		sums[i] += function[0][w&15] + function[1][w>>4&15] + (function[2][w>>8&15] + function[3][w>>12&15]) +
			(function[4][w>>16&15] + function[5][w>>20&15] + (function[6][w>>24&15] + function[7][w>>28]))
	}
}

func addSquaresGo(costs, sums []float32, offset float32, out []float32) {
	for i := range out {
		distance := sums[i] + offset
		out[i] = costs[i] + distance*distance
	}
}

// addPenaltiesGo reports false if a pattern names a word that the batch lacks.
func addPenaltiesGo(patterns []Pattern, words []uint32, stride int, costs []float32) bool {
	for _, p := range patterns {
		lastWord := int64(max(p.Words[0], p.Words[1]))
		if lastWord*int64(stride)+int64(len(costs)) > int64(len(words)) {
			return false
		}
		first := words[int(p.Words[0])*stride:][:len(costs)]
		second := words[int(p.Words[1])*stride:][:len(costs)]
		penalty := math.Float32bits(p.Penalty)
		for i := range costs {
			mismatch := (first[i]&p.Masks[0] ^ p.Values[0]) | (second[i]&p.Masks[1] ^ p.Values[1])
			// Without a branch: mismatch − 1 has ones in its upper half only if mismatch is 0.
			costs[i] += math.Float32frombits(penalty & uint32((int64(mismatch)-1)>>32))
		}
	}
	return true
}

func rejectOutsideGo(sums []float32, lower, upper float32, costs []float32) {
	for i, sum := range sums[:len(costs)] {
		if sum < lower || sum > upper {
			costs[i] = float32(math.Inf(1))
		}
	}
}

func keepCostsGo(costs []float32, limit float32, out []float32) (kept int) {
	for _, cost := range costs {
		out[kept] = cost
		if cost < limit {
			kept++
		}
	}
	return kept
}

func keepWordsGo(costs []float32, limit float32, words []uint32, set uint32, out []uint32) (kept int) {
	for i, cost := range costs {
		out[kept] = words[i] | set
		if cost < limit {
			kept++
		}
	}
	return kept
}

func largestSumAndDifferenceGo(x, y []float64) (sum, difference float64) {
	for i, a := range x {
		if s := math.Abs(a + y[i]); s > sum {
			sum = s
		}
		if d := math.Abs(a - y[i]); d > difference {
			difference = d
		}
	}
	return sum, difference
}
