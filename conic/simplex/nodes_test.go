package simplex

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// A bilinear ties column w to the product of columns x and y.
type bilinear struct{ w, x, y int32 }

// A network is the relaxation of a pooling problem, with the cuts that a tree search would hold.
type network struct {
	program
	products []bilinear
	random   *rand.Rand

	s          *Solver
	root       *program     // the program before any cut or branching
	modelRows  int          // the rows before this one are not cuts
	states     []State      // scratch for deleteCuts
	drop       []bool       // scratch for deleteCuts
	cut        Row          // the cut being added
	solves     int          // calls of Solve so far
	afterSolve func(Status) // if set, it checks each solve, and the program keeps its cuts for it
}

// newNetwork generates pools that each mix three inputs, in proportions q, and send flows y to
// three outputs with limits on quantity and quality. The products are q·y.
func newNetwork(pools int) *network {
	w := &network{random: rand.New(rand.NewPCG(uint64(pools), 3))}
	quantity := make([]Row, pools+2)
	quality := make([]Row, pools+2)
	for pool := range pools {
		w.addPool(quantity[pool:pool+3], quality[pool:pool+3])
	}
	for i := range quantity {
		quantity[i].Lower = -inf
		quantity[i].Upper = 80 + 100*w.random.Float64()
		quality[i].Lower = -inf
	}
	w.rows = append(append(w.rows, quantity...), quality...)
	w.root = w.clone()
	w.modelRows = len(w.rows)
	w.s = w.solver()
	return w
}

func (w *network) addColumn(cost, upper float64) int32 {
	w.cost = append(w.cost, cost)
	w.lower = append(w.lower, 0)
	w.upper = append(w.upper, upper)
	return int32(len(w.cost) - 1)
}

func (r *Row) add(column int32, value float64) {
	r.Columns = append(r.Columns, column)
	r.Values = append(r.Values, value)
}

func (w *network) addPool(quantity, quality []Row) {
	shares := Row{Lower: 1, Upper: 1}
	var sulphur [3]float64
	for input := range sulphur {
		shares.add(w.addColumn(0, 1), 1)
		sulphur[input] = float64(input) + w.random.Float64()
	}
	for output := range quantity {
		y := w.addColumn(-9-6*w.random.Float64(), 100)
		limit := 0.5 + 2*w.random.Float64()
		quantity[output].add(y, 1)
		var flow Row
		flow.add(y, -1)
		for input, q := range shares.Columns {
			product := w.addColumn(16-4*sulphur[input], 100)
			w.products = append(w.products, bilinear{product, q, y})
			flow.add(product, 1)
			quality[output].add(product, sulphur[input]-limit)
		}
		w.rows = append(w.rows, flow)
	}
	w.rows = append(w.rows, shares)
}

func (w *network) solve(limits Limits) Status {
	status := w.s.Solve(context.Background(), limits)
	w.solves++
	if w.afterSolve != nil {
		w.afterSolve(status)
	}
	return status
}

// separate adds the violated McCormick rows, (x − a)·(y − b) ≥ 0 or ≤ 0 at a corner (a, b).
func (w *network) separate() bool {
	x := w.s.Values()
	before := w.s.NumRows()
	for _, p := range w.products {
		for i, a := range [2]float64{w.lower[p.x], w.upper[p.x]} {
			for j, b := range [2]float64{w.lower[p.y], w.upper[p.y]} {
				sign := float64(1 - 2*(i^j))
				if sign*(x[p.w]-b*x[p.x]-a*x[p.y]+a*b) < -1e-5 {
					w.cut = Row{
						Columns: append(w.cut.Columns[:0], p.w, p.x, p.y),
						Values:  append(w.cut.Values[:0], sign, -sign*b, -sign*a),
						Lower:   -sign * a * b,
						Upper:   inf,
					}
					w.addCut()
				}
			}
		}
	}
	return w.s.NumRows() > before
}

func (w *network) addCut() {
	w.s.AddRows(w.cut)
	if w.afterSolve != nil {
		w.rows = append(w.rows, w.cut)
		w.cut = Row{}
	}
}

// deleteCuts removes the slack cuts, or all of them.
func (w *network) deleteCuts(all bool) {
	w.states = w.s.Basis(w.states)
	w.drop = w.drop[:0]
	kept := w.rows[:0]
	for i, state := range w.states[len(w.cost):] {
		w.drop = append(w.drop, i >= w.modelRows && (all || state == Basic))
		if i < len(w.rows) && !w.drop[i] {
			kept = append(kept, w.rows[i])
		}
	}
	w.rows = kept
	w.s.DeleteRows(w.drop)
}

func (w *network) setBounds(j int32, lower, upper float64) {
	w.lower[j], w.upper[j] = lower, upper
	w.s.SetBounds(int(j), lower, upper)
}

// node bounds one node of a dive, probes a child, and moves on to the other child or to the root.
func (w *network) node() {
	status := w.solve(Limits{})
	for status == Optimal && w.separate() {
		status = w.solve(Limits{})
	}
	w.deleteCuts(false)
	x := w.s.Values()
	worst := 1e-2
	j := int32(none)
	for _, p := range w.products {
		if gap := math.Abs(x[p.w]-x[p.x]*x[p.y]) * w.random.Float64(); gap > worst {
			worst = gap
			j = [2]int32{p.x, p.y}[w.random.IntN(2)]
		}
	}
	if status != Optimal || j == none {
		w.deleteCuts(true)
		for j := range w.cost {
			w.setBounds(int32(j), w.root.lower[j], w.root.upper[j])
		}
		return
	}
	lower, upper := w.lower[j], w.upper[j]
	near := [2]float64{lower, (lower + upper) / 2}
	far := [2]float64{(lower + upper) / 2, upper}
	if x[j] > near[1] {
		near, far = far, near
	}
	w.s.Save()
	w.setBounds(j, far[0], far[1])
	w.solve(Limits{Iterations: 20})
	w.s.Restore()
	w.setBounds(j, near[0], near[1])
}

func TestNodeLoopEndsWithCertificates(t *testing.T) {
	w := newNetwork(6)
	w.afterSolve = func(status Status) {
		if err := w.verify(w.s, status); err != nil && status != IterationLimit {
			t.Fatalf("solve %d: %v", w.solves, err)
		}
	}
	for range 500 {
		w.node()
	}
}

func TestNodeLoopDoesNotAllocate(t *testing.T) {
	w := newNetwork(6)
	for range 1000 {
		w.node()
	}
	if allocations := testing.AllocsPerRun(200, w.node); allocations > 0 {
		t.Errorf("a node allocates %v times", allocations)
	}
}

func (w *network) report(b *testing.B) {
	b.ReportMetric(float64(w.s.Work())/float64(b.N), "ticks/op")
	b.ReportMetric(float64(w.s.Iterations())/float64(b.N), "pivots/op")
	b.ReportMetric(float64(w.solves)/float64(b.N), "solves/op")
}

func BenchmarkNode(b *testing.B) {
	for _, pools := range []int{7, 50, 300} {
		b.Run(fmt.Sprint("columns=", 15*pools), func(b *testing.B) {
			w := newNetwork(pools)
			for b.Loop() {
				w.node()
			}
			w.report(b)
		})
	}
}

func BenchmarkRoot(b *testing.B) {
	for _, pools := range []int{30, 300, 3000} {
		b.Run(fmt.Sprint("columns=", 15*pools), func(b *testing.B) {
			var w *network
			for b.Loop() {
				w = newNetwork(pools)
				w.node()
			}
			b.ReportMetric(float64(w.s.Work()), "ticks/op")
			b.ReportMetric(float64(w.s.Iterations()), "pivots/op")
		})
	}
}

// BenchmarkChangeOfCost minimises and maximises one column after another, as bound tightening does.
func BenchmarkChangeOfCost(b *testing.B) {
	w := newNetwork(20)
	w.node()
	w.s.AddRows(Row{Columns: allColumns(len(w.cost)), Values: w.cost, Lower: -inf, Upper: 0.95 * w.s.Objective()})
	for j := range w.cost {
		w.s.SetCost(j, 0)
	}
	for k := 0; b.Loop(); k++ {
		j := k / 2 % len(w.cost)
		w.s.SetCost(j, float64(1-2*(k%2)))
		w.solve(Limits{})
		w.s.SetCost(j, 0)
	}
	w.report(b)
}

func allColumns(n int) []int32 {
	columns := make([]int32, n)
	for j := range columns {
		columns[j] = int32(j)
	}
	return columns
}
