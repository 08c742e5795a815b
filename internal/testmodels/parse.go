package testmodels

import (
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/lp"
)

// Parse reads a model in the LP format, in which "; " ends a line and the final End is left out.
func Parse(t testing.TB, text string) *instances.Problem {
	t.Helper()
	p, err := lp.Read(strings.NewReader(strings.ReplaceAll(text, "; ", "\n") + "\nEnd\n"))
	if err != nil {
		t.Fatal(err)
	}
	return p
}
