package lifting_test

import (
	"math"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/lifted/lifting"
)

func TestWhatAFunctionIsLiftedTo(t *testing.T) {
	var b instances.Builder
	x := b.Continuous("x", -1, 2)
	y := b.Continuous("y", -3, 1)
	u := b.Continuous("u", 0, math.Inf(1))
	on := b.Binary("on")
	convex := x.Plus(y).Squared().Plus(y.Squared())
	tests := []struct {
		name                string
		row                 instances.Condition
		products, parabolas int
		nonconvexInX        bool
	}{
		{"product", x.Times(y).AtMost(1), 1, 0, true},
		{"square of a binary", on.Squared().Plus(x).AtMost(1), 0, 0, false},
		{"convex square", x.Squared().AtMost(1), 1, 0, false},
		{"convex block", convex.AtMost(1), 0, 2, false},
		{"convex block from below", convex.AtLeast(1), 3, 0, true},
		{"convex block from both sides", convex.Equals(1), 3, 2, true},
		{"cone", x.Squared().Plus(y.Squared()).Minus(u.Squared()).AtMost(0), 0, 2, false},
		{"both halves of a cone", u.Squared().Minus(x.Squared()).AtMost(0), 2, 0, true},
	}
	for _, test := range tests {
		b.Require(test.name, test.row)
	}
	all := testmodels.Built(&b).Normalized()
	for i, test := range tests {
		m := lifting.New(&instances.Problem{Variables: all.Variables, Rows: all.Rows[i : i+1]}, nil)
		if len(m.Products) != test.products || len(m.Parabolas) != test.parabolas || m.Nonconvex[x.Index()] != test.nonconvexInX {
			t.Errorf("%s: got the products %v, the parabolas %v, nonconvex %v", test.name, m.Products, m.Parabolas, m.Nonconvex)
		}
	}
}

func TestBoxOfProducts(t *testing.T) {
	var b instances.Builder
	x := b.Continuous("x", -1, 2)
	y := b.Continuous("y", -3, 1)
	u := b.Continuous("u", 0, math.Inf(1))
	zero := b.Continuous("zero", 0, 0)
	p := testmodels.Built(&b).Normalized()
	for _, test := range []struct {
		first, second instances.Var
		lower, upper  float64
	}{{x, y, -6, 3}, {y, y, 0, 9}, {u, u, 0, math.Inf(1)}, {u, zero, 0, 0}} {
		m := lifting.New(p, nil)
		product := m.LiftProduct(int32(test.first.Index()), int32(test.second.Index()))
		box := m.NewBox(node.NewDomain(p))
		if j := m.Products[product].Column; box.Lower[j] != test.lower || box.Upper[j] != test.upper {
			t.Errorf("%v lies in [%g, %g], want [%g, %g]", m.Products, box.Lower[j], box.Upper[j], test.lower, test.upper)
		}
	}
}

func TestTheDiagonalOfSwitchedVariablesIsSplitOff(t *testing.T) {
	var b instances.Builder
	x := b.Continuous("x", 0, 4)
	y := b.Continuous("y", 0, 4)
	on := b.Binary("on")
	b.Require("", x.Minus(on.Scale(4)).AtMost(0))
	b.Minimize(x.Plus(y).Squared().Plus(x.Squared(), y.Squared()))
	m := lifting.New(testmodels.Built(&b).Normalized(), nil)
	if m.SwitchOf(x.Index()) != int32(on.Index()) || m.SwitchOf(y.Index()) != lifting.None {
		t.Errorf("the switches are %d and %d", m.SwitchOf(x.Index()), m.SwitchOf(y.Index()))
	}
	// The form stays convex without up to 1.5·x².
	if square := m.ColumnOf(0, 0); square == lifting.None || m.Cost[square] < 1.4 || m.Cost[square] > 1.5 {
		t.Errorf("x² is column %d of the costs %v", square, m.Cost)
	}
}
