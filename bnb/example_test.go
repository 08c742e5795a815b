package bnb_test

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/modelfile"
)

func ExampleSolve() {
	var b instances.Builder
	x, y := b.Continuous("x", 0, 4), b.Integer("y", 0, 3)
	b.Maximize(x.Times(y).Minus(x))
	b.Require("disc", x.Squared().Plus(y.Squared()).AtMost(13))
	problem, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	result, err := bnb.Solve(context.Background(), problem, bnb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.2f at x = %.2f, y = %g\n", result.Status, result.Objective, result.X[x.Index()], result.X[y.Index()])
	// Output: optimal: 4.00 at x = 2.00, y = 3
}

// The incumbent callback ends the search as soon as a point is good enough.
func ExampleSolve_callbacks() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	result, err := bnb.Solve(ctx, portfolio(), bnb.Options{
		OnProgress: func(p bnb.Progress) { log.Printf("%d nodes, gap %.2g", p.Nodes, p.Gap()) },
		OnIncumbent: func(found bnb.Incumbent) {
			if found.Objective < 250 {
				stop()
			}
		},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.Objective < 250, result.Bound <= result.Objective)
	// Output: true true
}

func ExampleBranchFunc() {
	widest := func(n bnb.NodeView) bnb.Split {
		return slices.MaxFunc(n.Candidates(), func(a, b bnb.Candidate) int {
			return cmp.Compare(a.Upper-a.Lower, b.Upper-b.Lower)
		}).Split()
	}
	result, err := bnb.Solve(context.Background(), portfolio(), bnb.Options{Brancher: bnb.BranchFunc(widest)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.1f\n", result.Status, result.Objective)
	// Output: optimal: 149.7
}

// lastGain splits the variable whose last split gained most, and defers while it knows of none.
type lastGain map[int]float64

func (lastGain) Fork(workers int) []bnb.Brancher {
	rules := make([]bnb.Brancher, workers)
	for k := range rules {
		rules[k] = lastGain{}
	}
	return rules
}

func (gain lastGain) Observe(o bnb.Outcome) { gain[o.Candidate.Var] = o.Gain }

func (gain lastGain) Branch(n bnb.NodeView) bnb.Split {
	best := slices.MaxFunc(n.Candidates(), func(a, b bnb.Candidate) int { return cmp.Compare(gain[a.Var], gain[b.Var]) })
	if gain[best.Var] == 0 {
		return n.Default()
	}
	return best.Split()
}

// Each worker gets a map of its own, so the rule needs no lock.
func ExampleForker() {
	result, err := bnb.Solve(context.Background(), portfolio(), bnb.Options{Threads: 4, Brancher: lastGain{}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.1f\n", result.Status, result.Objective)
	// Output: optimal: 149.7
}

func portfolio() *instances.Problem {
	problem, err := modelfile.Open("../instances/examples/portfolio.lp")
	if err != nil {
		log.Fatal(err)
	}
	return problem
}
