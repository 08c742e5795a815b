// Package cli is the bnb command: its flags, log, output and signals.
//
// A program that registers a branching rule and then calls [Main] has the whole command line,
// with its rule among those of -branch.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/modelfile"
)

const version = "0.1.0"

// The exit codes.
const (
	exitSolved   = 0 // whatever the status
	exitBadInput = 1
	exitBadUsage = 2
)

// Main runs the command with the process's arguments, and exits. The first Ctrl-C or SIGTERM
// stops the search and prints its result; a second ends the process at once.
func Main() {
	tuneCollector()
	ctx, restore := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, restore)
	os.Exit(Run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// Run runs the command with the given arguments, and returns its exit code.
// The result goes to stdout, and the log and errors to stderr.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	started := time.Now()
	s, err := parseArguments(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		writeHelp(stdout)
		return exitSolved
	case err != nil:
		fmt.Fprintf(stderr, "bnb: %v\nRun bnb -h for the flags.\n", err)
		return exitBadUsage
	case s.version:
		fmt.Fprintln(stdout, "bnb", version)
		return exitSolved
	}
	if s.timeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, started.Add(s.timeLimit))
		defer cancel()
	}
	log := &logger{out: stderr, started: started}
	if s.quiet {
		log.out = io.Discard
	}
	if err := solve(ctx, s, log, stdout, stderr); err != nil {
		fmt.Fprintln(stderr, "bnb:", err)
		return exitBadInput
	}
	return exitSolved
}

func solve(ctx context.Context, s *settings, log *logger, stdout, stderr io.Writer) error {
	problem, err := modelfile.Open(s.file)
	if err != nil {
		return err
	}
	if s.options.Start, err = readStart(s.start, problem); err != nil {
		return err
	}
	if err := checkWritable(s.output); err != nil {
		return err
	}
	log.summary(s.file, problem, s.options.Threads)
	s.options.OnProgress, s.options.OnIncumbent = log.progress, log.incumbent
	result, err := bnb.Solve(ctx, problem, s.options)
	if err != nil {
		return err
	}
	log.finish(result)
	if s.output != "" && result.X == nil {
		fmt.Fprintf(log.out, "There is no point, so %s is not written.\n\n", s.output)
	}
	result.Elapsed = time.Since(log.started)
	// The result is printed even if the file cannot be written, so that nothing is lost.
	return errors.Join(writeSolution(s.output, problem, result, stdout, stderr), report(stdout, s.json, problem, result))
}

func report(out io.Writer, asJSON bool, problem *instances.Problem, result bnb.Result) error {
	write := writeText
	if asJSON {
		write = writeJSON
	}
	if err := write(out, problem, result); err != nil {
		return fmt.Errorf("printing the result: %w", err)
	}
	return nil
}
