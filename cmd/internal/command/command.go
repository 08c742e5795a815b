// Package command is the command line: flags, log, output and signals. It has no mathematics.
package command

import (
	"context"
	"errors"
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
	// Name is the word that runs it, and starts each of its errors.
	Name string
	// Verbs starts with the default one, which has no name.
	Verbs []Verb
	// ServesAMPL lets modelling systems call it.
	ServesAMPL bool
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
	// Store, if not empty, names the place where that solver keeps a stopped search, and finds it again by itself.
	Store string

	settings
	// files are the operands. The first is the model, if the verb takes one.
	files []string
	log   *logger
	// branches says that the verb searches a tree, and so has a use for priorities.
	branches bool
	// suffixPriorities are those of a .nl model's suffix, or nil.
	suffixPriorities []float64
	// history is the course of the search, for -report.
	history report.History
	// judge returns the judge of the run's model, once useJudge has been called.
	judge func() *instances.Judge
	// hasCheckpoint says that a checkpoint has been written.
	hasCheckpoint bool
	// checkpointErr is why the last checkpoint could not be written.
	checkpointErr error
	// keys has the name by which an AMPL call set each flag. It is nil in any other call.
	keys map[string]string
	// ownsProcess says that the process ends with the run.
	ownsProcess bool
}

// Main runs the program with the process's arguments, and exits. The first Ctrl-C or SIGTERM ends
// its context, and a second ends the process.
func (p Program) Main() {
	useHugePages()
	tuneGC()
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
	if len(args) == 0 {
		p.writeWelcome(r.Err)
		return exitBadUsage
	}
	verb, args := p.verbOf(args)
	err := p.do(ctx, r, verb, args)
	if err == nil {
		return exitDone
	}
	fmt.Fprintf(r.Err, "%s: %v\n", p.Name, err)
	if !errors.As(err, new(usageError)) {
		return exitBadInput
	}
	if verb.Options != nil {
		fmt.Fprintf(r.Err, "Run %s -h for the flags.\n", p.title(verb))
	}
	return exitBadUsage
}

func (p Program) do(ctx context.Context, r *Run, verb Verb, args []string) error {
	switch {
	case p.ServesAMPL && isAMPLCall(args):
		return r.serveAMPL(ctx, args)
	case p.ServesAMPL && slices.Equal(args, []string{"-="}):
		r.writeKeywords(r.Out)
		return nil
	}
	switch err := r.parse(verb, args); {
	case errors.Is(err, errHelp):
		p.writeHelp(r.Out, verb)
		return nil
	case err != nil:
		return usageError{p.explainUsage(verb, args, err)}
	case r.version:
		fmt.Fprintln(r.Out, p.Name, version)
		return nil
	}
	r.applyQuiet()
	err := verb.Do(ctx, r)
	if path, ok := errors.AsType[missingFile](err); ok && string(path) == r.files[0] {
		return p.explainMissing(verb, r.files[0], err)
	}
	return err
}

func (r *Run) applyQuiet() {
	if r.quiet {
		r.log.out = io.Discard
	}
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
