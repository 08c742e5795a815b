package command

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// number formats a value for people. An infinite one is a dash.
func number(value float64) string {
	if math.IsInf(value, 0) {
		return "-"
	}
	return fmt.Sprintf("%.9g", value)
}

// toDigits returns the nearest number with so many significant digits.
func toDigits(value float64, digits int) float64 {
	nearest, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	return nearest
}

func percent(share float64) string {
	switch {
	case math.IsInf(share, 0):
		return "-"
	case share >= 100:
		return ">9999%"
	}
	return fmt.Sprintf("%.2f%%", 100*share)
}

// optional formats a value, or gives a dash for nil.
func optional(value *float64, format string) string {
	if value == nil {
		return "-"
	}
	return fmt.Sprintf(format, *value)
}

func yesOrNo(answer bool) string {
	if answer {
		return "yes"
	}
	return "no"
}

// counts lists names with their numbers, in the order of the names.
func counts(byName map[string]int64) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		parts = append(parts, fmt.Sprint(name, " ", byName[name]))
	}
	return strings.Join(parts, ", ")
}

func textsOf[T ~string](names []T) []string {
	texts := make([]string, len(names))
	for k, name := range names {
		texts[k] = string(name)
	}
	return texts
}

// listed joins names with commas.
func listed[T ~string](names []T) string { return strings.Join(textsOf(names), ", ") }

// inWords joins one or more words as a sentence does: a, b and c.
func inWords(words []string, conjunction string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// printable quotes a name that would steer a terminal.
func printable(name string) string {
	if strings.ContainsFunc(name, func(c rune) bool { return !unicode.IsPrint(c) }) {
		return strconv.Quote(name)
	}
	return name
}

// quotedPath keeps a path with spaces one word.
func quotedPath(path string) string {
	if path == printable(path) && strings.Contains(path, " ") {
		return `"` + path + `"`
	}
	return printable(path)
}
