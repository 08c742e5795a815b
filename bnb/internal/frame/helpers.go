package frame

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/extended"
)

// A role says what becomes of a variable of the model.
type role struct {
	// carrier is the variable of the frame that stands for it, or inlined, or unused.
	carrier int
	// factor times the carrier is its value.
	factor number
	// defines marks the helper whose definition is the carrier's row.
	defines bool
}

const (
	// inlined is the carrier of a helper that is multiplied out.
	inlined = -1
	// unused is the carrier of a helper that nothing depends on.
	unused = -2
)

const (
	// shortForm is the most terms of a helper that is multiplied out whatever has been spent.
	shortForm = 4
	// longestFactor is the most terms of a sum that is multiplied out in a product, unless the model shrinks by it.
	longestFactor = 101
	// longestBinaryFactor is the same for a sum of binaries, which the induced basis wants to see whole.
	longestBinaryFactor = 1500
	// copyBudget is the number of terms, beyond the model's own, that copies of helpers may make.
	copyBudget = 500_000
	// productBudget is the number of terms that products of sums may make.
	productBudget = 5_000_000
	// denseWork limits the multiplications, of about 10 ns each, for products that add up to few terms.
	denseWork = 1e9
)

// A usage tells how a helper is used.
type usage struct {
	// count is the number of terms that have it, in the functions that matter.
	count     int
	inProduct bool
	// isolated marks a sum that is better left whole. See [markIsolatedFactors].
	isolated bool
}

// A planner decides which helpers are multiplied out, and which stay as variables with a row.
type planner struct {
	*instances.Problem
	*expander
	keep  int
	uses  []usage
	roles []role
	// dense says that the sums in products share so few variables that multiplying out shrinks the model.
	dense                bool
	copies, productTerms int
	// defined finds a helper that stays by its definition, and leading has that definition's factor.
	defined map[string]int
	leading map[int]number
	// vacant finds an unused helper by its rough definition. Readers leave such a rounded twin of each
	// helper that release 0.1.0 made, and checkpoints and branching rules know the helper by the twin's index.
	vacant map[string]int
}

// rolesOf returns the role of each variable. The first keep variables keep their meaning.
func rolesOf(p *instances.Problem, keep int) []role {
	roles := make([]role, len(p.Variables))
	for j := range roles {
		roles[j] = role{carrier: j, factor: exactly(1)}
	}
	if p.IsPlain() {
		return roles
	}
	pl := &planner{
		Problem: p, keep: keep, roles: roles, uses: usesOf(p),
		expander: newExpander(make([]polynomial, len(roles)), len(roles)),
		defined:  map[string]int{}, leading: map[int]number{}, vacant: map[string]int{},
	}
	if keep == 0 {
		markIsolatedFactors(p, pl.uses)
	}
	pl.setBudgets()
	for j, v := range p.Variables {
		pl.forms[j] = variable(j)
		if v.Definition != nil {
			pl.place(j)
		}
	}
	pl.defineVacancies()
	return roles
}

func usesOf(p *instances.Problem) []usage {
	uses := make([]usage, len(p.Variables))
	note := func(q *instances.Quadratic, count int) {
		for _, t := range q.Linear {
			uses[t.Var].count += count
		}
		for _, t := range q.Products {
			for _, j := range [...]int{t.I, t.J} {
				uses[j].count += count
				uses[j].inProduct = true
			}
		}
	}
	note(&p.Objective, 1)
	for i := range p.Rows {
		note(&p.Rows[i].Body, 1)
	}
	for j, v := range slices.Backward(p.Variables) {
		switch {
		case v.Definition == nil:
		case uses[j].count > 0 || isRestricted(v):
			note(v.Definition, 1)
		default:
			note(v.Definition, 0)
		}
	}
	return uses
}

func isRestricted(v instances.Variable) bool { return v.Integer || finite(v.Lower) || finite(v.Upper) }

func (pl *planner) setBudgets() {
	terms, distinct, work := 0, 0, 0.0
	seen := make([]bool, len(pl.Variables))
	pl.copies = copyBudget
	pl.productTerms = productBudget
	for j, v := range pl.Variables {
		if v.Definition == nil || pl.uses[j].count == 0 {
			continue
		}
		length := len(v.Definition.Linear)
		pl.copies += 2 * (length + len(v.Definition.Products))
		if !pl.uses[j].inProduct {
			continue
		}
		terms += length
		work += float64(length) * float64(length) / 2
		for _, t := range v.Definition.Linear {
			if !seen[t.Var] {
				seen[t.Var] = true
				distinct++
			}
		}
	}
	pl.dense = distinct*distinct/2 <= terms && work <= denseWork
}

// place gives helper j its role and its form.
func (pl *planner) place(j int) {
	v := pl.Variables[j]
	if pl.uses[j].count == 0 && !isRestricted(v) {
		pl.vacate(j)
		return
	}
	definition := pl.expand(*v.Definition)
	switch {
	case j < pl.keep || isRestricted(v):
		pl.roles[j].defines = true
	case pl.canInline(definition, pl.uses[j]):
		pl.roles[j].carrier = inlined
		pl.forms[j] = definition
	default:
		pl.share(j, definition)
	}
}

// vacate notes an unused helper. Only one with products is looked up, so no long sum is copied for it.
func (pl *planner) vacate(j int) {
	pl.roles[j].carrier = unused
	definition := pl.Variables[j].Definition
	if len(definition.Products) > 0 {
		shape, lead := split(pl.expand(*definition))
		pl.vacant[keyOf(shape, true)] = j
		pl.leading[j] = lead
	}
}

// defineVacancies gives a row to each unused helper that has to keep its meaning, and carries no other.
func (pl *planner) defineVacancies() {
	taken := make([]bool, len(pl.roles))
	for _, r := range pl.roles {
		if r.defines {
			taken[r.carrier] = true
		}
	}
	for j := range pl.keep {
		if r := &pl.roles[j]; r.carrier == unused {
			r.carrier = j
			r.defines = !taken[j]
		}
	}
}

// canInline reports whether a helper is to be multiplied out, and then spends what that takes.
func (pl *planner) canInline(definition polynomial, use usage) bool {
	length := len(definition)
	switch {
	case use.isolated, use.inProduct && len(definition.products()) > 0:
		return false
	case length <= shortForm:
		return true
	case use.inProduct && pl.dense:
		return spend(&pl.copies, length)
	case use.inProduct:
		return length <= pl.longestFactor(definition) && spend(&pl.productTerms, length*length*use.count/4)
	}
	return spend(&pl.copies, length*use.count)
}

func (pl *planner) longestFactor(sum polynomial) int {
	if slices.ContainsFunc(sum.varying(), func(t term) bool { return !pl.Variables[t.j].IsBinary() }) && pl.keep == 0 {
		return longestFactor
	}
	return longestBinaryFactor
}

func spend(budget *int, amount int) bool {
	if amount > *budget {
		return false
	}
	*budget -= amount
	return true
}

// share finds the carrier of a helper that stays: an equal helper, a vacant twin, or itself.
func (pl *planner) share(j int, definition polynomial) {
	shape, lead := split(definition)
	key, roughKey := keyOf(shape, false), keyOf(shape, true)
	carrier, known := pl.defined[key]
	if twin, found := pl.vacant[roughKey]; found && !known {
		carrier = twin
		delete(pl.vacant, roughKey)
	} else if !known {
		carrier = j
		pl.leading[j] = lead
	}
	pl.defined[key] = carrier
	factor := exactly(1)
	if other := pl.leading[carrier]; other.Number != lead.Number {
		factor.Number = lead.Div(other.Number)
		factor.radius = 8 * extended.Epsilon * math.Abs(factor.Hi)
	}
	pl.roles[j] = role{carrier: carrier, factor: factor, defines: !known}
	pl.forms[j] = variable(carrier).times(factor)
}

// split writes a definition as a shape times a factor, so that all multiples of one product have one shape.
func split(definition polynomial) (shape polynomial, factor number) {
	if len(definition) != 1 {
		return definition, exactly(1)
	}
	return polynomial{{definition[0].i, definition[0].j, exactly(1)}}, definition[0].number
}

// keyOf returns a key that equal polynomials share. A rough one looks at the first seven digits.
func keyOf(p polynomial, rough bool) string {
	var key []byte
	for _, t := range p {
		if rough {
			t.Number = extended.Of(float64(float32(t.Hi)))
		}
		key = binary.AppendVarint(key, int64(t.i))
		key = binary.AppendVarint(key, int64(t.j))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(t.Hi))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(t.Lo+0)) // adding zero turns −0 into 0
	}
	return string(key)
}

// withoutLogic returns p with rows in the place of its indicators, sets and semi-continuous variables,
// as in [instances.Problem.Plain]. The helpers keep their definitions.
func withoutLogic(p *instances.Problem) *instances.Problem {
	logic := *p
	logic.Variables = slices.Clone(p.Variables)
	for j := range logic.Variables {
		logic.Variables[j].Definition = nil
	}
	if logic.IsPlain() {
		return p
	}
	// The bounds that follow from the definitions keep the constants small that switch rows off.
	bounded := (&instances.Problem{Variables: p.Variables}).Plain()
	for j, v := range p.Variables {
		if v.Definition != nil && !v.Semi {
			logic.Variables[j] = bounded.Variables[j]
		}
	}
	plain := logic.Plain()
	for j, v := range p.Variables {
		if v.Definition != nil && !v.Semi {
			plain.Variables[j] = v
		}
		plain.Variables[j].Definition = v.Definition
	}
	return plain
}
