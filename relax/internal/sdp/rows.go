package sdp

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/internal/storage"
)

// A Term is Coef·z[Slot].
type Term struct {
	Slot int
	Coef float64
}

// An Entry is Coef·Y[I][J], with I ≥ J.
type Entry struct {
	I, J int32
	Coef float64
}

// A Side is one side of a row of the problem, as a function that is not negative, or is zero, at
// feasible points.
type Side struct {
	// ID is twice the row's index, plus one for upper − body rather than body − lower.
	ID int32
	// Equality says that the function is zero.
	Equality bool
	// Norm is what the function has been divided by.
	Norm float64
}

// A LinearRow is the side Σ Terms. Its first term is that of slot 0.
type LinearRow struct {
	Side
	Terms []Term
	// Tolerance is how far a point that passes for feasible may violate the row.
	Tolerance float64
	// Roundoff is how far a point that is exactly feasible may.
	Roundoff float64
	// Derived is the row's index in the extended z, or 0 if it has none.
	Derived int
}

// A QuadraticRow is the side Σ Entries.
type QuadraticRow struct {
	Side
	Entries []Entry
}

// setRows writes the rows in the frame. It reports false if they are seen to have no solution on the box.
func (p *Program) setRows(rows []instances.Row) bool {
	n := p.Order()
	p.Linear = p.Linear[:0]
	p.Quadratic = p.Quadratic[:0]
	p.terms = p.terms[:0]
	p.entries = p.entries[:0]
	p.Equalities = p.Equalities.Resized(0, n)
	p.Derived = p.Derived.Resized(0, n)
	p.drift = 0
	if len(rows) == 0 {
		return true
	}
	p.scratch = ZeroMatrix(p.scratch, n, n)
	p.Equalities = p.Equalities.Resized(min(n, len(rows)), n)
	p.Equalities.Rows = 0 // with room for them all
	p.linearOf = storage.Resized(p.linearOf, 2*len(rows))
	for i := range rows {
		p.linearOf[2*i], p.linearOf[2*i+1] = -1, -1
		if !p.addRow(int32(i), &rows[i]) {
			return false
		}
	}
	p.derive()
	return p.solvable()
}

// solvable reports false if the equalities have no solution near the box: the squares of their
// constants add up to those of the shortest solution.
func (p *Program) solvable() bool {
	shortest := 0.0
	for k := range p.Equalities.Rows {
		shortest += p.Equalities.At(k, 0) * p.Equalities.At(k, 0)
	}
	return shortest < 2*float64(p.Order())
}

// addRow adds the sides of a row that the box does not imply. It reports false if the box rules one out.
func (p *Program) addRow(index int32, row *instances.Row) bool {
	bodyRoundoff := p.expand(row.Body, p.scratch)
	first := len(p.entries)
	constant := p.collect(row.Body)
	body := p.entries[first:]
	var reach, squares float64
	linear := true
	for _, e := range body {
		reach += math.Abs(e.Coef)
		squares += e.Coef * e.Coef
		linear = linear && e.J == 0
	}
	for k, limit := range [...]float64{row.Lower, row.Upper} {
		if math.IsInf(limit, 0) {
			continue
		}
		sign := float64(1 - 2*k)
		allowance := bodyRoundoff + roundoff.Epsilon*math.Abs(limit)
		slack := sign * (constant - limit)
		tolerance := row.Tolerance(limit) + allowance
		side := Side{ID: 2*index + int32(k), Norm: math.Sqrt(squares)}
		side.Equality = row.Lower == row.Upper && allowance <= mostDrift*side.Norm
		if !side.Equality {
			slack += allowance
		}
		switch {
		case slack+reach < -tolerance:
			return false
		case side.Norm == 0, side.Equality && k == 1, !side.Equality && slack >= reach:
			// The side is constant, repeats the other one, or holds on the whole box.
		case linear:
			p.addLinear(side, slack, sign, body, tolerance, allowance)
		default:
			p.addQuadratic(side, slack, sign, body, allowance)
		}
	}
	p.Work += 60
	return true
}

// collect moves the nonzeros that expand left in the scratch matrix to p.entries, but for the
// constant, which it returns.
func (p *Program) collect(q instances.Quadratic) (constant float64) {
	t := p.scratch
	constant = t.Data[0]
	t.Data[0] = 0
	take := func(i, j int) {
		if c := t.Data[i*t.Stride+j]; c != 0 {
			p.entries = append(p.entries, Entry{int32(i), int32(j), c})
			t.Data[i*t.Stride+j] = 0
		}
	}
	for _, term := range q.Linear {
		take(p.Images[term.Var].Slot, 0)
	}
	for _, term := range q.Products {
		i, j := p.Images[term.I].Slot, p.Images[term.J].Slot
		take(i, 0)
		take(j, 0)
		take(max(i, j), min(i, j))
	}
	p.Work += int64(6*len(q.Linear) + 10*len(q.Products))
	return constant
}

func (p *Program) addLinear(side Side, constant, sign float64, body []Entry, tolerance, allowance float64) {
	first := len(p.terms)
	p.terms = append(p.terms, Term{0, constant / side.Norm})
	for _, e := range body {
		p.terms = append(p.terms, Term{int(e.I), sign * e.Coef / side.Norm})
	}
	row := LinearRow{Side: side, Terms: p.terms[first:], Tolerance: tolerance / side.Norm, Roundoff: allowance / side.Norm}
	p.linearOf[side.ID] = int32(len(p.Linear))
	p.Linear = append(p.Linear, row)
	if side.Equality {
		p.orthonormalize(row.Terms, row.Roundoff)
	}
}

func (p *Program) addQuadratic(side Side, constant, sign float64, body []Entry, allowance float64) {
	side.Norm /= min(math.Sqrt(float64(len(body))), mostRowWeight)
	first := len(p.entries)
	p.entries = append(p.entries, Entry{0, 0, constant / side.Norm})
	for _, e := range body {
		p.entries = append(p.entries, Entry{e.I, e.J, sign * e.Coef / side.Norm})
	}
	p.Quadratic = append(p.Quadratic, QuadraticRow{side, p.entries[first:]})
	if side.Equality {
		p.drift = max(p.drift, allowance/side.Norm)
	}
}

// orthonormalize extends Equalities by a row, unless that is so near their span that rounding
// error would decide its direction. Leaving a row out only relaxes.
func (p *Program) orthonormalize(terms []Term, allowance float64) {
	a := p.Equalities
	n := p.Order()
	if a.Rows == n {
		return
	}
	p.dense = storage.Zeros(p.dense, 2*n)
	row := p.dense[:n]
	along := p.dense[n : n+a.Rows]
	for _, t := range terms {
		row[t.Slot] = t.Coef
	}
	size := math.Sqrt(kernel.Dot(row, row))
	allowance += size * roundoff.Epsilon * float64(n)
	for pass := 0; pass < 2 && a.Rows > 0; pass++ {
		kernel.MulVec(1, a.View(0, 1, a.Rows, n-1), row[1:], 0, along)
		kernel.MulTransVec(-1, a, along, 1, row)
		for k, c := range along {
			allowance += math.Abs(c) * p.drifts[k]
		}
	}
	p.Work += int64(50 + n + a.Rows*(4+n/3))
	if norm := math.Sqrt(kernel.Dot(row[1:], row[1:])); allowance < mostDrift*norm {
		p.Equalities.Rows++
		kernel.Axpby(1/norm, row, 0, p.Equalities.Row(a.Rows))
		p.drifts = append(p.drifts[:a.Rows], allowance/norm)
		p.drift = max(p.drift, allowance/norm)
	}
}

// derive extends z by the long linear inequalities, at most doubling its length.
func (p *Program) derive() {
	n := p.Order()
	long := func(r LinearRow) bool { return !r.Equality && len(r.Terms) > longRow }
	if !slices.ContainsFunc(p.Linear, long) {
		return
	}
	p.Derived = ZeroMatrix(p.Derived, min(n, len(p.Linear)), n)
	count := 0
	for k := range p.Linear {
		if row := &p.Linear[k]; long(*row) && count < n {
			for _, t := range row.Terms {
				p.Derived.Set(count, t.Slot, t.Coef)
			}
			row.Derived = n + count
			count++
		}
	}
	p.Derived.Rows = count
}
