package lp

import (
	"math"
	"math/big"
	"strings"
)

// A constant is a term without a variable. Its digits are as the file has them, without the sign.
type constant struct {
	value  float64
	digits string
}

const (
	// exactBits reaches from the largest float64 to far below any tolerance.
	exactBits = 1280
	// mostDigits keeps a number of absurd length from taking long to convert.
	mostDigits = 400
	// negligibleLoss is the error of a sum, relative to its size or to 1, that no tolerance can notice.
	negligibleLoss = 1e-9
)

// sumOf adds constants up. The sum in float64 stands unless it has lost digits that matter, as
// 1e16 + 1 - 1e16 does: stored checkpoints recognise a model by the bits of that sum.
func sumOf(constants []constant) float64 {
	floatSum := 0.0
	for _, c := range constants {
		floatSum += c.value
	}
	if len(constants) < 2 {
		return floatSum
	}
	total := new(big.Float).SetPrec(exactBits)
	for _, c := range constants {
		total.Add(total, c.exact())
	}
	exact, _ := total.Float64()
	if math.Abs(floatSum-exact) <= negligibleLoss*max(1, math.Abs(exact)) {
		return floatSum
	}
	return exact
}

func (c constant) exact() *big.Float {
	if c.value == 0 || len(c.digits) > mostDigits {
		return big.NewFloat(c.value)
	}
	exact, _, err := big.ParseFloat(c.digits, 10, exactBits, big.ToNearestEven)
	if err != nil {
		return big.NewFloat(c.value)
	}
	if c.value < 0 {
		exact.Neg(exact)
	}
	return exact
}

// warnOfCommentedConstant points out the objective's constant, which GLPK writes only as a comment.
func (p *parser) warnOfCommentedConstant() {
	before, _, found := strings.Cut(p.lexer.text, "\n\\* constant term = ")
	if found {
		at := token{line: 2 + strings.Count(before, "\n")}
		p.warn(at, "a comment gives the objective a constant term, which is left out: add it to the objective")
	}
}
