package lifted

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/instances"
)

// A factorRow is a linear row times a variable, as in the reformulation-linearisation technique.
// An equality is multiplied by the variable itself, an inequality by its distance from a bound.
type factorRow struct {
	row      *instances.Row
	variable int32
	columns  []int32 // of the variable's product with each of the row's
}

func (f *factorRow) equality() bool { return f.row.Lower == f.row.Upper }

const (
	// maxFactorTerms limits the terms of all factor rows, which each round of cuts reads.
	maxFactorTerms = 200_000
	// knownShare is the share of a factor row's products that must occur in the model.
	// The others are lifted for its sake.
	knownShare = 0.6
)

// addFactorRows finds the pairs of a row and a variable whose products mostly occur already.
func (b *builder) addFactorRows() {
	partners := make([][]int32, len(b.problem.Variables))
	for _, p := range b.products {
		if p.i != p.j {
			partners[p.j] = append(partners[p.j], p.i)
		}
		partners[p.i] = append(partners[p.i], p.j)
	}
	known := make([]int, len(partners))
	room, terms := 2*len(b.products)+100, 0
	for _, equalities := range []bool{true, false} {
		for i := range b.problem.Rows {
			r := &b.problem.Rows[i]
			if len(r.Body.Products) > 0 || len(r.Body.Linear) < 2 || (r.Lower == r.Upper) != equalities {
				continue
			}
			for _, k := range b.countPartners(r, partners, known) {
				missing := len(r.Body.Linear) - known[k]
				if b.worthFactoring(r, k, known[k]) && missing <= room && terms < maxFactorTerms {
					before := len(b.products)
					b.addFactorRow(r, k)
					room, terms = room-(len(b.products)-before), terms+len(r.Body.Linear)
				}
				known[k] = 0
			}
		}
	}
}

// countPartners sets known[k] to the number of the row's variables that have a product with x[k],
// and returns those k for which there is one.
func (b *builder) countPartners(r *instances.Row, partners [][]int32, known []int) (found []int32) {
	for _, t := range r.Body.Linear {
		for _, k := range partners[t.Var] {
			known[k]++
			if known[k] == 1 {
				found = append(found, k)
			}
		}
	}
	for _, t := range r.Body.Linear {
		if known[t.Var] > 0 && b.problem.Variables[t.Var].IsBinary() {
			known[t.Var]++ // its square is itself
		}
	}
	return found
}

func (b *builder) worthFactoring(r *instances.Row, k int32, known int) bool {
	if known == len(r.Body.Linear) {
		return true
	}
	open := unbounded(b.problem.Variables[k]) ||
		slices.ContainsFunc(r.Body.Linear, func(t instances.Term) bool { return unbounded(b.problem.Variables[t.Var]) })
	return !open && known >= 2 && float64(known) >= knownShare*float64(len(r.Body.Linear))
}

func (b *builder) addFactorRow(r *instances.Row, k int32) {
	f := factorRow{row: r, variable: k}
	for _, t := range r.Body.Linear {
		column := k
		if t.Var != int(k) || !b.problem.Variables[k].IsBinary() {
			p := &b.products[b.productOf(k, int32(t.Var))]
			p.under, p.over, column = true, true, p.column
		}
		f.columns = append(f.columns, column)
	}
	b.factors = append(b.factors, f)
}

// buildFactor writes (row − side)·(x[k] − end), whose sign is known.
func (lp *program) buildFactor(c cut, row *simplex.Row) {
	f := &lp.factors[c.source]
	side, end := f.row.Lower, 0.0
	if c.variant&firstUpper != 0 {
		side = f.row.Upper
	}
	if !f.equality() {
		end = lp.box.end(f.variable, c.variant&secondUpper != 0)
	}
	if math.Abs(end) > maxCoefficient {
		push(row, f.variable, 1)
		return
	}
	own := -side
	for k, t := range f.row.Body.Linear {
		if f.columns[k] == f.variable {
			own += t.Coef
		} else {
			push(row, f.columns[k], t.Coef)
		}
		if t.Var == int(f.variable) {
			own -= end * t.Coef
		} else {
			push(row, int32(t.Var), -end*t.Coef)
		}
	}
	push(row, f.variable, own)
	switch {
	case f.equality():
		row.Lower, row.Upper = 0, 0
	case c.variant == 0 || c.variant == firstUpper|secondUpper:
		row.Lower = -side * end
	default:
		row.Upper = -side * end
	}
}

// factorShare is the relative violation from which a factor row is added.
const factorShare = 1e-5

func (lp *program) separateFactors(x []float64) {
	for k := range lp.factors {
		f := &lp.factors[k]
		value, lifted, size := 0.0, 0.0, 0.0
		for n, t := range f.row.Body.Linear {
			value += t.Coef * x[t.Var]
			lifted += t.Coef * x[f.columns[n]]
			size += math.Abs(t.Coef) * max(1, math.Abs(x[f.columns[n]]))
		}
		lp.work += int64(10 + 3*len(f.columns))
		excess := lifted - value*x[f.variable]
		if math.Abs(excess) <= factorShare*size {
			continue
		}
		if variant, violation := lp.mostViolatedFactor(f, excess, value, x[f.variable]); violation > factorShare*size {
			lp.propose(cut{kind: factorCut, variant: variant, source: int32(k)}, violation)
		}
	}
}

// mostViolatedFactor picks the side and end whose product the lifted excess contradicts most.
func (lp *program) mostViolatedFactor(f *factorRow, excess, value, x float64) (best uint8, most float64) {
	if f.equality() {
		return 0, math.Abs(excess)
	}
	variants := [2]uint8{0, firstUpper | secondUpper}
	if excess > 0 {
		variants = [2]uint8{firstUpper, secondUpper}
	}
	for _, variant := range variants {
		side, end := f.row.Lower, lp.box.end(f.variable, variant&secondUpper != 0)
		if variant&firstUpper != 0 {
			side = f.row.Upper
		}
		violation := math.Abs(excess) - math.Abs((value-side)*(x-end))
		if violation > most && max(math.Abs(side), math.Abs(end)) <= maxCoefficient {
			best, most = variant, violation
		}
	}
	return best, most
}
