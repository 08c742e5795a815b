package command

import (
	"reflect"
	"strings"
	"testing"
)

func settingsOf(t *testing.T, keywords string) settings {
	t.Helper()
	r := newRun(Streams{})
	if err := r.setKeywords(strings.Fields(keywords)); err != nil {
		t.Errorf("%s: %v", keywords, err)
	}
	return r.settings
}

func TestOtherSolversOptionsMeanOurs(t *testing.T) {
	for theirs, ours := range map[string]string{
		"timelim=30":                             "time_limit=30",
		"limits/time 30":                         "time_limit=30",
		"MaxTime=5 MaxTime=-1":                   "time_limit=inf",
		"limits/time=1e+20":                      "time_limit=inf",
		"mipgap=0.01 MIPGapAbs=2":                "gap=0.01 abs_gap=2",
		"gap=0.5 ratioGap = 0.01":                "gap=0.01",
		"feastol=1e-8":                           "feasibility_tolerance=1e-8",
		"nodelim=7":                              "node_limit=7",
		"limits/nodes=-1":                        "node_limit=1e18",
		"limits/nodes=9223372036854775807":       "node_limit=1e18",
		"limits/memory=2048":                     "memory_limit=2GB",
		"outlev=0":                               "quiet",
		"output_flag=False":                      "quiet",
		"quiet display/verblevel 4":              "",
		"NonConvex=2 optimalitytarget=3":         "",
		"wantsol=1 tech:threads=3 random_seed=5": "threads=3 seed=5",
	} {
		// Pyomo sends every option twice.
		if got, want := settingsOf(t, theirs+" "+theirs), settingsOf(t, ours); !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives\n%+v, and %s gives\n%+v", theirs, got, ours, want)
		}
	}
}

func TestRefusedKeywords(t *testing.T) {
	for keyword, want := range map[string]string{
		"time_limt=3":        "did you mean time_limit?",
		"mipgpa=0.1":         "did you mean mipgap",
		"Cutoff=3":           `there is no option "Cutoff": bnb -= lists them`,
		"max_iter=3":         `there is no option "max_iter": bnb -= lists them`,
		"MemLimit=8":         "the nearest is memory_limit",
		"NonConvex=0":        "want 2 or -1",
		"optimalitytarget=2": "want 3",
		"timelim=-2":         `option timelim is "-2": want seconds`,
		"outlev=-1":          "want 0 for no log",
		"mipgap":             `option mipgap is ""`,
		"branch=pseudocots":  "did you mean pseudocost?",
	} {
		checkPrints(t, []string{"stub", "-AMPL", keyword}, 1, want)
	}
}

func TestEachKeywordHasOneMeaning(t *testing.T) {
	options := new(Run).keywords()
	names := synonymNames()
	for _, option := range options {
		names = append(names, keyOf(option.Name))
	}
	checkPrints(t, []string{"-="}, 0, names...)
	for name := range inexactSynonyms {
		names = append(names, name)
	}
	seen := map[string]bool{}
	for _, name := range names {
		if seen[folded(name)] {
			t.Errorf("%s is listed twice", name)
		}
		seen[folded(name)] = true
		if _, found := optionNamed(options, counterpartOf(name)); !found && counterpartOf(name) != "" {
			t.Errorf("%s stands for %s, which is no option", name, counterpartOf(name))
		}
	}
}
