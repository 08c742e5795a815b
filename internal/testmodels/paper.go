// Package testmodels makes the models that the tests of several packages share.
package testmodels

import "github.com/parabolic/parabolic/instances"

// Example2 returns problem (45) of the paper.
func Example2() *instances.Problem {
	var b instances.Builder
	x1 := b.Free("x1")
	x2 := b.Free("x2")
	x3 := b.Free("x3")
	x4 := b.Binary("x4")
	x5 := b.Binary("x5")
	b.Minimize(x2.Squared().Plus(x5.Squared().Scale(7), x1.Scale(2.5), x3.Scale(8)).Minus(x2.Times(x3).Plus(x4.Times(x5), x4)))
	b.Require("", x1.Squared().Plus(x1.Times(x4), x5).Minus(x3.Squared().Plus(x2.Times(x3), x2.Times(x4), x4)).AtMost(1))
	b.Require("", x1.Squared().Plus(x2.Squared(), x3.Squared(), x2.Times(x5).Scale(0.5), x2.Plus(x5).Scale(-1.5)).Equals(0))
	return Built(&b)
}

// Regions returns the set (42) of the paper, without an objective.
func Regions() *instances.Problem {
	var b instances.Builder
	x1 := b.Free("x1")
	x2 := b.Free("x2")
	b.Require("", x1.Squared().Plus(x1.Times(x2).Scale(-18), x2.Squared().Scale(0.1), x1.Scale(2), x2.Scale(-3)).AtMost(1))
	b.Require("", x2.Squared().Plus(x1.Times(x2).Scale(24), x1.Scale(-1), x2.Scale(3)).AtMost(-0.1))
	return Built(&b)
}

// Built returns the problem of a builder that has made no mistake.
func Built(b *instances.Builder) *instances.Problem {
	p, err := b.Build()
	if err != nil {
		panic(err)
	}
	return p
}
