package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/parabolic/parabolic/cmd/internal/command"
	"github.com/parabolic/parabolic/instances/modelfile"
)

// shift, in seconds, keeps the quickest solves from ruling the geometric mean.
const shift = 0.1

// A suite is a folder with the paths of its models.
type suite struct {
	folder string
	models []string
}

// solveFolders prints a line for each model, and saves its result at once, so that a run that is
// cut short keeps what it has. It stops at the first model that has no result.
func solveFolders(ctx context.Context, r request, stdout, stderr io.Writer) (err error) {
	suites, err := suitesIn(r.paths)
	if err != nil {
		return err
	}
	saved := &resultsFile{path: r.results}
	if err := saved.check(suites); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, saved.close()) }()

	var all []result
	for _, s := range suites {
		first := len(all)
		for _, path := range s.models {
			run, err := solve(ctx, r.flags, path, stderr)
			if err != nil {
				return err
			}
			fmt.Fprintf(stdout, "%-36s %-11s %8.2f s %10d nodes  gap %6.2f%%\n",
				filepath.Base(path), run.Status, run.Seconds, run.Nodes, 100*run.gap())
			if err := saved.add(run); err != nil {
				return err
			}
			all = append(all, run)
		}
		if len(suites) > 1 {
			fmt.Fprintf(stdout, "%s: %s\n\n", s.folder, summary(all[first:]))
		}
	}
	fmt.Fprintln(stdout, summary(all))
	return nil
}

func suitesIn(folders []string) ([]suite, error) {
	var suites []suite
	for _, folder := range folders {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return nil, err
		}
		s := suite{folder: folder}
		for _, entry := range entries {
			if modelfile.FormatOf(entry.Name()) != "" {
				s.models = append(s.models, filepath.Join(folder, entry.Name()))
			}
		}
		if len(s.models) == 0 {
			return nil, fmt.Errorf("%s has no file named as a model", folder)
		}
		suites = append(suites, s)
	}
	return suites, nil
}

// solve runs bnb on a model, in this process.
func solve(ctx context.Context, flags []string, path string, stderr io.Writer) (result, error) {
	args := slices.Concat([]string{"-threads", "1", "-time-limit", "10"}, flags, []string{"-json", "-quiet", "--", path})
	runtime.GC()
	var output bytes.Buffer
	code := command.Bnb().Run(ctx, args, command.Streams{Out: &output, Err: stderr})
	if code != exitDone {
		return result{}, failure{fmt.Errorf("stopped at %s", path), code}
	}
	run := result{path: path, instance: instanceName(path)}
	if err := json.Unmarshal(output.Bytes(), &run); err != nil {
		return result{}, failure{fmt.Errorf("the flags left %s without a result: %w", filepath.Base(path), err), exitBadUsage}
	}
	return run, nil
}

// summary gives the number solved, the mean gap and the shifted geometric mean of the times.
func summary(runs []result) string {
	var gaps, logTimes float64
	for _, run := range runs {
		gaps += run.gap()
		logTimes += math.Log(run.Seconds + shift)
	}
	count := float64(len(runs))
	return fmt.Sprintf("solved %d of %d, mean gap %.1f%%, time %.3f s",
		len(proofTimes(runs)), len(runs), 100*gaps/count, math.Exp(logTimes/count)-shift)
}
