package nl

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
)

// A sample is the lines of an expression, with its exact value at a point.
type sample struct {
	lines string
	value *big.Rat
	// size is the value with all signs dropped, which rounding errors are relative to.
	size *big.Rat
}

func leaf(lines string, value float64) sample {
	exact := new(big.Rat).SetFloat64(value)
	return sample{lines, exact, new(big.Rat).Abs(exact)}
}

func numberSample(value float64) sample { return leaf(fmt.Sprint("n", value), value) }

func (a sample) plus(b sample, lines string) sample {
	return sample{lines, new(big.Rat).Add(a.value, b.value), new(big.Rat).Add(a.size, b.size)}
}

func (a sample) times(b sample, lines string) sample {
	return sample{lines, new(big.Rat).Mul(a.value, b.value), new(big.Rat).Mul(a.size, b.size)}
}

func (a sample) negated() sample { return a.times(numberSample(-1), "o16,"+a.lines) }

// A generator makes random files of three variables, two rows and an objective.
type generator struct {
	*rand.Rand
	x []float64
	// variables has those of the file, and then the defined ones.
	variables []sample
}

func (g *generator) coefficient() float64 {
	return [...]float64{1, -1, 2, 3, 0.1, -0.3, 1.7e9, -1.7e9, 1990.25, 0}[g.IntN(10)]
}

func (g *generator) expression(depth int) sample {
	if depth == 0 {
		if g.IntN(3) == 0 {
			return numberSample(g.coefficient())
		}
		return g.variables[g.IntN(len(g.variables))]
	}
	a := g.expression(g.IntN(depth))
	b := g.expression(g.IntN(depth))
	both := a.lines + "," + b.lines
	switch g.IntN(9) {
	case 0:
		return a.plus(b, "o0,"+both)
	case 1:
		return a.plus(b.negated(), "o1,"+both)
	case 2:
		c := g.expression(0).negated()
		return a.plus(b, "").plus(c, "o54,3,"+both+","+c.lines)
	case 3:
		divisor := numberSample([...]float64{3, -0.1, 4}[g.IntN(3)])
		inverse := sample{"", new(big.Rat).Inv(divisor.value), new(big.Rat).Inv(divisor.size)}
		return a.times(inverse, "o3,"+a.lines+","+divisor.lines)
	case 4:
		return a.times(a, "o77,"+a.lines)
	case 5:
		k := g.IntN(4)
		result := numberSample(1)
		for range k {
			result = result.times(a, "")
		}
		result.lines = fmt.Sprint("o5,", a.lines, ",n", k)
		return result
	case 6:
		c := numberSample(g.coefficient())
		return c.times(a, "o2,"+c.lines+","+a.lines)
	}
	return a.times(b, "o2,"+both)
}

// linearTerm returns a line of a segment V, J or G.
func (g *generator) linearTerm(variables int) sample {
	j := g.IntN(variables)
	coef := g.coefficient()
	return g.variables[j].times(numberSample(coef), fmt.Sprint(j, " ", coef))
}

// file returns a text, and its two rows and objective at the new point g.x.
func (g *generator) file() (text string, functions []sample) {
	g.x = []float64{g.NormFloat64(), 1.7e9 + g.Float64(), float64(g.IntN(4))}
	g.variables = nil
	for j, value := range g.x {
		g.variables = append(g.variables, leaf(fmt.Sprint("v", j), value))
	}
	lines := "g3 1 1 0,3 2 1,2 1,0 0,3 3 3,0 0 0 1,0 0 0 0 0,2 1,0 0,2 0 0,"
	for range g.IntN(3) {
		j := len(g.variables)
		term := g.linearTerm(j)
		body := g.expression(g.IntN(3))
		lines += fmt.Sprintf("V%d 1 0,%s,%s,", j, term.lines, body.lines)
		g.variables = append(g.variables, term.plus(body, fmt.Sprint("v", j)))
	}
	for _, tags := range [][2]string{{"C0,", "J0 1,"}, {"C1,", "J1 1,"}, {"O0 0,", "G0 1,"}} {
		term := g.linearTerm(3)
		body := g.expression(g.IntN(5))
		if g.IntN(2) == 0 {
			lines += tags[0] + body.lines + "," + tags[1] + term.lines + ","
		} else {
			lines += tags[1] + term.lines + "," + tags[0] + body.lines + ","
		}
		functions = append(functions, body.plus(term, ""))
	}
	return strings.ReplaceAll(lines+"r,1 5,4 0,b,3,3,3,", ",", "\n"), functions
}
