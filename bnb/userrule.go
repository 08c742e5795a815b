package bnb

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/bnb/internal/branching"
	"github.com/parabolic/parabolic/bnb/internal/model"
)

// A userRule is one worker's instance of a user's rule. It translates between the presolved problem and the
// user's indices and units, and turns panics into errors.
type userRule struct {
	rule      Brancher
	presolved *model.Presolved
}

// userRules returns the function that makes a rule's instance for each worker of a team.
func userRules(rule Brancher) func(*model.Presolved, int) ([]branching.UserRule, error) {
	return func(p *model.Presolved, workers int) (wrapped []branching.UserRule, err error) {
		rules := slices.Repeat([]Brancher{rule}, workers)
		if forker, hasState := rule.(Forker); hasState {
			err = guard(func() { rules = forker.Fork(workers) })
		}
		if err == nil && (len(rules) != workers || slices.Contains(rules, nil)) {
			err = errors.New("the branching rule's Fork did not return one rule for each worker")
		}
		for _, instance := range rules {
			wrapped = append(wrapped, userRule{instance, p})
		}
		return wrapped, err
	}
}

func (r userRule) Branch(v *branching.View) (branching.Split, error) {
	n := &userView{view: v, presolved: r.presolved}
	var split Split
	err := r.withAdvice(guard(func() { split = r.rule.Branch(n) }))
	return n.presolvedSplit(split), err
}

func (r userRule) Observe(o branching.Outcome) error {
	observer, learns := r.rule.(Observer)
	if !learns {
		return nil
	}
	outcome := Outcome{Candidate: userCandidate(r.presolved, o.Candidate), Up: o.Side == branching.Up, Gain: o.Gain}
	return r.withAdvice(guard(func() { observer.Observe(outcome) }))
}

// withAdvice explains the panic of a rule that has looked an added variable up in the user's own problem.
func (r userRule) withAdvice(err error) error {
	own := len(r.presolved.Model.Problem.Variables)
	if err == nil || own == len(r.presolved.Problem.Variables) || !strings.Contains(err.Error(), "index out of range") {
		return err
	}
	return fmt.Errorf("%w; the solver has added variables from index %d on, which n.(bnb.FullView).Problem() has", err, own)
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
