package bnb_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
)

func techniquesOf(r bnb.Result) map[string]bnb.TechniqueStatistics {
	byName := map[string]bnb.TechniqueStatistics{}
	for _, technique := range r.Statistics.Techniques {
		byName[technique.Name] = technique
	}
	return byName
}

// checkIdle fails unless just the named techniques are off, and have done nothing.
func checkIdle(t *testing.T, r bnb.Result, off []string) {
	t.Helper()
	for name, s := range techniquesOf(r) {
		if s.Off != slices.Contains(off, name) || s.Off && s.Calls+s.Work+s.Gains != 0 {
			t.Errorf("with %v off, the statistics have %+v", off, s)
		}
	}
}

// Without its cuts a search may not end, but what it says must hold.
func TestAnswersHoldWithAnyTechniquesOff(t *testing.T) {
	t.Parallel()
	forEachModel(t, func(t *testing.T, p *instances.Problem, random *rand.Rand) {
		known := bruteForce(p)
		for _, share := range []float64{0.3, 1} {
			options := bnb.Options{Threads: 1, NodeLimit: 300}
			for _, technique := range bnb.Techniques() {
				if random.Float64() < share {
					options.Off = append(options.Off, technique.Name)
				}
			}
			r := solved(t, p, options)
			checkBound(t, p, r, known)
			checkIdle(t, r, options.Off)
		}
	})
}

func TestPaperStandsForItsFourMethods(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	for _, p := range []*instances.Problem{maxCut(18, 1), testmodels.Box(8), example(t, "trees")} {
		r := solved(t, p, bnb.Options{Threads: 1, NodeLimit: 150, Off: []string{"paper"}})
		checkIdle(t, r, []string{"rounding", "algorithm1", "parabolic", "induced"})
		if r.Statistics.BasesComputed > 0 || r.X == nil {
			t.Errorf("%d bases were computed, and the point is %v", r.Statistics.BasesComputed, r.X)
		}
	}
}

func TestTechniquesAreCountedUntilSwitchedOff(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	for name, p := range map[string]*instances.Problem{
		"dive":          example(t, "depots"),
		"neighbourhood": example(t, "trees"),
		"algorithm1":    example(t, "trees"),
		"rounding":      maxCut(18, 1),
		"parabolic":     example(t, "trees"),
		"induced":       maxCut(18, 1),
	} {
		// No other heuristic may take its work or its points.
		options := bnb.Options{Threads: 1, NodeLimit: 400}
		for _, other := range bnb.Techniques() {
			if other.Kind == "heuristic" && other.Name != name {
				options.Off = append(options.Off, other.Name)
			}
		}
		r := solved(t, p, options)
		found := slices.DeleteFunc(r.Statistics.Incumbents, func(i bnb.Incumbent) bool { return i.Source != name })
		s := techniquesOf(r)[name]
		if s.Calls == 0 || s.Work == 0 || s.Gains == 0 || s.Kind == "heuristic" && s.Gains != int64(len(found)) {
			t.Errorf("it has found %d incumbents, and the statistics have %+v", len(found), s)
		}
		options.Off = append(options.Off, name)
		checkIdle(t, solved(t, p, options), options.Off)
	}
}

func TestBadOffIsAnError(t *testing.T) {
	for want, options := range map[string]bnb.Options{
		`"roundnig" is no family of cuts and no heuristic: want one of mccormick`: {Off: []string{"roundnig"}},
		"needs an SDP": {Off: []string{"paper"}, Bounds: bnb.CompactBounds},
	} {
		if _, err := bnb.Solve(t.Context(), maxCut(3, 1), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}
