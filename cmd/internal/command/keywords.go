package command

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// optionWord matches up to white space outside quotes.
var optionWord = regexp.MustCompile(`("[^"]*"|'[^']*'|\S)+`)

// keywords returns the options of an AMPL call: those of a solve, but for those that the protocol settles.
func (r *Run) keywords() []Option {
	return slices.DeleteFunc(SolveOptions(r), func(o Option) bool {
		return o.Name == "format" || o.Name == "json" || o.Name == "v"
	})
}

// keyOf returns the name of a flag in an AMPL call.
func keyOf(flag string) string { return strings.ReplaceAll(flag, "-", "_") }

// setKeywords takes "key=value", "key value", "key = value", and the key of a switch alone.
func (r *Run) setKeywords(words []string) error {
	options := r.keywords()
	r.keys = map[string]string{}
	for len(words) > 0 {
		key, _, _ := strings.Cut(words[0], "=")
		option, err := keywordNamed(options, key)
		if err != nil {
			return err
		}
		var value string
		value, words = cutValue(words, option.isSwitch())
		value, words = option.wholeValue(value, words)
		if err := option.Set(value); err != nil {
			return fmt.Errorf("option %s is %q: %w", key, value, err)
		}
		r.keys[option.Name] = key
	}
	return r.checkOff()
}

// cutValue returns the value of the key with which the words start, and the words after it.
func cutValue(words []string, isSwitch bool) (value string, rest []string) {
	_, value, hasEquals := strings.Cut(words[0], "=")
	rest = words[1:]
	if !hasEquals && len(rest) > 0 {
		if after, found := strings.CutPrefix(rest[0], "="); found {
			hasEquals = true
			value, rest = after, rest[1:]
		}
	}
	switch {
	case value != "": // it came with the "="
	case len(rest) > 0 && (!isSwitch || rest[0] == "0" || rest[0] == "1"):
		value, rest = rest[0], rest[1:]
	case isSwitch && !hasEquals:
		value = "true"
	}
	return unquoted(value), rest
}

func unquoted(value string) string {
	if last := len(value) - 1; last > 0 && value[0] == value[last] && strings.ContainsAny(value[:1], `"'`) {
		return value[1:last]
	}
	return value
}

// keywordNamed returns the option that a key stands for, here or in another solver.
func keywordNamed(options []Option, key string) (Option, error) {
	var keys []string
	for _, option := range options {
		if folded(option.Name) == folded(key) {
			return option, nil
		}
		keys = append(keys, keyOf(option.Name))
	}
	if s, found := synonymNamed(key); found {
		return s.asOption(options), nil
	}
	if own, found := optionNamed(options, counterpartOf(key)); found {
		return Option{}, fmt.Errorf("there is no option %q; the nearest is %s: %s", key, keyOf(own.Name), own.Help)
	}
	near := nearest(key, keys)
	if near == nil {
		near = nearest(key, synonymNames())
	}
	if near == nil {
		return Option{}, fmt.Errorf("there is no option %q: bnb -= lists them", key)
	}
	return Option{}, fmt.Errorf("there is no option %q%s", key, didYouMean(near...))
}

func synonymNames() (names []string) {
	for _, s := range synonyms {
		names = append(names, strings.Fields(s.names)...)
	}
	return names
}

// writeKeywords answers bnb -=.
func (r *Run) writeKeywords(out io.Writer) {
	for _, option := range r.keywords() {
		fmt.Fprintf(out, "%-22s %s\n", keyOf(option.Name), option.Help)
	}
	writeTechniques(out, "off")
	var others []helpLine
	for _, s := range synonyms {
		others = append(others, helpLine{cmp.Or(keyOf(s.flag), "(no effect)"), listed(strings.Fields(s.names)) + ". " + s.note})
	}
	writeSection(out, "Other solvers' names for them", others, termWidth(others))
}
