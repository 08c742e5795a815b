// Command bnb-bench solves every model in a folder, one after another, and sums the runs up.
//
//	bnb-bench [flags of bnb] FOLDER
//
// Without flags each model gets one thread and 10 seconds.
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/cmd/internal/command"
	"github.com/parabolic/parabolic/instances/modelfile"
)

// shift, in seconds, keeps the quickest solves from ruling the geometric mean.
const shift = 0.1

// A run is the part of bnb's JSON that is summed up.
type run struct {
	Status           string
	Objective, Bound *float64
	Nodes            int64
	Seconds          float64
}

func (r run) solved() bool {
	return r.Status == "optimal" || r.Status == "infeasible" || r.Status == "unbounded"
}

// gap is relative to the larger of objective and bound, and at most 1, so that it has a mean.
func (r run) gap() float64 {
	switch {
	case r.solved():
		return 0
	case r.Objective == nil || r.Bound == nil:
		return 1
	}
	return min(1, math.Abs(*r.Objective-*r.Bound)/max(math.Abs(*r.Objective), math.Abs(*r.Bound), 1e-9))
}

func main() { os.Exit(bench(context.Background(), os.Args[1:], os.Stdout, os.Stderr)) }

// bench returns the exit code of the first run that has no result, or 0.
func bench(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 || strings.HasPrefix(args[len(args)-1], "-") {
		fmt.Fprintln(stderr, "Usage: bnb-bench [flags of bnb] FOLDER\nWithout flags each model gets one thread and 10 seconds.")
		return 2
	}
	flags, folder := args[:len(args)-1], args[len(args)-1]
	names, err := modelsIn(folder)
	if err != nil {
		fmt.Fprintln(stderr, "bnb-bench:", err)
		return 1
	}
	solved, gaps, logTimes := 0, 0.0, 0.0
	for _, name := range names {
		var output bytes.Buffer
		all := slices.Concat([]string{"-threads", "1", "-time-limit", "10"}, flags, []string{"-json", "-quiet", "--", filepath.Join(folder, name)})
		runtime.GC()
		if code := command.Bnb().Run(ctx, all, command.Streams{Out: &output, Err: stderr}); code != 0 {
			return code
		}
		var r run
		if err := json.Unmarshal(output.Bytes(), &r); err != nil {
			fmt.Fprintf(stderr, "bnb-bench: the flags left %s without a result: %v\n", name, err)
			return 2
		}
		fmt.Fprintf(stdout, "%-36s %-11s %8.2f s %10d nodes  gap %6.2f%%\n", name, r.Status, r.Seconds, r.Nodes, 100*r.gap())
		if gaps, logTimes = gaps+r.gap(), logTimes+math.Log(r.Seconds+shift); r.solved() {
			solved++
		}
	}
	count := float64(len(names))
	fmt.Fprintf(stdout, "solved %d of %d, mean gap %.1f%%, time %.3f s\n", solved, len(names), 100*gaps/count, math.Exp(logTimes/count)-shift)
	return 0
}

func modelsIn(folder string) (names []string, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if modelfile.FormatOf(entry.Name()) != "" {
			names = append(names, entry.Name())
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s has no file named as a model", folder)
	}
	return names, nil
}
