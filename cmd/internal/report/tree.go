package report

import (
	"cmp"
	"fmt"
	"math"

	"github.com/parabolic/parabolic/bnb"
)

// HandedOut is the state of a node of the tree that a cluster's coordinator has left to the workers.
const HandedOut = "handed out"

// longestCondition is the most characters of a condition that a box shows, which take about three lines.
const longestCondition = 44

// A box is a node as the page draws it.
type box struct {
	// Condition sets the node apart from its sibling. A long one lacks its middle.
	Condition string
	// WholeCondition is empty unless Condition has been shortened.
	WholeCondition string
	Bound          string
	// Style is the class by which the page tells the states apart.
	Style string
	// Fate says what became of a leaf. It is empty if the children are drawn.
	Fate     string
	Children []box
}

// closedBecause has the plain words for each way to close a node.
var closedBecause = map[string]string{
	"propagation": "narrowing its ranges left no better point",
	"standard":    "its relaxation allows no better point",
	"sdp":         "its SDP allows no better point",
	"full":        "the rows of a cached basis allow no better point",
	"compact":     "a cached basis allows no better point",
	"sweep":       "a sweep went through all its points",
	"probing":     "a trial of this split ruled it out",
	"incumbent":   "a point found elsewhere is as good as its bound",
}

// treeOf returns nil for a search without a tree.
func treeOf(root *bnb.TreeNode) *box {
	if root == nil {
		return nil
	}
	return new(boxOf(*root))
}

func boxOf(n bnb.TreeNode) box {
	b := box{Condition: shortened(cmp.Or(n.Branch, "root")), Bound: boundInWords(n.Bound)}
	if n.Branch != "" && b.Condition != n.Branch {
		b.WholeCondition = n.Branch
	}
	b.Style, b.Fate = fateOf(n)
	for _, child := range n.Children {
		b.Children = append(b.Children, boxOf(child))
	}
	return b
}

func fateOf(n bnb.TreeNode) (style, words string) {
	switch {
	case len(n.Children) > 0:
		return "split", ""
	case n.State == "split":
		return "deeper", "split further, below what is drawn"
	case n.State == "closed":
		return "closed", "closed: " + cmp.Or(closedBecause[n.ClosedBy], "by "+n.ClosedBy)
	case n.State == "stalled":
		return "stalled", "stalled: it could be neither split nor closed"
	case n.State == HandedOut:
		return "deeper", "handed to the workers"
	}
	return "open", "open when the search ended"
}

func boundInWords(bound float64) string {
	switch {
	case math.IsInf(bound, 1):
		return "+∞"
	case math.IsInf(bound, -1):
		return "−∞"
	}
	return fmt.Sprintf("%.7g", bound+0) // adding 0 turns −0 into 0
}

// shortened drops the middle of a long condition, since its end has the relation and the value.
func shortened(condition string) string {
	const half = longestCondition / 2
	letters := []rune(condition)
	if len(letters) <= longestCondition {
		return condition
	}
	return string(letters[:half-1]) + "…" + string(letters[len(letters)-half:])
}
