package technique

import (
	"strings"
	"testing"
)

func TestEachTechniqueHasANameAndAPlaceOfItsOwn(t *testing.T) {
	if len(All()) > maxTechniques {
		t.Fatalf("the table has %d lines, and a set has room for %d", len(All()), maxTechniques)
	}
	for _, id := range All() {
		for _, name := range []string{id.Name(), id.Source()} {
			if got, err := Parse([]string{name}); got != SetOf(id) || err != nil {
				t.Errorf("%q stands for the set %b with the error %v, want line %d alone", name, got, err, id)
			}
		}
	}
}

func TestParseJoinsNames(t *testing.T) {
	for names, want := range map[string]Set{
		"":             0,
		"rlt dive rlt": SetOf(RLT, Dive),
		"paper tabu":   SetOf(Rounding, Algorithm1, Parabolic, Induced, Tabu),
	} {
		if got, err := Parse(strings.Fields(names)); got != want || err != nil {
			t.Errorf("%q: got %b with the error %v, want %b", names, got, err, want)
		}
	}
}

func TestUnknownNameIsAnErrorThatListsTheKnown(t *testing.T) {
	for _, name := range []string{"", "RLT", "rlt,dive"} {
		if _, err := Parse([]string{name}); err == nil || !strings.Contains(err.Error(), strings.Join(Names(), ", ")) {
			t.Errorf("%q: got the error %v", name, err)
		}
	}
}
