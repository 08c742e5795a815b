package files

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/extended"
	"github.com/parabolic/parabolic/internal/quadratic"
)

// harmlessError is the error that an expansion may have, relative to its smallest coefficient. It is
// far below any tolerance, and far above what the square of x − 0.1 loses.
const harmlessError = 1e-9

// withAccurateFunctions returns p with the written form of each function whose expansion is inaccurate,
// or p itself if there is none.
func withAccurateFunctions(p *instances.Problem) *instances.Problem {
	written := p.AsWritten()
	if written == p {
		return p
	}
	x := samplePoint(written, len(p.Variables))
	result := *written
	result.Rows = slices.Clone(written.Rows)
	anyInaccurate := false
	choose := func(asWritten *instances.Quadratic, expansion instances.Quadratic) {
		if isInaccurate(expansion, *asWritten, x) {
			anyInaccurate = true
		} else {
			*asWritten = expansion
		}
	}
	choose(&result.Objective, p.Objective)
	for i := range result.Rows {
		choose(&result.Rows[i].Body, p.Rows[i].Body)
	}
	if !anyInaccurate {
		return p
	}
	return withoutUnusedHelpers(&result)
}

// samplePoint returns a point without special values, of size 1 unless the bounds keep it further from 0.
// The helpers among the first variables are evaluated as a reader of their rows would have them.
func samplePoint(p *instances.Problem, first int) []extended.Number {
	random := rand.New(rand.NewPCG(1, 1))
	x := make([]extended.Number, len(p.Variables))
	for j, v := range p.Variables {
		switch {
		case v.Definition == nil:
			x[j] = extended.Of((1 + random.Float64()) * max(1, v.Lower, -v.Upper))
		case j < first:
			x[j] = valueOf(v.Definition.Simplified(), x)
		default:
			x[j] = valueOf(*v.Definition, x)
		}
	}
	return x
}

func valueOf(q instances.Quadratic, x []extended.Number) extended.Number {
	return extended.Quadratic(q.Constant, q.Linear, q.Products, x)
}

// isInaccurate reports whether an expansion, with like terms added up as any reader will, is off by more
// than harmlessError at x.
func isInaccurate(expansion, written instances.Quadratic, x []extended.Number) bool {
	if haveSameTerms(expansion, written) {
		return false
	}
	expansion = expansion.Simplified()
	smallest := math.Inf(1)
	for coef := range quadratic.Coefficients(expansion) {
		smallest = min(smallest, math.Abs(coef))
	}
	if math.IsInf(smallest, 1) {
		smallest = math.Abs(expansion.Constant)
	}
	miss := valueOf(expansion, x).Sub(valueOf(written, x)).Hi
	return !(math.Abs(miss) <= harmlessError*smallest)
}

func haveSameTerms(a, b instances.Quadratic) bool {
	return a.Constant == b.Constant && slices.Equal(a.Linear, b.Linear) && slices.Equal(a.Products, b.Products)
}

// withoutUnusedHelpers returns p without the helpers that neither restrict it nor occur in it.
func withoutUnusedHelpers(p *instances.Problem) *instances.Problem {
	used := usedVariables(p)
	place := make([]int, len(p.Variables))
	result := &instances.Problem{Name: p.Name, Maximize: p.Maximize}
	for j, v := range p.Variables {
		if !used[j] {
			continue
		}
		if v.Definition != nil {
			v.Definition = new(quadratic.Renumbered(*v.Definition, place))
		}
		place[j] = len(result.Variables)
		result.Variables = append(result.Variables, v)
	}
	result.Objective = quadratic.Renumbered(p.Objective, place)
	for _, r := range p.Rows {
		r.Body = quadratic.Renumbered(r.Body, place)
		if r.If != nil {
			r.If = &instances.Indicator{Var: place[r.If.Var], Value: r.If.Value}
		}
		result.Rows = append(result.Rows, r)
	}
	for _, set := range p.Sets {
		set.Vars = slices.Clone(set.Vars)
		for k, j := range set.Vars {
			set.Vars[k] = place[j]
		}
		result.Sets = append(result.Sets, set)
	}
	return result
}

func usedVariables(p *instances.Problem) []bool {
	used := make([]bool, len(p.Variables))
	use := func(q instances.Quadratic) {
		for j := range quadratic.Variables(q) {
			used[j] = true
		}
	}
	for q := range quadratic.Functions(p) {
		use(*q)
	}
	for _, set := range p.Sets {
		for _, j := range set.Vars {
			used[j] = true
		}
	}
	for j, v := range slices.Backward(p.Variables) {
		unrestricted := instances.Variable{Lower: math.Inf(-1), Upper: math.Inf(1), Definition: v.Definition}
		used[j] = used[j] || v.Definition == nil || v != unrestricted
		if used[j] && v.Definition != nil {
			use(*v.Definition)
		}
	}
	return used
}
