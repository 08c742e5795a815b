package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/parabolic/parabolic/bnb"
)

// settings are what the command line says.
type settings struct {
	file, start, output  string
	json, quiet, version bool
	timeLimit            time.Duration
	options              bnb.Options
}

// An option is one flag. Those without an argument are switches.
type option struct {
	name, argument, help string
	set                  func(value string) error
}

// table lists all flags, bound to s.
func (s *settings) table() []option {
	o := &s.options
	return []option{
		{"threads", "N", "workers (default: all cores)", into(&o.Threads, parseThreads)},
		{"time-limit", "TIME", "stop after this long: seconds, or a duration such as 5m", into(&s.timeLimit, parseTime)},
		{"node-limit", "N", "stop after this many nodes", into(&o.NodeLimit, parseCount)},
		{"gap", "G", "relative gap at which a point is optimal (default 1e-4)", into(&o.Gap, parseGap(1))},
		{"abs-gap", "G", "absolute gap at which a point is optimal (default 1e-6)", into(&o.AbsGap, parseGap(math.Inf(1)))},
		{"branch", "RULE", "branching rule: " + strings.Join(bnb.BrancherNames(), ", ") + " (default auto)", into(&o.Brancher, bnb.BrancherNamed)},
		{"bounds", "KIND", "node bounds: " + boundsNames() + " (default auto)", into(&o.Bounds, parseBounds)},
		{"no-sweeps", "", "never enumerate a subtree, so that the rule sees every split", into(&o.NoSweeps, strconv.ParseBool)},
		{"basis-memory", "SIZE", "memory for cached bases, such as 200MB (default 1GB)", into(&o.BasisMemory, parseSize)},
		{"seed", "N", "seed of the heuristics (default 0)", into(&o.Seed, parseSeed)},
		{"start", "FILE", "starting point, whole or partial, as -o writes it", into(&s.start, parsePath)},
		{"o", "FILE", "write the best point to a file", into(&s.output, parsePath)},
		{"json", "", "print the result as one JSON object", into(&s.json, strconv.ParseBool)},
		{"quiet", "", "print no log", into(&s.quiet, strconv.ParseBool)},
		{"v", "", "print the version", into(&s.version, strconv.ParseBool)},
	}
}

func into[T any](target *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}

// parseArguments reads flags before and after the one file. After "--" all is a file.
func parseArguments(args []string) (*settings, error) {
	s := &settings{options: bnb.Options{Threads: runtime.GOMAXPROCS(0)}}
	flags := flag.NewFlagSet("bnb", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	for _, o := range s.table() {
		if o.argument == "" {
			flags.BoolFunc(o.name, o.help, o.set)
		} else {
			flags.Func(o.name, o.help, o.set)
		}
	}
	var files []string
	if k := slices.Index(args, "--"); k >= 0 {
		args, files = args[:k], slices.Clone(args[k+1:])
	}
	for len(args) > 0 {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if args = flags.Args(); len(args) > 0 {
			files, args = append(files, args[0]), args[1:]
		}
	}
	switch {
	case s.version:
	case len(files) == 0:
		return nil, errors.New("no model file is given")
	case len(files) > 1:
		return nil, fmt.Errorf("one model file is needed, but there are %d: %q", len(files), files)
	default:
		s.file = files[0]
		return s, checkNotModel(s.output, s.file)
	}
	return s, nil
}

func writeHelp(out io.Writer) {
	fmt.Fprint(out, "Usage: bnb [flags] FILE\n\nSolves the model in FILE (LP or QPLIB, plain or gzipped) to global optimality.\n\n")
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, o := range new(settings).table() {
		fmt.Fprintf(table, "  -%s %s\t%s\n", o.name, o.argument, o.help)
	}
	table.Flush()
}

// maxThreads is the most that package bnb accepts.
const maxThreads = 4096

func parseThreads(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 || n > maxThreads {
		return 0, fmt.Errorf("want a whole number from 1 to %d, or 0 for all cores", maxThreads)
	}
	if n == 0 {
		n = runtime.GOMAXPROCS(0)
	}
	return n, nil
}

func parseCount(text string) (int64, error) {
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || n < 1 || n != math.Floor(n) || n >= math.MaxInt64 {
		return 0, errors.New("want a whole number of at least 1")
	}
	return int64(n), nil
}

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, errors.New("want a whole number of at least 0")
	}
	return seed, nil
}

// forever is the longest limit that a deadline can hold, with room to spare.
const forever = 100 * 365 * 24 * time.Hour

func parseTime(text string) (time.Duration, error) {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil && seconds >= 0 {
		return max(1, time.Duration(min(seconds, forever.Seconds())*float64(time.Second))), nil
	}
	if d, err := time.ParseDuration(text); err == nil && d >= 0 {
		return max(1, d), nil
	}
	return 0, errors.New("want seconds, or a duration such as 90s, 5m or 2h")
}

func parseGap(limit float64) func(string) (float64, error) {
	return func(text string) (float64, error) {
		gap, err := strconv.ParseFloat(text, 64)
		if err != nil || !(gap >= 0 && gap < limit) {
			return 0, fmt.Errorf("want a number of at least 0 and less than %g", limit)
		}
		return max(gap, bnb.NoGap), nil
	}
}

func boundsNames() string {
	var names []string
	for _, b := range bnb.AllBounds() {
		names = append(names, string(b))
	}
	return strings.Join(names, ", ")
}

func parseBounds(text string) (bnb.Bounds, error) {
	if !slices.Contains(bnb.AllBounds(), bnb.Bounds(text)) {
		return "", errors.New("want one of " + boundsNames())
	}
	return bnb.Bounds(text), nil
}

// parseSize reads a number with a unit. Each unit is 1024 of the one before.
func parseSize(text string) (int64, error) {
	digits := strings.TrimRight(text, "BKMGTbkmgt")
	size, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	unit := slices.Index([]string{"B", "KB", "MB", "GB", "TB"}, strings.ToUpper(text[len(digits):]))
	if size *= math.Pow(1024, float64(unit)); err != nil || unit < 0 || !(size >= 1 && size < math.MaxInt64) {
		return 0, errors.New("want a size with its unit, such as 500MB or 2GB")
	}
	return int64(size), nil
}

func parsePath(text string) (string, error) {
	if text == "" || text[0] == '-' { // the next flag, more likely than a name
		return "", errors.New("want a file name that does not start with -")
	}
	return text, nil
}
