package report

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// checkPage fails unless the page of a search has all the parts, and returns it.
func checkPage(t *testing.T, stats bnb.Statistics, parts ...string) string {
	t.Helper()
	var page strings.Builder
	if err := Write(&page, Run{Problem: &instances.Problem{}, Result: bnb.Result{Statistics: stats}}); err != nil {
		t.Fatal(err)
	}
	for _, part := range parts {
		if !strings.Contains(page.String(), part) {
			t.Errorf("want %q in\n%s", part, &page)
		}
	}
	return page.String()
}

func split(branch string, lower, upper bnb.TreeNode) bnb.TreeNode {
	return bnb.TreeNode{Branch: branch, Bound: math.Inf(-1), State: "split", Children: []bnb.TreeNode{lower, upper}}
}

func TestTheTreeTellsEachFate(t *testing.T) {
	root := split("",
		split("x ≤ 1",
			bnb.TreeNode{Branch: "y = 0", Bound: 2.5, State: "closed", ClosedBy: "sweep"},
			bnb.TreeNode{Branch: "y = 1", Bound: 1, State: "open"}),
		split("x ≥ 2",
			bnb.TreeNode{Branch: "z ≤ 0", State: "stalled"},
			split("z ≥ 0", bnb.TreeNode{State: "split"}, bnb.TreeNode{State: "closed", ClosedBy: "magic"})))
	page := checkPage(t, bnb.Statistics{Tree: &root},
		`<b>root</b> <span class="bound">bound −∞</span></div>`,
		`"node closed"><b>y = 0</b> <span class="bound">bound 2.5</span> <span>closed: a sweep went through all its points`,
		`"node open"><b>y = 1</b>`, `"node stalled"><b>z ≤ 0</b>`, "split further", "closed: by magic")
	if strings.Count(page, `<div class="node `) != 9 || strings.Contains(page, "no tree") {
		t.Errorf("want 9 nodes in\n%s", page)
	}
	checkPage(t, bnb.Statistics{}, "There is no tree to draw.")
}

func TestNamesInTheTreeStayText(t *testing.T) {
	long := `"><script>` + strings.Repeat("é", 5000) + "[7] ≥ 4"
	root := split("", bnb.TreeNode{Branch: `<script>alert('&')</script> ≤ 3`}, bnb.TreeNode{Branch: long})
	stats := bnb.Statistics{Tree: &root, Branching: bnb.BranchingStatistics{Rule: "<script>"}}
	page := checkPage(t, stats,
		"<b>&lt;script&gt;alert(&#39;&amp;&#39;)&lt;/script&gt; ≤ 3</b>", `title="&#34;&gt;&lt;script&gt;é`, "é…é", "é[7] ≥ 4</b>")
	if strings.Contains(page, "<script") || strings.Count(page, "é") > 5000+longestCondition {
		t.Errorf("the page is\n%s", page)
	}
}

func TestThePageHasTheTechniquesAndTheRule(t *testing.T) {
	named := func(name string) bnb.Technique { return bnb.Technique{Name: name, Kind: "cuts", Summary: "rows"} }
	checkPage(t, bnb.Statistics{
		Techniques: []bnb.TechniqueStatistics{
			{Technique: named("busy"), Calls: 12, Work: 3_456_000, Gains: 7},
			{Technique: named("banned"), Off: true},
			{Technique: named("idle")},
		},
		Branching: bnb.BranchingStatistics{Rule: "widest", Calls: 3, Time: time.Second},
	},
		`<td>busy<td class="note">cuts: rows<td class="number">12<td class="number">7<td class="number">3.46M`,
		"banned (off)", "Never called: idle.", "The rule <b>widest</b> was asked 3 times, for 1.000 s in all.")
}

func TestShort(t *testing.T) {
	for count, want := range map[int64]string{
		0:             "0",
		9999:          "9999",
		10_000:        "10k",
		12_345:        "12.3k",
		999_499:       "999k",
		999_500:       "1M",
		math.MaxInt64: "9.22E",
	} {
		if got := Short(count); got != want {
			t.Errorf("%d is %s, want %s", count, got, want)
		}
	}
}
