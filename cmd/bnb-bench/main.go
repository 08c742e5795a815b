// Command bnb-bench solves every model in some folders, one after another, and sums the runs up.
// It can save the results, and draw saved results as instances proved against time.
//
//	bnb-bench [-results FILE] [flags of bnb] FOLDER...
//	bnb-bench -draw FILE... > solved.svg
//
// Without flags each model gets one thread and 10 seconds.
//
// A file of results is tab-separated, and its first line names the columns. Drawing needs only
// instance, status and seconds, so that another solver's results are easy to add. A status is one
// of bnb's, or "error". Each file becomes a curve, labelled with the file's name.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/cmd/internal/command"
)

const usage = `Usage: bnb-bench [-results FILE] [flags of bnb] FOLDER...
       bnb-bench -draw FILE... > solved.svg
Without flags each model gets one thread and 10 seconds.
  -results FILE  Also write the results to a tab-separated file.
  -draw          Solve nothing, and draw files of results as instances proved against time.`

// The exit codes, which are those of bnb.
const (
	exitDone     = 0
	exitBadInput = 1
	exitBadUsage = 2
)

// A failure is an error with an exit code of its own.
type failure struct {
	error
	code int
}

func main() { os.Exit(bench(context.Background(), os.Args[1:], os.Stdout, os.Stderr)) }

// bench runs the command, and returns its exit code.
func bench(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	request, err := parse(args)
	if err != nil {
		fmt.Fprintf(stderr, "bnb-bench: %v\n%s\n", err, usage)
		return exitBadUsage
	}
	if request.draw {
		err = drawFiles(stdout, request.paths)
	} else {
		err = solveFolders(ctx, request, stdout, stderr)
	}
	if err == nil {
		return exitDone
	}
	fmt.Fprintln(stderr, "bnb-bench:", err)
	if failed, ok := errors.AsType[failure](err); ok {
		return failed.code
	}
	return exitBadInput
}

// A request is what the arguments ask for.
type request struct {
	// draw asks for a picture, and no solves.
	draw bool
	// results is the file to write, or empty.
	results string
	// flags are passed on to bnb.
	flags []string
	// paths are folders of models or, with draw, files of results.
	paths []string
}

// parse takes out the flags of bnb-bench and the paths. The other flags are left for bnb to judge.
func parse(args []string) (request, error) {
	var r request
	for len(args) > 0 {
		if !strings.HasPrefix(args[0], "-") {
			r.paths = append(r.paths, args[0])
			args = args[1:]
			continue
		}
		name, value, hasValue := strings.Cut(strings.TrimLeft(args[0], "-"), "=")
		words := 1
		if !hasValue && len(args) > 1 && takesValue(name, args[1]) {
			value = args[1]
			words = 2
		}
		switch {
		case name == "draw" && !hasValue:
			r.draw = true
		case name == "results" && value == "":
			return r, errors.New("-results needs the name of a file")
		case name == "results":
			r.results = value
		default:
			r.flags = append(r.flags, args[:words]...)
		}
		args = args[words:]
	}
	return r, r.check()
}

// takesValue reports whether the argument after a flag is its value. After a mistyped flag, whatever
// names no file is, so that bnb gets to report the flag.
func takesValue(name, next string) bool {
	options := append(command.SolveOptions(new(command.Run)),
		command.Option{Name: "draw"},
		command.Option{Name: "results", Argument: "FILE"})
	if k := slices.IndexFunc(options, func(o command.Option) bool { return o.Name == name }); k >= 0 {
		return options[k].Argument != ""
	}
	_, err := os.Stat(next)
	return err != nil
}

func (r request) check() error {
	switch {
	case r.draw && (r.results != "" || len(r.flags) > 0):
		return errors.New("-draw takes no other flag")
	case r.draw && len(r.paths) == 0:
		return errors.New("no file of results is given")
	case len(r.paths) == 0:
		return errors.New("no folder is given")
	}
	return nil
}
