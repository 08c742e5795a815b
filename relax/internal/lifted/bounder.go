package lifted

import (
	"context"
	"math"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/internal/roundoff"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax/internal/bounding"
)

// A Bounder is one worker's [bounding.Bounder] in the standard basis.
type Bounder struct {
	program
	propagator *node.Propagator
	proof      certificate
	// proven is the bound that proof belongs to, or −Inf.
	proven float64

	request bounding.Request
	result  bounding.Result
	// solved says that the solver holds an optimum, and saved that it has a checkpoint of it.
	solved, saved bool
	x             []float64 // all columns, at the last optimum
	duals         []float64 // of the model's rows, likewise
	objective     float64

	multipliers []float64
	scores      []float64
	candidates  []bounding.Candidate
	changed     []int
	tightening  tightening
	// pooled is the size of the pool before the latest rounds of integer cuts.
	pooled int
}

// NewBounder returns a bounder that narrows domains with the given propagator.
func (m *Model) NewBounder(propagator *node.Propagator) *Bounder {
	n := len(m.problem.Variables)
	return &Bounder{
		program: newProgram(m), propagator: propagator,
		proof:       certificate{make([]float64, m.columns), make([]float64, m.columns)},
		multipliers: make([]float64, len(m.problem.Rows)), scores: make([]float64, n),
	}
}

// Work returns the ticks spent so far.
func (b *Bounder) Work() int64 { return b.work + b.solver.Work() + b.propagator.Work() }

// Bound solves the node's LP, and strengthens it by cuts and narrower domains while that pays.
func (b *Bounder) Bound(ctx context.Context, request bounding.Request) bounding.Result {
	warm, _ := request.Warm.(*snapshot)
	b.request, b.result = request, bounding.Result{Bound: math.Inf(-1), Kind: bounding.Standard}
	b.solved, b.saved, b.x = false, false, b.x[:0]
	b.load(request.Domain, warm)
	b.cutPlanes(ctx)
	if request.Depth == 0 {
		b.strengthenRoot(ctx)
	} else if !request.Quick {
		b.strengthenNode(ctx)
	}
	if b.closed() {
		return b.result
	}
	if len(b.x) > 0 {
		b.result.Point = b.x[:len(b.problem.Variables)]
		b.result.Multipliers, b.result.Candidates = b.multipliers, b.findCandidates()
	}
	if b.solved {
		b.tightenByReducedCosts()
		b.retire(maxAge)
	}
	b.result.Warm = b.snapshot()
	return b.result
}

func (b *Bounder) closed() bool { return b.result.Bound >= b.request.Search.Cutoff() }

const (
	// maxAge is the number of nodes in a row at which a cut may be slack.
	maxAge = 2
	// convexRounds and convexIdleRounds limit the rounds at a node where only cuts can make progress.
	convexRounds, convexIdleRounds = 300, 40
	// overtimeProgress is the share of the gap that a round must close once the root's effort is spent.
	overtimeProgress = 0.02
	// retireEvery is the number of rounds after which slack cuts go, in a long run of rounds.
	retireEvery = 4
)

// A patience says when a node that can be split stops adding cuts: after so many rounds, or once
// so many rounds and ticks in a row have each closed less than a share of the gap.
type patience struct {
	rounds, idleRounds int
	idleWork           int64
	progress           float64
}

var (
	atRoot = patience{rounds: 100, idleRounds: 4, idleWork: 1e6, progress: 0.002}
	atNode = patience{rounds: 5, idleRounds: 1, progress: 0.1}
)

// cutPlanes solves the LP, and adds violated cuts until there are none or branching is the better step.
func (b *Bounder) cutPlanes(ctx context.Context) {
	p := atNode
	if b.request.Depth == 0 {
		p = atRoot
	} else if b.request.Quick {
		p.rounds = 1
	}
	started := b.Work()
	previous, idle, idleSince, suggested := math.Inf(-1), 0, started, false
	for round := 0; b.solve(ctx) && round < convexRounds; round++ {
		idle++
		if b.objective-previous > p.progress*b.gap() {
			idle, idleSince = 0, b.Work()
		}
		overtime := b.request.Depth == 0 && round >= p.idleRounds && b.Work()-started > 2*b.request.Effort && b.objective-previous < overtimeProgress*b.gap()
		previous = b.objective
		if round%retireEvery == retireEvery-1 && idle == 0 {
			b.retire(1)
		}
		b.separate(b.x)
		if len(b.proposals) == 0 {
			return
		}
		if round >= p.rounds || overtime || idle >= p.idleRounds && b.Work()-idleSince >= p.idleWork {
			if b.canBranch() || idle > convexIdleRounds {
				b.proposals = b.proposals[:0]
				return
			}
			if !suggested {
				b.request.Search.Suggest(b.x[:len(b.problem.Variables)])
				suggested = true
			}
		}
		b.addProposals()
	}
}

// gap returns the distance from the LP's objective to the cutoff, or a stand-in without one.
func (b *Bounder) gap() float64 {
	return min(b.request.Search.Cutoff()-b.objective, max(1e-3, math.Abs(b.objective)))
}

// separate proposes the cuts that x violates.
func (lp *program) separate(x []float64) {
	lp.separateRows(lazyCut, lp.lazyLP, x)
	lp.separateRows(poolCut, lp.pool, x)
	lp.separateMcCormick(x)
	lp.separateParabolas(x)
	lp.separatePairs(x)
	lp.separateFactors(x)
}

const (
	// maxRays limits the unbounded LPs in a row that tangents are added to.
	maxRays = 60
	// A long solve reports its bound after pivotsAtOnce pivots, and whenever their number has doubled.
	pivotsAtOnce = 1000
)

// solve solves the LP and raises the result's bound. It reports whether the node is still open
// and there is an optimum to go on from.
func (b *Bounder) solve(ctx context.Context) bool {
	cutoff := b.request.Search.Cutoff()
	limits := b.limitsFor(cutoff, pivotsAtOnce)
	b.solved, b.proven, b.result.Ray = false, math.Inf(-1), nil
	for rays := 0; rays < maxRays; {
		b.watchRows()
		status := b.solver.Solve(ctx, limits)
		b.result.Bound = max(b.result.Bound, b.boundAfter(status))
		switch {
		case b.result.Bound >= cutoff:
			return false
		case status == simplex.Cutoff:
			limits.UseCutoff = false
		case status == simplex.Optimal:
			b.record()
			return true
		case status == simplex.IterationLimit && limits.Iterations > 0:
			b.request.Search.Raise(b.result.Bound)
			limits.Iterations *= 2
			if limits.Iterations > 2*b.columns {
				limits.Iterations = 0 // from here the solver's own guard against cycling applies
			}
		case status == simplex.Unbounded && b.cutRay():
			rays++
		default:
			return false
		}
	}
	return false
}

func (b *Bounder) limitsFor(cutoff float64, iterations int) simplex.Limits {
	// The solver goes a little past the cutoff, so that the proof reaches it too.
	margin := 1e-9 * (math.Abs(cutoff) + math.Abs(b.offset))
	return simplex.Limits{Iterations: iterations, Cutoff: cutoff - b.offset + margin, UseCutoff: !math.IsInf(cutoff, 1)}
}

// boundAfter returns what the solver's multipliers prove about the objective.
func (b *Bounder) boundAfter(status simplex.Status) float64 {
	switch status {
	case simplex.Infeasible:
		if b.refutes(&b.proof) {
			return math.Inf(1)
		}
	case simplex.Optimal, simplex.Cutoff, simplex.IterationLimit:
		b.proven = b.certify(&b.proof, b.cost) + b.offset - roundoff.Bound*math.Abs(b.offset)
		return b.proven
	}
	return math.Inf(-1)
}

// record keeps the optimum that the solver holds.
func (b *Bounder) record() {
	b.solved, b.objective = true, b.solver.Objective()+b.offset
	b.x = append(b.x[:0], b.solver.Values()...)
	y := b.solver.Multipliers()
	b.duals = append(b.duals[:0], y[:len(b.rows)]...)
	clear(b.multipliers)
	for i, origin := range b.origin {
		if origin != none {
			b.multipliers[origin] = -y[i]
		}
	}
	for k, c := range b.cuts {
		if c.kind == lazyCut {
			b.multipliers[b.lazy[c.source]] -= y[len(b.rows)+k]
		}
	}
	if b.request.Depth == 0 {
		b.request.Search.Raise(b.result.Bound)
	}
}

// cutRay tries to cut off the ray of an unbounded LP. If it cannot, it reports the ray.
func (b *Bounder) cutRay() bool {
	x, ray := b.solver.Values(), b.solver.Ray()
	b.x, b.objective = append(b.x[:0], x...), math.Inf(-1)
	b.duals = append(b.duals[:0], make([]float64, len(b.rows))...)
	b.result.Ray = append([]float64(nil), ray[:len(b.problem.Variables)]...)
	b.separateRay(x, ray)
	if len(b.proposals) == 0 {
		// Far along the ray, whatever cuts it off is violated.
		far, largest := make([]float64, len(x)), 0.0
		for j := range ray {
			largest = max(largest, math.Abs(ray[j]))
		}
		for j := range far {
			far[j] = x[j] + 1e6/largest*ray[j]
		}
		b.separateMcCormick(far)
		b.separateFactors(far)
	}
	return b.addProposals() > 0
}

const (
	// probeIterations and probeRounds limit the pivots of each solve of a probe, and its rounds of cuts.
	probeIterations = 40
	probeRounds     = 1
)

// Probe bounds a child of the last node by a few pivots from that node's optimum.
func (b *Bounder) Probe(ctx context.Context, child *node.Domain) float64 {
	bound, cutoff := math.Inf(-1), b.request.Search.Cutoff()
	if !b.solved {
		return bound
	}
	if !b.saved {
		b.solver.Save()
		b.saved = true
	}
	cuts := len(b.cuts)
	b.fill(b.box, child)
	b.sendBounds()
	for _, c := range b.cuts {
		if b.outdated(c) {
			b.propose(c, 1)
		}
	}
	for round := 0; round == 0 || len(b.proposals) > 0; round++ {
		b.addProposals()
		status := b.solver.Solve(ctx, b.limitsFor(cutoff, probeIterations))
		bound = max(bound, b.boundAfter(status))
		if bound < cutoff && status == simplex.Optimal && round < probeRounds {
			b.separate(b.solver.Values())
		}
	}
	b.solver.Restore()
	b.cuts, b.cutRows = b.cuts[:cuts], b.cutRows[:cuts]
	b.box.set(b.loaded)
	return bound
}
