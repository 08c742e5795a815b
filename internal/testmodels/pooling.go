package testmodels

import (
	"math/rand/v2"

	"github.com/parabolic/parabolic/instances"
)

// A network is a ring of pools. Each pool mixes three nearby sources and feeds three nearby
// products, and each product also has one source of its own: ten variables a pool.
type network struct {
	instances.Builder
	random *rand.Rand
	// quality has each source's content of two substances.
	quality [][2]float64
	// cost has each source's price.
	cost []float64
	// drawn has each source's outflow.
	drawn []instances.Expr
	// made has each product's inflow.
	made []instances.Expr
	// carried has the amount of each substance that flows into each product.
	carried [][2]instances.Expr
}

// Pooling returns a connected pooling problem, in proportions and flows, of the given size.
func Pooling(variables int) *instances.Problem {
	pools := variables / 10
	n := &network{
		random:  rand.New(rand.NewPCG(11, 0)),
		drawn:   make([]instances.Expr, pools),
		made:    make([]instances.Expr, pools),
		carried: make([][2]instances.Expr, pools),
	}
	for range pools {
		q := [2]float64{n.between(1, 5), n.between(1, 5)}
		n.quality = append(n.quality, q)
		n.cost = append(n.cost, 20-2*(q[0]+q[1])+n.between(0, 2))
	}
	for k := range pools {
		n.addPool(k)
	}
	var profit instances.Expr
	for k := range pools {
		limits := [2]float64{n.between(2, 3.5), n.between(2, 3.5)}
		n.Require("", n.drawn[k].AtMost(n.between(80, 200)))
		n.Require("", n.made[k].AtMost(n.between(50, 150)))
		for q, limit := range limits {
			n.Require("", n.carried[k][q].Minus(n.made[k].Scale(limit)).AtMost(0))
		}
		profit = profit.Plus(n.made[k].Scale(24-2*(limits[0]+limits[1])), n.drawn[k].Scale(-n.cost[k]))
	}
	n.Maximize(profit)
	return Built(&n.Builder)
}

func (n *network) between(low, high float64) float64 { return low + (high-low)*n.random.Float64() }

// send adds a flow from a source to a product. Their indices wrap around the ring.
func (n *network) send(source, product int, flow instances.Operand) {
	source %= len(n.drawn)
	product %= len(n.made)
	n.drawn[source] = n.drawn[source].Plus(flow)
	n.made[product] = n.made[product].Plus(flow)
	for q, content := range n.quality[source] {
		n.carried[product][q] = n.carried[product][q].Plus(instances.Const(content).Times(flow))
	}
}

func (n *network) addPool(k int) {
	var shares, outflows, inflows []instances.Var
	for range 3 {
		shares = append(shares, n.Continuous("", 0, 1))
		outflows = append(outflows, n.Continuous("", 0, 150))
	}
	for s, share := range shares {
		inflows = append(inflows, n.Continuous("", 0, 200))
		n.Require("", share.Times(instances.Sum(outflows...)).Minus(inflows[s]).Equals(0))
		for p, outflow := range outflows {
			n.send(k+s, k+2*p, share.Times(outflow))
		}
	}
	n.Require("", instances.Sum(shares...).Equals(1))
	n.Require("", instances.Sum(inflows...).AtMost(n.between(100, 200)))
	n.send(k+3, k, n.Continuous("", 0, 30))
}
