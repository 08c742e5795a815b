package families

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
	"github.com/parabolic/parabolic/relax/internal/mccormick"
)

const (
	// maxChord is the largest integer that single precision holds together with its neighbour.
	maxChord = 1 << 23
	// maxSeed is the largest bound at which a parabola gets tangents before there is a point.
	maxSeed = 1e4
	// maxRatio keeps the tangent at the tip of a cone, where t = 0, within what the LP can hold.
	maxRatio = 1e4
	// flatRay is the share of its step in s below which a ray's step in z counts as none.
	flatRay = 1e-9
)

// chord is the Variant of a cut that joins the parabola's points at two neighbouring integers.
const chord = 1

// tangents are the rows (z − r·t)² ≥ 0 of each parabola z² ≤ s·t, where a missing t is 1 and the ratio r
// is the cut's At. The square of an integer gets the stronger chords (z − r)(z − r − 1) ≥ 0 instead.
type tangents struct {
	parabolas []lifting.Parabola
	variables []instances.Variable
}

// Prepare adds X[i,i] ≥ x[i]² to the model's parabolas for each lifted square, or its perspective
// if a binary switches x[i] off.
func (f *tangents) Prepare(m *lifting.Model) bool {
	*f = tangents{slices.Clone(m.Parabolas), m.Problem.Variables}
	for _, p := range m.Products {
		if p.I == p.J {
			f.parabolas = append(f.parabolas, lifting.Parabola{Z: p.I, S: p.Column, T: m.SwitchOf(int(p.I)), Scale: 1})
		}
	}
	return len(f.parabolas) > 0
}

// Separate proposes the most violated tangent or chord of each parabola.
func (f *tangents) Separate(h *cut.Host, x []float64) {
	h.Work += 10 * int64(len(f.parabolas))
	for k := range f.parabolas {
		p := &f.parabolas[k]
		z, s, t := coordinates(p, x, 1)
		least := cut.LeastViolation * max(0.1, math.Abs(s))
		if f.ofInteger(p) && math.Abs(z) < maxChord {
			r := min(math.Floor(z), h.Box.Upper[p.Z]-1)
			if violation := (2*r+1)*z - r*(r+1) - s; violation > least {
				h.Propose(cut.Cut{Source: int32(k), At: float32(r), Variant: chord}, violation)
			}
		} else if z*z > s*t {
			r := bestRatio(p, z, s, t)
			if violation := 2*r*z - r*r*t - s; violation > least {
				h.Propose(cut.Cut{Source: int32(k), At: float32(r)}, violation)
			}
		}
	}
}

// coordinates returns a point or a ray as a parabola sees it, with its scale moved into s.
func coordinates(p *lifting.Parabola, x []float64, missingT float64) (z, s, t float64) {
	if p.T == lifting.None {
		return x[p.Z], p.Scale * x[p.S], missingT
	}
	return x[p.Z], p.Scale * x[p.S], x[p.T]
}

// ofInteger reports whether a parabola is the plain square of an integer variable.
func (f *tangents) ofInteger(p *lifting.Parabola) bool {
	return p.T == lifting.None && int(p.Z) < len(f.variables) && f.variables[p.Z].Integer
}

// bestRatio returns the ratio r = z/t of the tangent that is violated most.
func bestRatio(p *lifting.Parabola, z, s, t float64) float64 {
	if p.T == lifting.None {
		return min(max(z, -cut.MaxCoefficient), cut.MaxCoefficient)
	}
	if t*maxRatio > math.Abs(z) {
		return z / t
	}
	return math.Copysign(min(max(1, 2*s/math.Abs(z)), maxRatio), z)
}

// Build writes s − 2·r·z + r²·t ≥ 0 for a tangent.
func (f *tangents) Build(_ *cut.Host, c cut.Cut, row *simplex.Row) {
	p := &f.parabolas[c.Source]
	r := float64(c.At)
	cut.Push(row, p.S, p.Scale)
	if c.Variant == chord {
		gap := mccormick.Gap(int(p.Z), r, r+1).Row()
		cut.Push(row, p.Z, gap.First+gap.Second)
		setSide(row, gap)
		return
	}
	cut.Add(row, p.Z, -2*r)
	if p.T == lifting.None {
		row.Lower = -r * r
	} else {
		cut.Add(row, p.T, r*r)
		row.Lower = 0
	}
}

// Seed proposes tangents at the ends and the middle of each parabola's interval,
// so that the first LP knows its rough shape.
func (f *tangents) Seed(h *cut.Host) {
	for k, p := range f.parabolas {
		lower, upper := h.Box.Lower[p.Z], h.Box.Upper[p.Z]
		if p.T != lifting.None || !(lower > -maxSeed && upper < maxSeed) {
			continue
		}
		for _, r := range [3]float64{lower, (lower + upper) / 2, upper} {
			if r != 0 {
				h.Propose(cut.Cut{Source: int32(k), At: float32(r)}, 1)
			}
		}
	}
}

// CutRay proposes a tangent, far enough along the ray, to each parabola that the ray leaves.
func (f *tangents) CutRay(h *cut.Host, x, ray []float64) {
	for k := range f.parabolas {
		p := &f.parabolas[k]
		z, s, t := coordinates(p, ray, 0)
		if z*z <= (1+cut.LeastViolation)*s*t || math.Abs(z) <= flatRay*math.Abs(s) {
			continue
		}
		r := math.Copysign(max(1, 2*math.Abs(s/z), 2*math.Abs(x[p.Z])), z)
		if t > 0 {
			r = bestRatio(p, z, s, t)
		}
		if math.Abs(r) < cut.MaxCoefficient {
			h.Propose(cut.Cut{Source: int32(k), At: float32(r)}, 1)
		}
	}
}
