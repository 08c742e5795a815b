package sweep

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/storage"
	"github.com/parabolic/parabolic/relax/internal/sdp"
)

// A check drops the strings whose part of a linear row the later bits cannot make up for.
// The limits depend on the level's own bit.
type check struct {
	part         linear
	lower, upper [2]float32
}

// A setting is a value of a level's bit.
type setting struct{ level, bit int }

// penalize charges the strings that have all of up to three settings, as soon as that is known.
func (s *Sweeper) penalize(settings []setting, penalty float64) {
	last := 0
	for k, c := range settings {
		if c.level > settings[last].level {
			last = k
		}
	}
	pattern := kernel.Pattern{Penalty: float32(penalty / s.unit)}
	filled := 0
	for k, c := range settings {
		if k != last {
			pattern.Words[filled] = uint32(c.level / 32)
			pattern.Masks[filled] = 1 << (c.level % 32)
			pattern.Values[filled] = uint32(c.bit) << (c.level % 32)
			filled++
		}
	}
	patterns := &s.levels[settings[last].level].patterns[settings[last].bit]
	*patterns = append(*patterns, pattern)
	s.program.Work += 20
}

// addSlacks charges the terms that the Lagrangian has beyond its quadratic.
func (s *Sweeper) addSlacks(l *sdp.Lagrangian) {
	p := s.program
	for _, t := range l.Triangles {
		a := t.Literals[0]
		b := t.Literals[1]
		c := t.Literals[2]
		if 4*t.Multiplier < leastPenalty*s.unit || !p.Unit(a.Slot()) || !p.Unit(b.Slot()) || !p.Unit(c.Slot()) {
			continue
		}
		// The slack is 4 if the literals are equal, and otherwise 0.
		if a == 0 {
			s.penalize([]setting{s.holds(b), s.holds(c)}, 4*t.Multiplier)
			continue
		}
		s.penalize([]setting{s.holds(a), s.holds(b), s.holds(c)}, 4*t.Multiplier)
		s.penalize([]setting{s.holds(a ^ 1), s.holds(b ^ 1), s.holds(c ^ 1)}, 4*t.Multiplier)
	}
	for slot, steps := range p.Steps {
		if steps > 1 {
			s.addInterior(slot, l.Diagonal[slot])
		}
	}
}

// holds returns the setting that makes a literal 1.
func (s *Sweeper) holds(l sdp.Literal) setting { return setting{s.first[l.Slot()], int(l&1) ^ 1} }

// addInterior charges multiplier·(1 − z²) for a general integer. It also rules out all
// but one bit string for each of its values.
func (s *Sweeper) addInterior(slot int, multiplier float64) {
	first := s.first[slot]
	bits := s.last(slot) - first + 1
	var seen [mostSteps + 1]bool
	for choice := range 1 << bits {
		var settings [3]setting
		z := -1.0
		for b := range bits {
			settings[b] = setting{first + b, choice >> b & 1}
			z += float64(choice>>b&1) * s.levels[first+b].weight
		}
		penalty := multiplier * (1 - z*z)
		value := int(math.Round((z + 1) / 2 * float64(s.program.Steps[slot])))
		if seen[value] {
			penalty = math.Inf(1)
		}
		seen[value] = true
		if penalty >= leastPenalty*s.unit {
			s.penalize(settings[:bits], penalty)
		}
	}
}

// addRows makes the sweep respect the linear rows.
func (s *Sweeper) addRows() {
	general := func(t sdp.Term) bool { return !s.program.Unit(t.Slot) }
	for _, row := range s.program.Linear {
		if len(row.Terms) <= 4 && !slices.ContainsFunc(row.Terms, general) {
			s.addShortRow(row)
		} else {
			s.addLongRow(row)
		}
	}
}

// addShortRow rules out each way to violate a row of up to three binaries.
func (s *Sweeper) addShortRow(row sdp.LinearRow) {
	terms := row.Terms[1:]
	for choice := range 1 << len(terms) {
		var settings [3]setting
		value := row.Terms[0].Coef
		for k, t := range terms {
			settings[k] = setting{s.first[t.Slot], choice >> k & 1}
			value += t.Coef * float64(2*settings[k].bit-1)
		}
		if value < -row.Tolerance || row.Equality && value > row.Tolerance {
			s.penalize(settings[:len(terms)], math.Inf(1))
		}
	}
	s.program.Work += int64(6 << len(terms))
}

// addLongRow checks a row at each of its bits from which on it can fail.
func (s *Sweeper) addLongRow(row sdp.LinearRow) {
	s.coefficients = storage.Zeros(s.coefficients, s.depth())
	constant := row.Terms[0].Coef
	var fall, rise float64 // the most that the bits can subtract and add
	for _, t := range row.Terms[1:] {
		constant -= t.Coef
		fall += max(0, -2*t.Coef)
		rise += max(0, 2*t.Coef)
		for b := s.first[t.Slot]; s.levels[b].slot == t.Slot; b++ {
			s.coefficients[b] = t.Coef * s.levels[b].weight
		}
	}
	whole := s.tabulate(s.coefficients)
	tolerance := row.Tolerance + sumRoundoff(whole, math.Abs(constant)+fall+rise)
	fallLeft, riseLeft := fall, rise
	for b, c := range s.coefficients {
		fallLeft -= max(0, -c)
		riseLeft -= max(0, c)
		lower, upper := -constant-riseLeft-tolerance, math.Inf(1)
		if row.Equality {
			upper = -constant + fallLeft + tolerance
		}
		if c != 0 && (fallLeft-fall < lower || rise-riseLeft > upper) {
			s.levels[b].checks = append(s.levels[b].checks, check{
				part:  linear{whole.first, wordsFor(b)},
				lower: [2]float32{float32(lower), float32(lower - c)},
				upper: [2]float32{float32(upper), float32(upper - c)},
			})
		}
	}
}
