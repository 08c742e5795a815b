package bnb

import (
	"time"

	"github.com/parabolic/parabolic/bnb/internal/search"
	"github.com/parabolic/parabolic/internal/technique"
)

// Statistics tell how a search went.
type Statistics struct {
	// BasesComputed counts SDP-induced bases, CacheHits the nodes that reused one, and
	// BasesEvicted those dropped under the memory cap.
	BasesComputed, CacheHits, BasesEvicted int64
	// ClosedBy counts the nodes closed by each kind of bound, and by "propagation".
	ClosedBy map[string]int64
	// Time has the time of all workers together in "presolve", "propagation", "bounds", "heuristics"
	// and "branching".
	Time map[string]time.Duration
	// Incumbents lists the improvements in the order they were found, without their X.
	Incumbents []Incumbent
	// Techniques has what each of [Techniques] has done, in the same order.
	Techniques []TechniqueStatistics
	// Branching has what the branching rule has done.
	Branching BranchingStatistics
	// Tree is the root of the search since its last restart, with four levels below it. It is nil if
	// the search has bounded no root, as when presolve settles a model or a checkpoint has several nodes.
	Tree *TreeNode
}

// A Technique is a family of cuts or a heuristic. [Options.Off] switches it off by its name.
type Technique struct {
	Name string
	// Kind is "cuts" or "heuristic".
	Kind string
	// Summary says in a few words what it does.
	Summary string
}

// Techniques lists the families of cuts, and then the heuristics. Later releases may add to them.
func Techniques() (all []Technique) {
	for _, id := range technique.All() {
		all = append(all, Technique{Name: id.Name(), Kind: string(id.Kind()), Summary: id.Summary()})
	}
	return all
}

// TechniqueStatistics tell what one technique has done, on all workers together.
type TechniqueStatistics struct {
	Technique
	// Off says that it was switched off.
	Off bool
	// Calls counts the runs of a heuristic, or the points at which a family looked for cuts.
	// For "induced" it counts the nodes that were bounded with an SDP or its basis.
	Calls int64
	// Work is in ticks: counted operations, each weighted to take about a nanosecond.
	Work int64
	// Gains counts the incumbents that a heuristic found, or the cuts of a family that joined a relaxation.
	// For "induced" it counts the calls that raised a bound.
	Gains int64
}

// BranchingStatistics tell what the branching rule has done, on all workers together.
type BranchingStatistics struct {
	// Rule is the name of a built-in rule. For another it is what its method String returns, or else
	// the name of its function or type.
	Rule string
	// Calls counts the splits that it was asked for, and Time is what they took, with their probes.
	Calls int64
	Time  time.Duration
	// NeverAsked says why Calls is 0, and is otherwise empty.
	NeverAsked string
}

// A TreeNode is a node near the top of the search tree.
type TreeNode struct {
	// Branch is the condition that sets it apart from its sibling, such as "x ≤ 3". It is empty at the root.
	Branch string
	// Bound is in the problem's own sense. It may be infinite. That of a closed node goes no further than
	// was needed to close it.
	Bound float64
	// State is "split", "open", "closed", or "stalled" for a node that could be neither split nor closed.
	State string
	// ClosedBy is, for a closed node, a key of [Statistics.ClosedBy], or "probing" if a probe in its
	// parent closed it, or "incumbent" if the gap closed on it while it was waiting.
	ClosedBy string
	// Children has the lower and the upper child of a split node, unless they lie too deep.
	Children []TreeNode
}

func statisticsOf(found search.Statistics, config search.Config, rule Brancher) Statistics {
	stats := Statistics{
		BasesComputed: found.Bases.Computed,
		CacheHits:     found.Bases.Hits,
		BasesEvicted:  found.Bases.Evicted,
		ClosedBy:      found.ClosedBy,
		Time:          found.Time,
		Branching: BranchingStatistics{
			Rule:       nameOf(rule),
			Calls:      found.RuleCalls,
			Time:       found.RuleTime,
			NeverAsked: found.NeverAsked,
		},
	}
	pointsBy := map[string]int64{}
	for _, incumbent := range found.Incumbents {
		stats.Incumbents = append(stats.Incumbents, incumbentOf(incumbent))
		pointsBy[incumbent.Source]++
	}
	for k, t := range Techniques() {
		id := technique.ID(k)
		tally := found.Ledger[id]
		stats.Techniques = append(stats.Techniques, TechniqueStatistics{
			Technique: t,
			Off:       config.Off.Has(id),
			Calls:     tally.Calls,
			Work:      tally.Work,
			Gains:     tally.Gains + pointsBy[id.Source()],
		})
	}
	if found.Top != nil {
		stats.Tree = new(treeNodeOf(*found.Top))
	}
	return stats
}

func treeNodeOf(n search.TopNode) TreeNode {
	converted := TreeNode{Branch: n.Branch, Bound: n.Bound, State: n.State, ClosedBy: n.ClosedBy}
	for _, child := range n.Children {
		converted.Children = append(converted.Children, treeNodeOf(child))
	}
	return converted
}
