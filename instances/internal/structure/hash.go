package structure

import "math"

// A Hash sums up a sequence of indices and numbers. It is the same in every run, and a change of one
// item always changes it.
type Hash uint64

// Index returns the hash of the sequence with an index appended.
func (h Hash) Index(j int) Hash { return h.mix(uint64(j)) }

// Number returns the hash of the sequence with a number appended. Both zeros are the same number.
func (h Hash) Number(value float64) Hash { return h.mix(math.Float64bits(value + 0)) }

// mix is a step of SplitMix64.
func (h Hash) mix(word uint64) Hash {
	h = (h ^ Hash(word)) + 0x9e3779b97f4a7c15
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}
