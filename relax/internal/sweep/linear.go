package sweep

import (
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
)

// A linear function of a bit string has a lookup for each word, from Sweeper.lookups[first] on.
type linear struct{ first, words int }

// sumRoundoff bounds the error of a linear function whose terms' absolute values add up to size.
func sumRoundoff(f linear, size float64) float64 {
	return roundoff.Epsilon32 * float64(4*f.words+4) * size
}

// wordsFor returns the number of words that hold so many bits.
func wordsFor(bits int) int { return (bits + 31) / 32 }

// tabulate returns the function that adds up the coefficients of the bits that are set.
func (s *Sweeper) tabulate(coefficients []float64) linear {
	f := linear{len(s.lookups), wordsFor(len(coefficients))}
	for range f.words {
		s.lookups = append(s.lookups, kernel.Lookup{})
	}
	for bit := 0; bit < len(coefficients); bit += 4 {
		var c [4]float32
		for k, coefficient := range coefficients[bit:min(bit+4, len(coefficients))] {
			c[k] = float32(coefficient)
		}
		setSubsetSums(&s.lookups[f.first+bit/32][bit%32/4], c)
	}
	s.program.Work += int64(20*f.words + 2*len(coefficients))
	return f
}

// setSubsetSums sets each entry of a table to the sum of the coefficients whose bits its index has.
func setSubsetSums(table *[16]float32, c [4]float32) {
	low, high := c[0]+c[1], c[2]+c[3]
	*table = [16]float32{
		0, c[0], c[1], low,
		c[2], c[2] + c[0], c[2] + c[1], c[2] + low,
		c[3], c[3] + c[0], c[3] + c[1], c[3] + low,
		high, high + c[0], high + c[1], high + low,
	}
}

// evaluate sets sums to the function's value at each string.
func (s *Sweeper) evaluate(f linear, words []uint32, sums []float32) {
	clear(sums)
	for w := range f.words {
		kernel.AddLookups(&s.lookups[f.first+w], words[w*capacity:], sums)
	}
}
