package bnb

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A view is the [NodeView] of a worker's current node.
type view struct {
	w   *worker
	ctx context.Context
	// err is the first misuse by the rule.
	err error
}

// A probe is a split with bounds on its children.
type probe struct {
	split  Split
	bounds [2]float64
}

func (v *view) Depth() int          { return v.w.node.Depth }
func (v *view) Bound() float64      { return v.w.sense * v.w.node.Bound }
func (v *view) BoundKind() string   { return v.w.relaxation.Kind.String() }
func (v *view) Cutoff() float64     { return v.w.sense * v.w.cutoff.Load() }
func (v *view) Value(j int) float64 { return v.w.domain.Clamp(j, v.w.point[j]) }
func (v *view) Default() Split      { return v.w.fallback.Branch(v) }

func (v *view) Domain(j int) (lower, upper float64) {
	return v.w.domain.Lower[j], v.w.domain.Upper[j]
}

// Candidates returns a copy, which a rule may sort or overwrite.
func (v *view) Candidates() []Candidate { return slices.Clone(v.w.candidates) }

func (v *view) Probe(s Split) (downBound, upBound float64) {
	w := v.w
	s, err := w.checkSplit(s)
	if err != nil {
		if v.err == nil {
			v.err = fmt.Errorf("probed a bad split: %w", err)
		}
		return v.Bound(), v.Bound()
	}
	p, cutoff := probe{split: s}, w.useCutoff()
	for k, to := range []side{down, up} {
		w.scratch.Set(w.domain)
		w.applySplit(w.scratch, s, to)
		p.bounds[k] = math.Inf(1)
		if w.narrower.PropagateFrom(w.scratch, cutoff, s.Var) {
			p.bounds[k] = max(w.node.Bound, w.bounder.Probe(v.ctx, w.scratch))
		}
	}
	w.probes = append(w.probes, p)
	return w.sense * min(p.bounds[0], cutoff), w.sense * min(p.bounds[1], cutoff)
}

// askRule returns the checked split that the rule chooses for the current node.
func (w *worker) askRule(ctx context.Context) (Split, error) {
	v := &view{w: w, ctx: ctx}
	var split Split
	switch {
	case w.rule == nil:
		split = v.Default()
	case !w.hasUserRule():
		split = w.rule.Branch(v)
	default:
		if err := guard(func() { split = w.rule.Branch(userView{v}) }); err != nil {
			return split, err
		}
		split = w.frameSplit(split)
	}
	if v.err != nil {
		return split, fmt.Errorf("the branching rule %w", v.err)
	}
	checked, err := w.checkSplit(split)
	if err != nil {
		return split, fmt.Errorf("the branching rule returned a bad split at depth %d: %w", w.node.Depth, err)
	}
	return checked, nil
}

// observe tells the rules what the split that made n has gained.
func (w *worker) observe(n subproblem, bound float64) error {
	if n.side == whole {
		return nil
	}
	split := n.parent.split.unpacked()
	outcome := Outcome{Up: n.side == up, Candidate: Candidate{
		Var: split.Var, Integer: w.problem.Variables[split.Var].Integer, Lower: w.inherited.Lower[split.Var], Upper: w.inherited.Upper[split.Var],
		Value: n.parent.value, Violation: n.parent.violation, Product: split.Product, With: split.With,
	}}
	if gain := min(bound, w.cutoff.Load()) - n.parent.Bound; gain > 0 {
		outcome.Gain = gain
	}
	w.fallback.(Observer).Observe(outcome)
	if w.hasUserRule() {
		outcome.Candidate = w.userCandidate(outcome.Candidate)
	}
	if observer, learns := w.rule.(Observer); learns {
		return guard(func() { observer.Observe(outcome) })
	}
	return nil
}

// fork returns the instance of a rule for each worker.
func fork(rule Brancher, workers int) ([]Brancher, error) {
	forker, hasState := rule.(Forker)
	if !hasState {
		return slices.Repeat([]Brancher{rule}, workers), nil
	}
	var rules []Brancher
	if err := guard(func() { rules = forker.Fork(workers) }); err != nil {
		return nil, err
	}
	if len(rules) != workers || slices.Contains(rules, nil) {
		return nil, errors.New("the branching rule's Fork did not return one rule for each worker")
	}
	return rules, nil
}

// guard calls a user's rule, and turns a panic into an error.
func guard(call func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the branching rule panicked: %v", cause)
		}
	}()
	call()
	return nil
}
