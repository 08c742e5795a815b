package kernel

import (
	"math"
	"slices"
	"testing"
)

var batchSizes = []int{0, BatchLanes, 2 * BatchLanes, 33 * BatchLanes}

// eighths returns small multiples of ⅛, on which float32 arithmetic is exact.
func (f fixture) eighths(n int) []float32 {
	values := make([]float32, n)
	for i := range values {
		values[i] = float32(f.IntN(129)-64) / 8
	}
	return values
}

func (f fixture) words(n int) []uint32 {
	words := make([]uint32, n)
	for i := range words {
		words[i] = f.Uint32()
	}
	return words
}

func (f fixture) lookup() *Lookup {
	var function Lookup
	for k := range function {
		copy(function[k][:], f.eighths(16))
	}
	return &function
}

func same[T comparable](f fixture, name string, got, want []T) {
	f.Helper()
	if !slices.Equal(got, want) {
		f.Fatalf("%s: got %v, want %v", name, got, want)
	}
}

func TestBatchArithmetic(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		for _, n := range batchSizes {
			function := f.lookup()
			words := f.words(n)
			sums := f.eighths(n)
			costs := f.eighths(n)
			wantSums := slices.Clone(sums)
			want := make([]float32, n)
			for i, w := range words {
				for k := range function {
					wantSums[i] += function[k][w>>(4*k)%16]
				}
				want[i] = costs[i] + (wantSums[i]+3)*(wantSums[i]+3)
				if wantSums[i] < -5 || wantSums[i] > 7 {
					want[i] = float32(math.Inf(1))
				}
			}
			AddLookups(function, words, sums)
			same(f, "lookups", sums, wantSums)
			AddSquares(costs, sums, 3, costs)
			RejectOutside(sums, -5, 7, costs)
			same(f, "squares within range", costs, want)
		}
	})
}

func TestAddPenalties(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		for _, n := range batchSizes {
			stride := n + 3
			words := f.words(2*stride + n)
			costs := f.eighths(n)
			patterns := make([]Pattern, 5)
			want := slices.Clone(costs)
			for k := range patterns {
				p := &patterns[k]
				p.Penalty = float32(k + 1)
				for side := range 2 {
					p.Words[side] = f.Uint32N(3)
					p.Masks[side] = 5 << f.IntN(30)
					p.Values[side] = f.Uint32() & p.Masks[side]
				}
				for i := range want {
					matches := func(side int) bool { return words[int(p.Words[side])*stride+i]&p.Masks[side] == p.Values[side] }
					if matches(0) && matches(1) {
						want[i] += p.Penalty
					}
				}
			}
			AddPenalties(patterns, words, stride, costs)
			same(f, "costs", costs, want)
			if addPenalties([]Pattern{{Words: [2]uint32{0, 3}}}, words, stride, costs) {
				f.Fatalf("a word beyond the batch of %d was accepted", n)
			}
		}
	})
}

func TestKeep(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		for _, n := range batchSizes {
			costs := f.eighths(n)
			words := f.words(n)
			var wantCosts []float32
			var wantWords []uint32
			for i, cost := range costs {
				if cost < 1 {
					wantCosts = append(wantCosts, cost)
					wantWords = append(wantWords, words[i]|4)
				}
			}
			keptCosts := make([]float32, n)
			keptWords := make([]uint32, n)
			same(f, "costs", keptCosts[:KeepCosts(costs, 1, keptCosts)], wantCosts)
			same(f, "words", keptWords[:KeepWords(costs, 1, words, 4, keptWords)], wantWords)
		}
	})
}

func TestLargestSumAndDifference(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		for _, n := range smallSizes {
			x := f.vector(n)
			y := f.vector(n)
			want := []float64{0, 0}
			for i := range x {
				want[0] = max(want[0], math.Abs(x[i]+y[i]))
				want[1] = max(want[1], math.Abs(x[i]-y[i]))
			}
			sum, difference := LargestSumAndDifference(x, y)
			same(f, "sum and difference", []float64{sum, difference}, want)
		}
	})
}

// BenchmarkBatch times one level of a sweep on 512 strings of one word.
func BenchmarkBatch(b *testing.B) {
	defer func() { active = bestLevel() }()
	for active = portable; active <= bestLevel(); active++ {
		b.Run("impl="+levelNames[active], func(b *testing.B) {
			const n = 512
			f := newFixture(b)
			function := f.lookup()
			words := f.words(n)
			costs := f.eighths(n)
			keptWords := f.words(n)
			sums := f.eighths(n)
			child := f.eighths(n)
			kept := f.eighths(n)
			for b.Loop() {
				clear(sums)
				AddLookups(function, words, sums)
				for _, offset := range [...]float32{-1, 1} {
					AddSquares(costs, sums, offset, child)
					KeepCosts(child, 100, kept)
					KeepWords(child, 100, words, 1, keptWords)
				}
			}
		})
	}
}
