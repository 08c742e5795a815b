package command

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	// helpWidth is that of a terminal that nobody has widened.
	helpWidth = 80
	// fewFlags is how many flags are read more easily without headings.
	fewFlags = 6
)

// An Example is a command line that the help shows, and what it does.
type Example struct{ Purpose, Command string }

// A helpLine is a flag or a verb, and its description.
type helpLine struct{ term, text string }

// writeWelcome greets someone who gave no arguments.
func (p Program) writeWelcome(out io.Writer) {
	p.writeOpening(out, p.Verbs[0])
	p.writeVerbs(out)
}

// writeHelp describes a verb, and with the default one lists the others.
func (p Program) writeHelp(out io.Writer, verb Verb) {
	p.writeOpening(out, verb)
	if verb.Name == "" {
		p.writeVerbs(out)
	}
	options := verb.options(&Run{})
	writeFlags(out, options)
	if _, found := optionNamed(options, "off"); found {
		writeTechniques(out, "-off")
	}
}

func (p Program) writeOpening(out io.Writer, verb Verb) {
	fmt.Fprintln(out, strings.Join(wrapped(verb.Summary+" "+verb.Details, helpWidth), "\n"))
	for _, example := range verb.Examples {
		fmt.Fprintf(out, "\n  # %s\n  %s\n", example.Purpose, example.Command)
	}
	fmt.Fprintf(out, "\nUsage: %s\n", p.usage(verb))
}

func (p Program) writeVerbs(out io.Writer) {
	var lines []helpLine
	for _, verb := range p.namedVerbs() {
		lines = append(lines, helpLine{strings.Join(append([]string{verb.Name}, verb.Operands...), " "), verb.Summary})
	}
	writeSection(out, "Verbs", lines, termWidth(lines))
}

// writeFlags lists options under their headings.
func writeFlags(out io.Writer, options []Option) {
	var headings []string
	var all []helpLine
	sections := map[string][]helpLine{}
	for _, option := range options {
		heading := option.Heading
		if len(options) <= fewFlags {
			heading = "Flags"
		}
		if !slices.Contains(headings, heading) {
			headings = append(headings, heading)
		}
		line := helpLine{"-" + option.Name + " " + option.Argument, option.Help}
		if option.Default != "" {
			line.text += " Default: " + option.Default + "."
		}
		sections[heading] = append(sections[heading], line)
		all = append(all, line)
	}
	for _, heading := range headings {
		writeSection(out, heading, sections[heading], termWidth(all))
	}
}

func termWidth(lines []helpLine) (width int) {
	for _, line := range lines {
		width = max(width, utf8.RuneCountInString(line.term))
	}
	return width
}

func writeSection(out io.Writer, heading string, lines []helpLine, termWidth int) {
	const margins = 4 // before the term and after it
	fmt.Fprintf(out, "\n%s:\n", heading)
	for _, line := range lines {
		term := line.term
		for _, text := range wrapped(line.text, helpWidth-termWidth-margins) {
			fmt.Fprintf(out, "  %-*s  %s\n", termWidth, term, text)
			term = ""
		}
	}
}

// wrapped breaks a text into lines between its words.
func wrapped(text string, width int) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		last := len(lines) - 1
		if last >= 0 && utf8.RuneCountInString(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func (p Program) title(verb Verb) string { return strings.TrimSpace(p.Name + " " + verb.Name) }

func (p Program) usage(verb Verb) string {
	words := []string{p.title(verb)}
	if verb.Name == "" && len(verb.Operands) == 0 {
		words = append(words, "VERB")
	}
	if verb.Options != nil {
		words = append(words, "[flags]")
	}
	return strings.Join(append(words, verb.Operands...), " ")
}

// helpVerb describes the program, or the verb that is named.
func (p Program) helpVerb(_ context.Context, r *Run) error {
	verb := p.Verbs[0]
	if len(r.files) > 0 {
		if _, err := oneOf(p.verbNames())(r.files[0]); err != nil {
			return usageError{fmt.Errorf("there is no verb %q: %w", r.files[0], err)}
		}
		verb, _ = p.verbNamed(r.files[0])
	}
	return r.print(nil, func(out *printer) { p.writeHelp(out, verb) })
}

func (p Program) versionVerb(_ context.Context, r *Run) error {
	return r.printText("%s %s\n", p.Name, version)
}
