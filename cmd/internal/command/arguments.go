package command

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// errHelp says that the arguments ask for the help.
var errHelp = errors.New("the help is wanted")

// An unknownFlag is the name of a flag that a verb does not have.
type unknownFlag string

func (name unknownFlag) Error() string { return "there is no flag -" + printable(string(name)) }

// parse reads flags before, between and after a verb's files. After "--" all is a file. A flag is written
// as package flag has it, but that package's errors do not tell which flag was at fault.
func (r *Run) parse(verb Verb, args []string) error {
	var afterDashes []string
	if k := slices.Index(args, "--"); k >= 0 {
		args, afterDashes = args[:k], args[k+1:]
	}
	options := verb.options(r)
	for len(args) > 0 {
		if !isFlag(args[0]) {
			r.files = append(r.files, args[0])
			args = args[1:]
			continue
		}
		var err error
		if args, err = setFlag(options, args); err != nil {
			return err
		}
	}
	r.files = append(r.files, afterDashes...)
	if r.version {
		return nil
	}
	if err := verb.checkOperands(r.files); err != nil {
		return err
	}
	return cmp.Or(r.checkOff(), r.checkOutputs())
}

func isFlag(arg string) bool { return strings.HasPrefix(arg, "-") && arg != standardStream }

// setFlag sets the flag with which the arguments start, and returns those after it and its value.
func setFlag(options []Option, args []string) (rest []string, err error) {
	name, value, hasValue := strings.Cut(strings.TrimPrefix(args[0][1:], "-"), "=")
	rest = args[1:]
	if name == "h" || name == "help" {
		return nil, errHelp
	}
	option, found := optionNamed(options, name)
	if name == "version" {
		option, found = optionNamed(options, "v")
	}
	switch {
	case !found:
		return nil, unknownFlag(name)
	case hasValue: // it came after "="
	case option.isSwitch():
		value = "true"
	case len(rest) == 0:
		return nil, fmt.Errorf("-%s needs a value, as in -%[1]s %s", name, option.Argument)
	default:
		value, rest = rest[0], rest[1:]
	}
	value, rest = option.wholeValue(value, rest)
	if err := option.Set(value); err != nil {
		return nil, fmt.Errorf("-%s is %q: %w", name, value, err)
	}
	return rest, nil
}

func (v Verb) checkOperands(given []string) error {
	wanted := v.Operands
	switch {
	case len(given) < len(wanted) && !strings.HasPrefix(wanted[len(given)], "["):
		return fmt.Errorf("no %s is given", wanted[len(given)])
	case len(given) <= len(wanted):
		return nil
	case len(wanted) == 0:
		return fmt.Errorf("%q is no flag, and nothing else is wanted", given[0])
	}
	return fmt.Errorf("want only %s besides the flags, but there are %d arguments: %q", inWords(wanted, "and"), len(given), given)
}
