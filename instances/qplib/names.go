package qplib

import (
	"fmt"
	"strings"

	"github.com/parabolic/parabolic/instances/internal/text"
)

// sifNameLength is the most characters in a name from CUTEst, which may hold spaces.
const sifNameLength = 10

func (r *reader) readNames() {
	for j := range r.problem.Variables {
		r.problem.Variables[j].Name = fmt.Sprint("x", j+1)
	}
	for i := range r.problem.Rows {
		r.problem.Rows[i].Name = fmt.Sprint("c", i+1)
	}
	r.readNameList("variable names", r.variables, func(j int, name string) { r.problem.Variables[j].Name = name })
	if r.hasRows() || r.peek() != "" {
		r.readNameList("row names", r.rows, func(i int, name string) { r.problem.Rows[i].Name = name })
	}
}

func (r *reader) readNameList(what string, n int, set func(k int, name string)) {
	for range r.count(what) {
		k, name := r.readName(what, n)
		if r.err != nil {
			return
		}
		set(k, name)
	}
}

// readName reads an index and a name. Spaces in a name from CUTEst become underscores.
func (r *reader) readName(what string, n int) (k int, name string) {
	fields := r.leading(2, what)
	k = r.index(fields[0], what, n)
	name = fields[1]
	_, rest, _ := strings.Cut(r.text, fields[0])
	rest = strings.TrimSpace(rest)
	if r.origin == cutest && len(rest) <= sifNameLength && !strings.Contains(rest, " #") {
		name = strings.ReplaceAll(rest, " ", "_")
	} else {
		r.checkComment(2, what)
	}
	if err := text.CheckName(name); err != nil {
		r.fail("%v", err)
	}
	return k, strings.Clone(name)
}
