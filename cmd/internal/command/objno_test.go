package command

import (
	"strings"
	"testing"
)

// twoObjectives minimises x, or else maximises 2x, over [1, 3].
const twoObjectives = "g3 1 1 0\n1 0 2\n0 0\n0 0\n0 0 0\n0 0\n0 0 0 0 0\n0 2\n0 0\n0 0 0\n" +
	"O0 0\nn0\nO1 1\nn0\nb\n0 1 3\nG0 1\n0 1\nG1 1\n0 2\n"

func TestObjno(t *testing.T) {
	model := written(t, t.TempDir(), "two.nl", twoObjectives)
	checkPrints(t, []string{model, "-quiet"}, 0, "only the first")
	checkPrints(t, []string{"convert", model, "-", "-format", "lp", "-objno", "2"}, 0, "Maximize\n obj: + 2 v0")
	checkPrints(t, []string{model, "-objno", "3"}, 1, "the number of objectives is 2")
	checkPrints(t, []string{model, "-objno", "-1"}, 2, "at least 0")
	checkPrints(t, []string{paper, "-objno", "1"}, 1, "only to .nl files")
	checkPrints(t, []string{model, "-AMPL", "objno=2"}, 0, "objective 6")
	if answer := contentOf(t, strings.TrimSuffix(model, ".nl")+".sol"); !strings.HasSuffix(answer, "\n3\nobjno 1 0\n") {
		t.Errorf("got %s", answer)
	}
}
