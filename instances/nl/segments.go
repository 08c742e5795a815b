package nl

import (
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

func (r *reader) readSegment() {
	r.place = nil
	switch tag := r.tag(); tag {
	case 'C':
		r.readRow()
	case 'O':
		r.readObjective()
	case 'V':
		r.readDefined()
	case 'J':
		if i, ok := r.index(r.rows, "row"); ok {
			r.readTerms(tag, &r.Rows[i].Body)
		}
	case 'G':
		if i, _ := r.index(r.objectives, "objective"); i == r.objective {
			r.readTerms(tag, &r.Objective)
		} else {
			r.readTerms(tag, new(instances.Quadratic))
		}
	case 'r':
		r.readSides(tag, r.rows, func(i int) (string, *float64, *float64) { return r.Rows[i].Name, &r.Rows[i].Lower, &r.Rows[i].Upper })
	case 'b':
		r.readSides(tag, r.variables, func(j int) (string, *float64, *float64) { v := &r.Variables[j]; return v.Name, &v.Lower, &v.Upper })
	case 'x':
		r.each(r.integer(), func() { r.starts = append(r.starts, r.readTerm(r.variables)) })
	case 'd': // starting multipliers
		r.each(r.integer(), func() { r.readTerm(r.rows) })
	case 'k': // counts of the terms in each column
		r.each(r.integer(), func() { r.integer() })
	case 'S':
		r.readSuffix()
	case 'F':
		r.integer()
		r.integer()
		r.integer()
		r.imported = append(r.imported, r.name())
	case 'L':
		r.fail("logical row %d is not supported", r.integer())
	default:
		r.fail("%q starts no segment", tag)
	}
}

func (r *reader) readRow() {
	i, ok := r.index(r.rows, "row")
	if !ok {
		return
	}
	r.place = func() string { return r.placeOf(i) }
	if r.hasExpression[i] {
		r.fail("it has two expressions")
	}
	r.hasExpression[i] = true
	r.seen['C']++
	r.readFunction(i)
}

func (r *reader) readObjective() {
	i, _ := r.index(r.objectives, "objective")
	r.place = func() string { return r.placeOfObjective(max(i, 0)) }
	if r.hasObjective[i] {
		r.fail("it has two expressions")
	}
	r.hasObjective[i] = true
	r.seen['O']++
	maximize := r.integer() != 0
	if i == r.objective {
		r.Maximize = maximize
		r.readFunction(inObjective)
		return
	}
	start := len(r.nodes)
	r.readExpression(0)
	r.nodes = r.nodes[:start]
}

// readFunction reads the expression of a row, or of the objective. A plain one goes into its owner at once.
func (r *reader) readFunction(owner int) {
	root := len(r.nodes)
	r.isUsed = true
	r.readExpression(0)
	r.isUsed = false
	if r.err != nil {
		return
	}
	if r.isPlain(root) {
		e := expander{program: &r.program, budget: r.budget}
		e.add(r.bodyOf(owner), root, 1)
		r.budget = e.budget
		r.nodes = r.nodes[:root]
		return
	}
	r.statements = files.Append(r.statements, statement{owner, root, len(r.bodyOf(owner).Linear), r.position()})
}

// readDefined reads a defined variable, as the sum of its linear terms and its expression.
func (r *reader) readDefined() {
	j, terms := r.integer(), r.integer()
	r.integer()
	if _, twice := r.statementOf[j]; twice || j < r.variables || j-r.variables >= r.defined {
		r.fail("%d is not the number of a new defined variable", j)
	}
	root := r.open(sum)
	r.each(terms, func() {
		t := r.readTerm(math.MaxInt32)
		r.pushVariable(t.Var, t.Coef)
	})
	r.readExpression(0)
	r.close(root)
	r.statementOf[j] = len(r.statements)
	r.statements = files.Append(r.statements, statement{owner: inDefinition, root: root})
}

func (r *reader) readTerm(limit int) instances.Term {
	j, _ := r.index(limit, "index")
	if coef := r.finite(); r.err == nil {
		return instances.Term{Var: j, Coef: coef}
	}
	return instances.Term{}
}

func (r *reader) readTerms(tag byte, q *instances.Quadratic) {
	count := r.integer()
	r.seen[tag] += count
	q.Linear = slices.Grow(q.Linear, min(max(count, 0), r.variables))
	r.each(count, func() {
		if t := r.readTerm(r.variables); t.Coef != 0 {
			q.Linear = append(q.Linear, t)
		}
	})
}

func (r *reader) readSides(tag byte, count int, at func(int) (name string, lower, upper *float64)) {
	r.seen[tag]++
	next := 0
	r.each(count, func() {
		name, lower, upper := at(next)
		*lower, *upper, next = math.Inf(-1), math.Inf(1), next+1
		switch r.tag() {
		case '0':
			*lower, *upper = text.Side(r.number()), text.Side(r.number())
		case '1':
			*upper = text.Side(r.number())
		case '2':
			*lower = text.Side(r.number())
		case '3':
		case '4':
			*lower = text.Side(r.number())
			*upper = *lower
		case '5':
			r.fail("row %q is a complementarity condition, which is not supported: write it as a product", name)
		default:
			r.fail("expected a kind of bound, from 0 to 4, for %q", name)
		}
	})
}

// readSuffix keeps the suffixes that make ordered sets, and the branching priorities.
// Others are hints that do not change the model.
func (r *reader) readSuffix() {
	const isReal = 4
	kind, count, name := r.integer(), r.integer(), r.name()
	var values []float64
	switch ofVariables := kind&(isReal-1) == 0; {
	case ofVariables && name == "sosno":
		r.setOf = make([]float64, r.variables)
		values = r.setOf
	case ofVariables && name == "ref":
		r.weightOf = make([]float64, r.variables)
		values = r.weightOf
	case ofVariables && name == "priority":
		r.readPriorities(count, kind&isReal != 0)
		return
	default:
		files.Warn(&r.Problem, r.line, "the suffix %.40q is not used", name)
	}
	r.each(count, func() {
		index := r.integer()
		value := r.suffixValue(kind&isReal != 0)
		if values != nil && (index < 0 || index >= len(values)) {
			r.fail("there is no variable %d", index)
		} else if values != nil {
			values[index] = value
		}
	})
}

func (r *reader) readPriorities(count int, isReal bool) {
	r.place = func() string { return `suffix "priority"` }
	r.priorityOf = make([]float64, r.variables)
	r.each(count, func() {
		j, _ := r.index(r.variables, "variable")
		priority := r.suffixValue(isReal)
		if math.IsInf(priority, 0) {
			r.fail("a priority is infinite")
		}
		if r.err == nil {
			r.priorityOf[j] = priority
		}
	})
}

func (r *reader) suffixValue(isReal bool) float64 {
	if isReal {
		return r.number()
	}
	return float64(r.integer())
}
