package command

import (
	"context"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/lp"
	"github.com/parabolic/parabolic/instances/modelfile"
	"github.com/parabolic/parabolic/instances/mps"
)

// writers has, for each format that is written, its writer and its test of a name.
var writers = map[string]struct {
	write   func(io.Writer, *instances.Problem) error
	canName func(string) bool
}{
	"lp":  {lp.Write, lp.CanName},
	"mps": {mps.Write, mps.CanName},
}

func convertVerb(ctx context.Context, r *Run) error {
	path := r.files[1]
	writer, known := writers[r.takeOutputFormat(path)]
	if !known {
		return usageError{fmt.Errorf("%s must end in .lp or .mps, with or without .gz, or -format must be lp or mps", path)}
	}
	r.warnOfPacking(path)
	if sameFile(r.files[0], path) {
		return usageError{fmt.Errorf("%s would overwrite the model", path)}
	}
	problem, err := r.readModel(ctx)
	if err != nil {
		return err
	}
	r.rename(problem, writer.canName)
	write := packedAs(path, func(w io.Writer) error { return writer.write(w, problem) })
	if path == standardStream {
		return write(r.Out)
	}
	return r.writeFile(path, write)
}

// takeOutputFormat returns the format to write to a path. It takes that from -format, and leaves the flag
// to the reader only if it says rudy, which is never written and which no file's name stands for.
func (r *Run) takeOutputFormat(path string) string {
	format := r.format
	switch {
	case format != "" && format != "rudy":
		r.format = ""
		return format
	case hasUnwrittenPacking(path):
		return ""
	}
	return modelfile.FormatOf(path)
}

// rename replaces each name that a format cannot hold, and says so.
func (r *Run) rename(p *instances.Problem, canName func(string) bool) {
	var names []*string
	for j := range p.Variables {
		names = append(names, &p.Variables[j].Name)
	}
	for i := range p.Rows {
		names = append(names, &p.Rows[i].Name)
	}
	for k := range p.Sets {
		names = append(names, &p.Sets[k].Name)
	}
	taken := map[string]bool{}
	for _, name := range names {
		taken[*name] = true
	}
	for _, name := range names {
		if *name == "" || canName(*name) {
			continue
		}
		plain := strings.Map(func(c rune) rune {
			if unicode.IsLetter(c) || unicode.IsDigit(c) {
				return c
			}
			return '_'
		}, *name)
		if !canName(plain) {
			plain = "_" + plain
		}
		free := plain
		for k := 2; taken[free]; k++ {
			free = fmt.Sprint(plain, "_", k)
		}
		fmt.Fprintf(r.log.out, "Renamed %q to %s\n", *name, free)
		*name = free
		taken[free] = true
	}
}
