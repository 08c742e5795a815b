package command

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

const trees = examples + "trees.lp"

func TestEverySpellingOfOff(t *testing.T) {
	for _, flags := range [][]string{
		{"-off", "rlt,local-solve"},
		{"-off=local-solve,rlt,"},
		{"-off", "rlt", "-off", "local-solve,rlt"},
		{"-off", " rlt , local solve"},
		{"-off", "rlt,", "local-solve"},
		{"-off", "rlt,local-solve,", "-seed", "1"},
	} {
		checkPrints(t, append(flags, paper), 0, "\nOff        rlt, local-solve\n", "Status     optimal")
	}
	for _, keywords := range []string{"off=rlt,dive", "off=dive, rlt seed=0", "off = 'rlt, dive'", "off rlt off=dive, seed=0"} {
		r := newRun(Streams{})
		err := r.setKeywords(optionWord.FindAllString(keywords+" "+keywords, -1))
		if err != nil || !slices.Equal(r.options.Off, []string{"rlt", "dive"}) {
			t.Errorf("%s switches off %q: %v", keywords, r.options.Off, err)
		}
	}
	checkPrints(t, []string{paper, "-off", "paper"}, 0, "\nOff        parabolic, induced, rounding, algorithm1\n")
}

func TestMistakesInOff(t *testing.T) {
	for args, want := range map[string]string{
		"-off rlt,roundng":           `there is no technique "roundng": want one of mccormick,`,
		"-off RLT":                   "did you mean rlt?",
		"-off papre":                 "did you mean paper?",
		"-off ,":                     "want names with commas between",
		"-off=":                      "want names with commas between",
		"-off":                       "-off needs a value",
		"-off induced -bounds sdp":   "-bounds sdp needs an SDP, but -off induced",
		"-bounds compact -off paper": "-bounds compact needs an SDP, but -off induced, which is part of -off paper,",
	} {
		checkPrints(t, append([]string{paper}, strings.Fields(args)...), 2, want)
	}
	checkPrints(t, []string{paper, "-off", "induced", "-bounds", "standard"}, 0, "optimal")
	checkPrints(t, []string{"stub", "-AMPL", "off=dvie"}, 1, "did you mean dive?")
	checkPrints(t, []string{"stub", "-AMPL", "off=paper", "bounds=full"}, 1, "bounds=full needs an SDP, but off=induced")
}

func TestHelpListsEveryTechnique(t *testing.T) {
	for _, arg := range []string{"-h", "-="} {
		help := strings.Join(strings.Fields(checkPrints(t, []string{arg}, 0, "\n  paper  ")), " ")
		for _, technique := range bnb.Techniques() {
			if !strings.Contains(help, " "+technique.Name+" "+technique.Summary) {
				t.Errorf("%s lacks %s", arg, technique.Name)
			}
		}
	}
	if help := checkPrints(t, []string{"check", "-h"}, 0, ""); strings.Contains(help, "mccormick") {
		t.Errorf("a verb without -off lists its names:\n%s", help)
	}
}

func TestJSONCountsEveryTechnique(t *testing.T) {
	args := []string{trees, "-threads", "1", "-node-limit", "20"}
	with := runJSON(t.Context(), t, args...).Statistics.Techniques
	without := runJSON(t.Context(), t, append(args, "-off", "rlt,multistart")...).Statistics.Techniques
	for _, technique := range bnb.Techniques() {
		name := technique.Name
		isOff := name == "rlt" || name == "multistart"
		if with[name].Kind != technique.Kind || with[name].Off || without[name].Off != isOff {
			t.Fatalf("%s is %+v, and then %+v", name, with[name], without[name])
		}
		if isOff && (*with[name].Calls == 0 || *with[name].Work == 0 || *without[name].Calls != 0) {
			t.Errorf("%s has %d calls, and %d if it is off", name, *with[name].Calls, *without[name].Calls)
		}
	}
}

func TestTextHasTheTechniquesThatWereCalledOrAreOff(t *testing.T) {
	result := checkPrints(t, []string{paper, "-off", "dive"}, 0, "optimal")
	const table = `\n\nCuts +calls +work +gains +Heuristics +calls +work +gains\n  mccormick( +\S+){3} (.*\n)+.* dive +off\n`
	if !regexp.MustCompile(table).MatchString(result) || strings.Contains(result, "tabu") || strings.Contains(result, " \n") {
		t.Errorf("the result is\n%s", result)
	}
	infeasible := written(t, t.TempDir(), "none.lp", "min\nst\n x <= -1\nend")
	if result := checkPrints(t, []string{infeasible}, 0, "infeasible"); strings.Contains(result, "calls") {
		t.Errorf("nothing was called, but the result is\n%s", result)
	}
}

func TestTheRuleIsNamedAndCounted(t *testing.T) {
	const reason = "never asked: the root's bound closed the gap"
	checkPrints(t, []string{paper, "-gap", "0.9"}, 0,
		"\nBranching  auto\n", "\nThe rule auto was "+reason+".\n", "\nBranching  auto, "+reason+"\n")
	checkPrints(t, []string{paper, "-json", "-gap", "0.9"}, 0,
		`"branching":{"rule":"auto","calls":0,"seconds":0,"never_asked":"the root's bound closed the gap"}`)

	args := []string{trees, "-threads", "1", "-node-limit", "20", "-branch", "most-violated"}
	checkPrints(t, args, 0,
		"\nBranching  most-violated\n", "\nThe rule most-violated was asked ", "\nBranching  most-violated, asked ")
	rule := runJSON(t.Context(), t, args...).Statistics.Branching
	if rule.Rule != "most-violated" || *rule.Calls == 0 || rule.Seconds == nil || rule.NeverAsked != nil {
		t.Errorf("%+v", rule)
	}
}

func TestARunThatEndsWhileReadingHasCalledNothing(t *testing.T) {
	in, open, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer open.Close()
	var out strings.Builder
	Bnb().Run(t.Context(), strings.Fields("-json -time-limit 0.01 -branch pseudocost -off rlt -"), Streams{in, &out, &out})
	for _, want := range []string{
		`"branching":{"rule":"pseudocost","calls":0,"seconds":0,"never_asked":"the search had not begun"}`,
		`"rlt":{"kind":"cuts","off":true,"calls":0,"work":0,"gains":0}`,
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("want %s in\n%s", want, &out)
		}
	}
}

func TestASearchThatIsNotWaitedForClaimsNoCounts(t *testing.T) {
	page := filepath.Join(t.TempDir(), "page.html")
	solve := func(args ...string) string {
		var out strings.Builder
		r := newRun(Streams{Out: &out, Err: &out})
		r.Solver = func(ctx context.Context, p *instances.Problem, _ bnb.Options) (bnb.Result, error) {
			return (&monitor{run: r, problem: p}).answer(ctx), nil
		}
		Bnb().run(t.Context(), r, append(args, paper, "-off", "rlt"))
		return out.String()
	}
	for _, output := range []string{solve("-report", page), contentOf(t, page)} {
		if !strings.Contains(output, "not counted") || strings.Contains(strings.ToLower(output), "never") {
			t.Errorf("it says\n%s", output)
		}
	}
	var result jsonResult
	if err := json.Unmarshal([]byte(solve("-json", "-quiet")), &result); err != nil {
		t.Fatal(err)
	}
	stats := result.Statistics
	if stats.Branching != (jsonBranching{Rule: "auto"}) || stats.Techniques["rlt"] != (jsonTechnique{Kind: "cuts", Off: true}) {
		t.Errorf("%+v", stats)
	}
}
