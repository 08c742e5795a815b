package heuristics

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/parabolic/parabolic/heuristics/internal/moves"
	"github.com/parabolic/parabolic/heuristics/internal/search"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/local"
	"github.com/parabolic/parabolic/internal/primal"
	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/node"
)

// A Sink receives the points that a [Finder] proposes.
type Sink interface {
	// Offer checks x against the model and reports whether it became the incumbent. It does not
	// keep x. The source names the method that found the point.
	Offer(x []float64, source string) bool
	// Incumbent returns the best point so far, which is read only, and its objective.
	// Without one it returns nil and +Inf.
	Incumbent() (x []float64, objective float64)
}

// A Visit describes a node of the search tree to [Finder.AtNode].
type Visit struct {
	// Domain is the node's box. Points outside it may be proposed too.
	Domain *node.Domain
	// Point is the x of the node's relaxation. It need not be feasible or integral.
	Point []float64
	// Multipliers has one entry for each row, for the Lagrangian
	// objective + Σ multiplier·(body − side). It may be nil.
	Multipliers []float64
	// Exact says that the relaxation is nearly exact at Point, which is therefore polished
	// whatever the budget.
	Exact bool
	// Budget is the work, in ticks, that methods other than rounding may spend now. It may be negative.
	Budget int64
}

// A Finder looks for good feasible points of one problem. It belongs to one worker.
type Finder struct {
	problem *instances.Problem
	sink    Sink
	random  *rand.Rand
	runner  primal.Runner

	// Built by prepare, for the first rounding.
	model    *moves.Model
	point    *moves.Point // moved by the rounder and the searches in turn
	rounder  *rounder
	shape    shape
	methods  []method
	integers []int     // the integer variables, in any order
	start    []float64 // the point that a method is working on
	rounded  []float64 // the last result of rounding

	// Built by engage or on first use, for the other methods.
	fixer      *fixer
	solver     *local.Solver
	tabuSearch *search.Tabu
	annealer   *search.Annealer
	visits     map[uint64]int // how often each integer assignment came up
	marked     []bool
	chosen     []int

	visit              Visit // the latest, kept here so that handing it to the methods does not allocate
	walk               walk
	searches, polishes int
	idleRoundings      int // since the last that gave a point
	// Counts of the proposals that clearly improved the incumbent, and the walk's point.
	incumbents, steps int
	ticks             int64 // the work that no part above counts
	unbudgeted        int64 // the work that Work leaves out
}

// NewFinder returns a Finder for a normalized problem (see [instances.Problem.Normalized]).
// Finders with equal seeds that are asked the same questions propose the same points.
func NewFinder(problem *instances.Problem, seed uint64, sink Sink) *Finder {
	runner := primal.Runner{Ledger: new(technique.Ledger)}
	if host, ok := sink.(primal.Host); ok {
		runner = host.Runner()
	}
	return &Finder{
		runner: runner, problem: problem, sink: sink, random: rand.New(rand.NewPCG(seed, 0)),
		walk: walk{objective: math.Inf(1), incumbent: math.Inf(1)},
	}
}

// AtNode rounds the node's point, and spends the visit's budget on the other methods. A method
// that has started runs to its end, so the budget may be overdrawn; [Finder.Work] tells by how much.
func (f *Finder) AtNode(ctx context.Context, v Visit) {
	if !f.prepare(v.Point) {
		return
	}
	if len(v.Multipliers) != len(f.problem.Rows) {
		v.Multipliers = nil
	}
	before := f.Work()
	f.round(v.Point, v.Multipliers, v.Domain.Lower, v.Domain.Upper)
	switch {
	case v.Exact && len(f.problem.Rows) == 0:
		f.engage()
		f.runTabu(ctx, 0)
	case v.Exact:
		f.engage()
		f.polishExact(ctx, v.Point)
	}
	f.unbudgeted += f.Work() - before
	f.visit = v
	f.spend(ctx, &f.visit)
}

// Improve rounds start, which need not be feasible or integral, and then makes one short search or
// one local solve.
func (f *Finder) Improve(ctx context.Context, start []float64) {
	if !f.prepare(start) {
		return
	}
	f.round(start, nil, f.model.Lower, f.model.Upper)
	f.engage()
	if len(f.problem.Rows) == 0 {
		f.runTabu(ctx, f.shortSearch()/improveDivisor)
		return
	}
	if f.shape.continuous == 0 {
		f.setStart(f.rounded)
		f.runAnnealer(ctx, leastHeat, f.shortSearch()/improveDivisor)
		if f.point.Feasible() {
			return
		}
	}
	f.setStart(start)
	f.jitter()
	f.polish(ctx, nearBarrier, "local solve")
}

// improveDivisor shortens the search of Improve, which is called for many starts in a row.
const improveDivisor = 2

// Work returns the effort spent so far, in ticks of about a nanosecond. It leaves out what
// is done whatever the budget: rounding, and the polish of an exact point.
func (f *Finder) Work() int64 {
	work := f.ticks - f.unbudgeted
	if f.point != nil {
		work += f.point.Work
	}
	if f.fixer != nil {
		work += f.fixer.work() + f.solver.Work()
	}
	return work
}

// prepare readies the finder for a call, and reports whether x has a value for each variable.
func (f *Finder) prepare(x []float64) bool {
	n := len(f.problem.Variables)
	if len(x) != n || n == 0 {
		return false
	}
	if f.model == nil {
		f.model, f.shape = moves.NewModel(f.problem), shapeOf(f.problem)
		f.point = moves.NewPoint(f.model)
		f.rounder = newRounder(f.point)
		f.start, f.rounded = make([]float64, n), make([]float64, n)
		for j, v := range f.problem.Variables {
			if v.Integer && v.Lower < v.Upper {
				f.integers = append(f.integers, j)
			}
		}
		f.chooseMethods()
	}
	f.steerWalk()
	return true
}

// engage builds what the methods other than rounding need.
func (f *Finder) engage() {
	switch unconstrained := len(f.problem.Rows) == 0; {
	case unconstrained && f.tabuSearch == nil:
		f.tabuSearch = search.NewTabu(f.point, f.random)
	case !unconstrained && f.fixer == nil:
		f.fixer, f.solver = newFixer(f.problem), local.NewSolver(f.problem)
		f.visits, f.marked = map[uint64]int{}, make([]bool, len(f.start))
	}
}

// setStart copies x to f.start, within the problem's bounds and with zero for what is not finite.
func (f *Finder) setStart(x []float64) {
	for j, value := range x {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			value = 0
		}
		f.start[j] = min(max(value, f.model.Lower[j]), f.model.Upper[j])
	}
	f.ticks += int64(3 * len(x))
}

func (f *Finder) round(x, multipliers, lower, upper []float64) {
	passes := roundingPasses
	f.idleRoundings++
	if f.idleRoundings > roundingPatience {
		passes = 1
	}
	f.setStart(x)
	f.rounder.round(f.start, multipliers, lower, upper, passes)
	copy(f.rounded, f.point.X)
	if f.point.Objective < f.walk.objective && f.point.Feasible() {
		f.propose(f.rounded, f.point.Objective, "rounding")
		f.idleRoundings = 0
	}
}

// roundingError is the relative gain below which a point is the incumbent again, summed in another
// order, and not worth the sink's check.
const roundingError = 1e-13

// propose hands a point that meets the rows to the walk and the sink, if it beats theirs.
func (f *Finder) propose(x []float64, objective float64, source string) {
	if !(objective < f.walk.objective) || math.IsInf(objective, 0) {
		return
	}
	margin := walkGain * math.Abs(objective)
	if objective < f.walk.objective-margin && !math.IsInf(f.walk.objective, 1) {
		f.steps++
	}
	if _, best := f.sink.Incumbent(); objective < best-roundingError*math.Abs(objective) {
		if !f.sink.Offer(x, source) {
			return
		}
		if objective < best-margin {
			f.incumbents++
		}
	}
	f.walk.moveTo(x, objective)
}
