package report

import "github.com/parabolic/parabolic/bnb"

// Samples are at least 1/resolution of the time so far apart. Their number then grows
// with the logarithm of the time.
const resolution = 200

// A History is the course of a search, thinned out so that a run of days stays small. Its zero value is empty.
type History struct {
	samples []bnb.Progress
}

// Add records a moment, unless it is too near the last to show and has the same incumbent.
func (h *History) Add(p bnb.Progress) {
	if len(h.samples) == 0 || showsAfter(h.samples[len(h.samples)-1], p) {
		h.samples = append(h.samples, p)
	}
}

func showsAfter(last, next bnb.Progress) bool {
	return next.Objective != last.Objective || next.Elapsed-last.Elapsed >= next.Elapsed/resolution
}
