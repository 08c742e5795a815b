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
	if last := len(h.samples) - 1; last >= 0 && h.samples[last].Objective == p.Objective && p.Elapsed-h.samples[last].Elapsed < p.Elapsed/resolution {
		return
	}
	h.samples = append(h.samples, p)
}
