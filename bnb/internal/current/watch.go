package current

import (
	"math"

	"github.com/parabolic/parabolic/internal/watchdog"
	"github.com/parabolic/parabolic/node"
)

// watching reports whether there is a watchdog whose point is in a domain and below the cutoff.
func (n *Node) watching(d *node.Domain) bool {
	return n.watchdog.Holds(d) && n.watchdog.Value < n.Cutoff()
}

// watch checks that a step, which began on a watched domain and has ended with the given bound, has kept
// the point. mayTrade says that the step may drop it for another that is as good.
func (n *Node) watch(step string, bound float64, mayTrade bool) {
	dog := n.watchdog
	if dog.Value >= n.Cutoff() || watchdog.Near(dog.Value, n.Cutoff()) {
		return
	}
	if dog.Exceeds(bound) || !dog.Holds(n.Domain) {
		dog.Lose(step, mayTrade)
	}
}

// watchNarrowing is like watch for a step that tells only whether the node is still open.
func (n *Node) watchNarrowing(step string, open, mayTrade bool) {
	bound := math.Inf(1)
	if open {
		bound = math.Inf(-1)
	}
	n.watch(step, bound, mayTrade)
}

// WatchSplit checks that the watchdog's point, if the node has it, is in a child whose bound allows for it.
func (n *Node) WatchSplit(children [2]node.Change, bounds [2]float64) {
	if !n.watching(n.Domain) {
		return
	}
	for k, child := range children {
		n.scratch.Set(n.Domain)
		child.Apply(n.scratch)
		if bounds[k] < n.Cutoff() && n.watchdog.Holds(n.scratch) && !n.watchdog.Exceeds(bounds[k]) {
			return
		}
	}
	n.watch("a split, or the probe of a child", math.Inf(1), false)
}
