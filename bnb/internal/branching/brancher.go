// Package branching chooses how a node is split: it lists the candidates, asks a rule, checks the answer,
// and learns pseudocosts from the children. All its values are minimised, and in the presolved problem's units.
package branching

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/parabolic/parabolic/bnb/internal/current"
	"github.com/parabolic/parabolic/bnb/internal/model"
)

// A UserRule is a rule from outside the solver. Its errors end the search.
type UserRule interface {
	Branch(v *View) (Split, error)
	Observe(o Outcome) error
}

// An Outcome tells what a split gained in one child.
type Outcome struct {
	Candidate Candidate
	Side      Side
	Gain      float64
}

// A Brancher splits the nodes of one worker.
type Brancher struct {
	// Calls counts the splits that the rule was asked for, and Time is what they took.
	Calls int64
	Time  time.Duration

	presolved  *model.Presolved
	node       *current.Node
	builtIn    *Rule
	user       UserRule
	priorities []float64
	// lowestPriority is that of a continuous variable that has lost its own.
	lowestPriority float64

	// candidates are those of the current node.
	candidates []Candidate
	// probes are the splits that have been probed at that node.
	probes []probe
}

// A probe is a split with bounds on its children.
type probe struct {
	split  Split
	bounds [2]float64
}

// Config has what a brancher is built from.
type Config struct {
	Presolved *model.Presolved
	Node      *current.Node
	// BuiltIn chooses the splits, or is the default of the user's rule.
	BuiltIn *Rule
	// User may be nil.
	User UserRule
	// Priorities has a number for each variable, or is nil. A rule is shown only the candidates with the highest.
	Priorities []float64
}

// New returns a brancher for a worker's node.
func New(c Config) *Brancher {
	b := &Brancher{presolved: c.Presolved, node: c.Node, builtIn: c.BuiltIn, user: c.User, priorities: c.Priorities}
	if len(c.Priorities) > 0 {
		b.lowestPriority = slices.Min(c.Priorities)
	}
	return b
}

// A Choice is a checked split, with what is known of its children.
type Choice struct {
	Decision Decision
	// Bounds has a bound for each side.
	Bounds [2]float64
	// First is the side that is likelier to hold good points.
	First Side
}

// Choose asks the rule how to split a node for which CanSplit holds.
func (b *Brancher) Choose(ctx context.Context) (Choice, error) {
	b.probes = b.probes[:0]
	if b.priorities != nil {
		b.keepHighestPriority()
	}
	asked := time.Now()
	split, err := b.ask(&View{brancher: b, ctx: ctx})
	b.Calls++
	b.Time += time.Since(asked)
	if err != nil {
		return Choice{}, err
	}
	split, err = b.check(split)
	if err != nil {
		return Choice{}, fmt.Errorf("the branching rule returned a bad split at depth %d: %w", b.node.Depth, err)
	}
	candidate := b.candidateFor(split)
	bounds := b.childBounds(split)
	b.node.WatchSplit(split.Children(b.presolved.Problem), bounds)
	return Choice{decisionOf(split, candidate), bounds, likelierSide(split, candidate, bounds)}, nil
}

func (b *Brancher) ask(v *View) (Split, error) {
	if b.user == nil {
		return v.Default(), nil
	}
	split, err := b.user.Branch(v)
	if err == nil && v.badProbe != nil {
		err = fmt.Errorf("the branching rule probed a bad split: %w", v.badProbe)
	}
	return split, err
}

// childBounds returns the best bounds known for the children of a split. Any probed split bounds
// the node by the lesser of its children.
func (b *Brancher) childBounds(split Split) [2]float64 {
	bounds := [2]float64{b.node.Bound, b.node.Bound}
	for _, p := range b.probes {
		for side, bound := range p.bounds {
			if p.split != split {
				bound = min(p.bounds[Down], p.bounds[Up])
			}
			bounds[side] = max(bounds[side], bound)
		}
	}
	return bounds
}

func likelierSide(split Split, c Candidate, bounds [2]float64) Side {
	switch {
	case bounds[Down] != bounds[Up]:
		return UpIf(bounds[Up] < bounds[Down])
	case c.Product:
		return UpIf(c.Value > 0.5)
	case c.Integer:
		// Rounding up tends to decide more than rounding down.
		return UpIf(c.Value > math.Floor(split.At)+0.3)
	}
	return UpIf(c.Value > split.At)
}

// Observe tells the rules by how much the current node's bound has gained on that of its parent.
func (b *Brancher) Observe(d Decision, side Side, gain float64) error {
	split := d.Split()
	c := Candidate{
		Var:       split.Var,
		Integer:   b.presolved.Problem.Variables[split.Var].Integer,
		Value:     d.value,
		Violation: d.violation,
		Product:   split.Product,
		With:      split.With,
	}
	c.Lower, c.Upper = b.node.Inherited(split.Var)
	if !(gain > 0) { // it is NaN if both bounds are infinite
		gain = 0
	}
	b.builtIn.Costs.Record(Outcome{c, side, gain})
	if b.user == nil {
		return nil
	}
	return b.user.Observe(Outcome{c, side, gain})
}
