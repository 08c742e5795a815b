package command

import (
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/heuristics"
	"github.com/parabolic/parabolic/relax"
)

// settings are what the flags say. Each field is set by the flag of its name, and [settings.table] says what it means.
type settings struct {
	// The paths of files, each empty if its flag is not given. That of output is -o.
	start, output, report, checkpoint, resume, priorities string
	// The switches. That of version is -v.
	json, quiet, version, explain bool

	// format is empty if the model's name or content is to tell it.
	format string
	// objno is negative unless a flag has picked an objective.
	objno int
	// timeLimit is 0 if there is none.
	timeLimit time.Duration
	// options has the flags that go to the search as they are.
	options bnb.Options
	// rule is the name of options.Brancher, from -branch.
	rule string

	// relaxation is empty if bnb relax is to solve all of them.
	relaxation relax.Relaxation
	// penalty has the flags that go to Algorithm 1 as they are.
	penalty heuristics.PenaltyOptions
	// basis is standardBasis or inducedBasis.
	basis string
}

func defaultSettings() settings {
	return settings{options: bnb.Options{Threads: runtime.GOMAXPROCS(0)}, basis: standardBasis, objno: -1}
}

// An Option is one flag.
type Option struct {
	// Name has no leading dash.
	Name string
	// Argument stands for the value in the help. A switch has none.
	Argument string
	// Default says in the help what holds without the flag. It sets nothing.
	Default string
	// Help says what the flag does, in whole sentences.
	Help string
	// Heading is the one that it stands under in the help.
	Heading string
	// Set parses a value and stores it.
	Set func(value string) error
}

// Under gives options a heading, and returns them.
func Under(heading string, options []Option) []Option {
	for k := range options {
		options[k].Heading = heading
	}
	return options
}

func (o Option) isSwitch() bool { return o.Argument == "" }

// listSign ends the Argument of an option that takes a list.
const listSign = ",…"

// wholeValue joins a list that a space after a comma has cut into several words, and returns the words after it.
func (o Option) wholeValue(start string, words []string) (value string, rest []string) {
	value, rest = start, words
	isList := strings.HasSuffix(o.Argument, listSign)
	for isList && strings.HasSuffix(value, ",") && len(rest) > 0 && couldBeListed(rest[0]) {
		value += rest[0]
		rest = rest[1:]
	}
	return value, rest
}

// couldBeListed reports whether a word looks like neither a flag, nor a key with its value, nor a path.
func couldBeListed(word string) bool {
	return !strings.HasPrefix(word, "-") && !strings.ContainsAny(word, `=./\`)
}

func optionNamed(options []Option, name string) (Option, bool) {
	return find(options, func(option Option) bool { return option.Name == name })
}

// Pick returns the options of the table that have one of the names, which spaces separate.
func (s *settings) Pick(names string) []Option {
	return slices.DeleteFunc(s.table(), func(o Option) bool { return !slices.Contains(strings.Fields(names), o.Name) })
}

// Into returns the setter of an option.
func Into[T any](target *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}
