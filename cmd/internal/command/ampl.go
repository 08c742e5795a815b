package command

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances/nl"
)

// isAMPLCall reports whether the arguments are those of a modelling system: STUB -AMPL key=value …
func isAMPLCall(args []string) bool { return len(args) > 1 && strings.HasPrefix(args[1], "-AMPL") }

// serveAMPL solves STUB.nl and writes STUB.sol. Options come from bnb_options, and then the arguments.
func (r *Run) serveAMPL(ctx context.Context, args []string) error {
	stub := args[0]
	if _, err := os.Stat(stub + ".nl"); err != nil {
		stub = strings.TrimSuffix(stub, ".nl")
	}
	r.files = []string{stub + ".nl"}
	words := optionWord.FindAllString(os.Getenv("bnb_options"), -1)
	if err := r.setKeywords(append(words, args[2:]...)); err != nil {
		return err
	}
	r.applyQuiet()
	ctx, cancel := r.WithTimeLimit(ctx)
	defer cancel()
	file, err := r.readStub(stub)
	if err != nil {
		return err
	}
	result, err := r.solve(ctx, file.Problem, file.Start)
	if err != nil {
		return err
	}
	answer := answerOf(result)
	if advice := r.advice(file.Problem, result); advice != "" {
		answer.Message += "; " + advice
	}
	conflict := r.conflictOf(ctx, file.Problem, result)
	// The caller reads the file, whatever becomes of this text.
	_ = r.print(nil, func(out *printer) {
		fmt.Fprintln(out, answer.Message)
		out.conflict(conflict)
	})
	if err := r.writeOutputs(file.Problem, result); err != nil {
		fmt.Fprintln(r.Err, "bnb:", err) // a failing exit would make the caller drop the answer
	}
	return r.writeFile(stub+".sol", func(w io.Writer) error { return file.WriteSolutionWithDuals(w, answer, result.Duals) })
}

func (r *Run) readStub(stub string) (*nl.File, error) {
	if err := cmp.Or(r.checkOutputs(), r.checkWritable(), checkWritable(stub+".sol")); err != nil {
		return nil, err
	}
	file, err := readInput(r.files[0], func(in io.Reader) (*nl.File, error) { return nl.ReadObjective(in, stub, r.objno) })
	if err != nil {
		return nil, err
	}
	if r.start != "" {
		if file.Start, err = readPoint(r.start, file.Problem); err != nil {
			return nil, err
		}
	}
	r.suffixPriorities = file.Priorities
	r.warn(file.Problem.Warnings)
	r.log.summary(r.files[0], file.Problem)
	return file, nil
}

// amplResults has, for each status, its words and its codes with a point and without.
// Callers take 100 to 199 as solved, so an unproved point never gets those.
var amplResults = map[bnb.Status]struct {
	words         string
	with, without int
}{
	bnb.Optimal:     {"optimal solution", 0, 0},
	bnb.Infeasible:  {"infeasible problem", 200, 200},
	bnb.Unbounded:   {"unbounded problem", 300, 350},
	bnb.Interrupted: {"interrupted", 401, 471},
	bnb.TimeLimit:   {"time limit", 402, 472},
	bnb.NodeLimit:   {"node limit", 404, 474},
	bnb.MemoryLimit: {"memory limit", 410, 480},
	bnb.Stalled:     {"stalled", 420, 550},
}

// firstLimitCode is the least code of a search that stopped without a proof.
const firstLimitCode = 400

func answerOf(r bnb.Result) nl.Answer {
	result := amplResults[r.Status]
	answer := nl.Answer{Message: "bnb " + version + ": " + result.words, Code: result.without, X: r.X, Bound: r.Bound}
	switch {
	case result.with < firstLimitCode: // a proof needs no more words
	case r.X != nil:
		answer.Message += ", feasible solution" // JuMP looks for these words
	default:
		answer.Message += ", no feasible point found"
	}
	if r.X != nil {
		answer.Code = result.with
		answer.Message += "; objective " + number(r.Objective)
	}
	if finite(r.Bound) != nil {
		answer.Message += "; bound " + number(r.Bound)
	}
	if finite(r.Gap()) != nil {
		answer.Message += "; gap " + percent(r.Gap())
	}
	answer.Message += fmt.Sprint("; nodes ", r.Nodes)
	if r.Detail != "" {
		answer.Message += "; " + r.Detail
	}
	return answer
}
