// Package command is the command line: flags, log, output and signals. It has no mathematics.
package command

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/cmd/internal/report"
	"github.com/parabolic/parabolic/instances"
)

const version = "0.1.0"

// The exit codes.
const (
	exitDone     = 0 // whatever the status
	exitBadInput = 1
	exitBadUsage = 2
)

// A Program is a command with its verbs.
type Program struct {
	Name  string
	Verbs []Verb
	// ServesAMPL lets modelling systems call it.
	ServesAMPL bool
}

// A Verb is one thing that a program does. The verb without a name is what it does by default.
type Verb struct {
	Name string
	// Operands names the files that it takes.
	Operands []string
	Summary  string
	// Options returns its flags, bound to the run's settings.
	Options func(*Run) []Option
	Do      func(context.Context, *Run) error
}

// Bnb returns the bnb command.
func Bnb() Program {
	return Program{"bnb", []Verb{
		{"", []string{"FILE"}, "Solve a model (LP, MPS, .nl or QPLIB; - for standard input) to global optimality.", SolveOptions, Solve},
		{"relax", []string{"FILE"}, "Compare the relaxations of a model.", relaxOptions, relaxVerb},
		{"penalize", []string{"FILE"}, "Look for a good point by penalized parabolic relaxations alone.", penalizeOptions, penalizeVerb},
		{"check", []string{"MODEL", "SOLUTION"}, "Check a point against a model.", checkOptions, checkVerb},
		{"convert", []string{"IN", "OUT"}, "Write a model as LP or MPS.", convertOptions, convertVerb},
	}, true}
}

// Streams are a process's standard input, output and error.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// A Run is one call of a verb.
type Run struct {
	Streams
	// Solver, if not nil, takes the place of [bnb.Solve].
	Solver func(context.Context, *instances.Problem, bnb.Options) (bnb.Result, error)
	settings
	files   []string
	log     *logger
	history report.History
	// judge returns the judge of the run's model, once useJudge has been called.
	judge func() *instances.Judge
	// unsaved is why the last checkpoint could not be written.
	unsaved error
	// ownsProcess says that the process ends with the run.
	ownsProcess bool
}

// Main runs the program with the process's arguments, and exits. The first Ctrl-C or SIGTERM ends
// its context, and a second ends the process.
func (p Program) Main() {
	useHugePages()
	tuneCollector()
	ctx, restore := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, restore)
	r := newRun(Streams{os.Stdin, os.Stdout, os.Stderr})
	r.ownsProcess = true
	os.Exit(p.run(ctx, r, os.Args[1:]))
}

func newRun(streams Streams) *Run {
	return &Run{Streams: streams, settings: defaultSettings(), log: &logger{out: streams.Err, started: time.Now()}}
}

// Run runs the program with the given arguments, and returns its exit code.
func (p Program) Run(ctx context.Context, args []string, streams Streams) int {
	return p.run(ctx, newRun(streams), args)
}

func (p Program) run(ctx context.Context, r *Run, args []string) int {
	verb, args := p.verbOf(args)
	err := p.do(ctx, r, verb, args)
	if err == nil {
		return exitDone
	}
	fmt.Fprintf(r.Err, "%s: %v\n", p.Name, err)
	if errors.As(err, new(usageError)) {
		fmt.Fprintf(r.Err, "Run %s -h for the flags.\n", p.title(verb))
		return exitBadUsage
	}
	return exitBadInput
}

// A usageError is a mistake in the arguments.
type usageError struct{ error }

// BadUsage marks an error as a mistake in the arguments.
func BadUsage(err error) error { return usageError{err} }

func (p Program) do(ctx context.Context, r *Run, verb Verb, args []string) error {
	switch {
	case p.ServesAMPL && isAMPLCall(args):
		return r.serveAMPL(ctx, args)
	case p.ServesAMPL && slices.Equal(args, []string{"-="}):
		r.writeKeywords()
		return nil
	}
	switch err := r.parse(verb, args); {
	case errors.Is(err, flag.ErrHelp):
		p.writeHelp(r.Out, verb)
		return nil
	case err != nil:
		return usageError{err}
	case r.version:
		fmt.Fprintln(r.Out, p.Name, version)
		return nil
	}
	r.applyQuiet()
	return verb.Do(ctx, r)
}

func (r *Run) applyQuiet() {
	if r.quiet {
		r.log.out = io.Discard
	}
}

// verbOf returns the verb that the first argument names, or else the default one, and the other arguments.
func (p Program) verbOf(args []string) (Verb, []string) {
	for _, verb := range p.Verbs[1:] {
		if len(args) > 0 && args[0] == verb.Name && !isAMPLCall(args) {
			return verb, args[1:]
		}
	}
	return p.Verbs[0], args
}

// Log returns the stream of the log, which is quiet if the run is.
func (r *Run) Log() io.Writer { return r.log.out }

// Search returns the options of the search that the flags have set, and the name of its branching rule.
func (r *Run) Search() (options bnb.Options, rule string) { return r.options, r.rule }

// WithTimeLimit ends a context at -time-limit, counted from the start of the run.
func (r *Run) WithTimeLimit(ctx context.Context) (context.Context, context.CancelFunc) {
	if r.timeLimit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, r.log.started.Add(r.timeLimit))
}
