package command

import (
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
)

// parse reads flags before, between and after a verb's files. After "--" all is a file.
func (r *Run) parse(verb Verb, args []string) error {
	flags := flag.NewFlagSet(verb.Name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	for _, o := range verb.Options(r) {
		if o.Argument == "" {
			flags.BoolFunc(o.Name, o.Help, o.Set)
		} else {
			flags.Func(o.Name, o.Help, o.Set)
		}
	}
	var last []string
	if k := slices.Index(args, "--"); k >= 0 {
		args, last = args[:k], args[k+1:]
	}
	for len(args) > 0 {
		if err := flags.Parse(args); err != nil {
			return err
		}
		if args = flags.Args(); len(args) > 0 {
			r.files, args = append(r.files, args[0]), args[1:]
		}
	}
	switch r.files = append(r.files, last...); {
	case r.version:
		return nil
	case len(r.files) < len(verb.Operands):
		return fmt.Errorf("no %s is given", verb.Operands[len(r.files)])
	case len(r.files) > len(verb.Operands):
		return fmt.Errorf("want %d arguments besides the flags, but there are %d: %q", len(verb.Operands), len(r.files), r.files)
	}
	return r.checkOutputs()
}

func (p Program) title(verb Verb) string { return strings.TrimSpace(p.Name + " " + verb.Name) }

func (p Program) usage(verb Verb) string {
	return strings.Join(append([]string{p.title(verb), "[flags]"}, verb.Operands...), " ")
}

// writeHelp describes a verb, and with the default one lists the others.
func (p Program) writeHelp(out io.Writer, verb Verb) {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Usage: %s\n\n%s\n\n", p.usage(verb), verb.Summary)
	for _, o := range verb.Options(&Run{}) {
		if o.Default != "" {
			o.Help += " Default: " + o.Default + "."
		}
		fmt.Fprintf(table, "  -%s %s\t%s\n", o.Name, o.Argument, o.Help)
	}
	if verb.Name == p.Verbs[0].Name {
		fmt.Fprint(table, "\nEach of these has its own -h:\n\n")
		for _, other := range p.Verbs[1:] {
			fmt.Fprintf(table, "  %s\t%s\n", p.usage(other), other.Summary)
		}
	}
	table.Flush()
}
