package bnb

import (
	"fmt"
	"path"
	"reflect"
	"runtime"

	"github.com/parabolic/parabolic/bnb/internal/branching"
)

// nameOf returns the name of a rule for the statistics.
func nameOf(rule Brancher) string {
	switch rule := rule.(type) {
	case nil:
		return branching.Auto.String()
	case fmt.Stringer:
		return fmt.Sprint(rule) // this survives a panic of the method
	case BranchFunc:
		return path.Base(runtime.FuncForPC(reflect.ValueOf(rule).Pointer()).Name())
	}
	return fmt.Sprintf("%T", rule)
}

// Split returns the split of c that the built-in rules use: an integer at its value if that is
// fractional, and anything else between its value and the middle of its domain.
func (c Candidate) Split() Split { return Split(branching.Candidate(c).Split()) }

// A builtIn is one of the solver's rules as a [Brancher]. A search takes only its strategy. Its methods
// are for users' rules that wrap it. It learns nothing unless it has been forked.
type builtIn branching.Rule

func (b *builtIn) String() string { return b.Strategy.String() }

// Fork returns rules that share what they learn.
func (b *builtIn) Fork(workers int) (rules []Brancher) {
	costs := &branching.Pseudocosts{}
	for range workers {
		rules = append(rules, &builtIn{Strategy: b.Strategy, Costs: costs})
	}
	return rules
}

func (b *builtIn) Observe(o Outcome) {
	if b.Costs != nil {
		b.Costs.Record(branching.Outcome{
			Candidate: branching.Candidate(o.Candidate),
			Side:      branching.UpIf(o.Up),
			Gain:      o.Gain,
		})
	}
}

func (b *builtIn) Branch(n NodeView) Split {
	if b.Costs == nil {
		return b.Fork(1)[0].Branch(n)
	}
	return Split((*branching.Rule)(b).Branch(builtInView{n}))
}

// A builtInView shows a built-in rule the view that a user's rule has handed on.
type builtInView struct{ NodeView }

func (v builtInView) Probe(s branching.Split) (down, up float64) { return v.NodeView.Probe(Split(s)) }

func (v builtInView) Candidates() (candidates []branching.Candidate) {
	for _, c := range v.NodeView.Candidates() {
		candidates = append(candidates, branching.Candidate(c))
	}
	return candidates
}
