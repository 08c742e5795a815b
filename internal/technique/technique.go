package technique

import (
	"fmt"
	"slices"
	"strings"
)

// An ID is a technique's place in the table.
type ID uint8

// A Kind says what a technique is for.
type Kind string

// The kinds of technique.
const (
	Cuts      Kind = "cuts"      // raises bounds
	Heuristic Kind = "heuristic" // finds points
)

type entry struct {
	kind    Kind
	name    string
	summary string
}

var table []entry

func add(kind Kind, name, summary string) ID {
	table = append(table, entry{kind, name, summary})
	return ID(len(table) - 1)
}

// All lists the techniques in the order of the table.
func All() []ID {
	ids := make([]ID, len(table))
	for k := range ids {
		ids[k] = ID(k)
	}
	return ids
}

// Name returns the word by which users know the technique.
func (id ID) Name() string { return table[id].name }

// Kind returns what the technique is for.
func (id ID) Kind() Kind { return table[id].kind }

// Summary says in a few words what the technique does.
func (id ID) Summary() string { return table[id].summary }

// Source returns the name under which a heuristic's incumbents are listed, which has spaces for hyphens.
func (id ID) Source() string { return strings.ReplaceAll(id.Name(), "-", " ") }

// maxTechniques is the number of techniques that a [Set] and a [Ledger] have room for.
const maxTechniques = 64

// A Set holds techniques. Its zero value is empty.
type Set uint64

// SetOf returns the set of the given techniques.
func SetOf(ids ...ID) Set {
	var set Set
	for _, id := range ids {
		set |= 1 << id
	}
	return set
}

// Has reports whether a technique is in the set.
func (s Set) Has(id ID) bool { return s&(1<<id) != 0 }

// Names lists all that [Parse] accepts.
func Names() []string {
	var names []string
	for _, e := range table {
		names = append(names, e.name)
	}
	return append(names, Paper)
}

// Parse returns the set of the named techniques. A heuristic may also be named by its [ID.Source].
func Parse(names []string) (Set, error) {
	var set Set
	known := Names()
	for _, name := range names {
		switch k := slices.Index(known, strings.ReplaceAll(name, " ", "-")); {
		case k < 0:
			return 0, fmt.Errorf("%q is no family of cuts and no heuristic: want one of %s", name, strings.Join(known, ", "))
		case name == Paper:
			set |= SetOf(ofPaper...)
		default:
			set |= SetOf(ID(k))
		}
	}
	return set, nil
}
