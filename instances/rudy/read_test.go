package rudy

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/filetest"
)

var reader = filetest.Reader(Read)

var graphs = []struct{ text, want string }{
	{"3 1\n3 1 5", "max +5·x1 +5·x3 -10·x1·x3; x1 int[0,1]; x2 int[0,1]; x3 int[0,1]"},
	{"2 1 \r\n 1\t2  -1.5e0 \r\n\r\n", "max -1.5·x1 -1.5·x2 +3·x1·x2;"},
	{"# a graph\n% of one edge\n2 1 # n m\n1 2 1 # heavy\n", "max +1·x1 +1·x2 -2·x1·x2;"},
	{"1 0\n", "max 0; x1 int[0,1]"},
	{"2 2\n1 2 1\n2 1 3\n", "-8·x1·x2; x1 int[0,1]; x2 int[0,1]; line 3: the edge 1 2 is also on line 2"},
}

var faults = []struct {
	text  string
	line  int
	cause string
}{
	{"", 1, "the file ends where the numbers"},
	{"1 2 1\n2 3 1\n", 1, "expected the numbers of vertices and edges"},
	{"0 0\n", 1, "a number of vertices from 1"},
	{"2000000000 1\n1 2 1\n", 1, "a number of vertices from 1 to 100019"},
	{"2 -1\n", 1, "expected the number of edges"},
	{"3 99999999999\n1 2 1\n", 2, "after 1 of its 99999999999 edges"},
	{"3 1\n1 2 1\n2 3 1\n", 3, "more edges than the 1"},
	{"3 1\n1 2\n", 2, "two vertices and its weight"},
	{"3 1\n1 2 1 1\n", 2, "two vertices and its weight"},
	{"3 1\n0 2 1\n", 2, "vertices count from 1"},
	{"3 1\n1 4 1\n", 2, `a vertex from 1 to 3, found "4"`},
	{"3 1\n1.5 2 1\n", 2, "a vertex from 1 to 3"},
	{"3 1\n1 2 1,5\n", 2, "has a comma"},
	{"3 1\n1 2 inf\n", 2, "not a finite number"},
	{"3 2\n1 2 1e308\n1 3 1\n", 2, "too large"},
	{"3 2\n1 2 -4\n2 2 7\n", 3, "the matrix of a QUBO"},
}

func TestReadGraphs(t *testing.T) {
	for _, c := range graphs {
		reader.CheckReads(t, c.text, c.want)
	}
}

func TestReadNamesLineAndCause(t *testing.T) {
	for _, c := range faults {
		reader.CheckRefuses(t, c.text, c.line, c.cause)
	}
}

func TestObjectiveIsTheWeightOfTheCut(t *testing.T) {
	const vertices = 9
	const edges = 40
	rng := rand.New(rand.NewPCG(1, 2))
	sides := make([]float64, vertices)
	for j := range sides {
		sides[j] = float64(j % 2)
	}
	text := fmt.Sprintln(vertices, edges)
	want := 0.0
	for range edges {
		ends := rng.Perm(vertices)
		weight := float64(rng.IntN(200)-100) / 4
		text += fmt.Sprintln(ends[0]+1, ends[1]+1, weight)
		if sides[ends[0]] != sides[ends[1]] {
			want += weight
		}
	}
	if got := reader.CheckAny(t, text).Objective.Value(sides); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLightEdgeSurvivesBesideHeavyOne(t *testing.T) {
	p := reader.CheckAny(t, "3 2\n1 2 1e17\n1 3 1\n")
	if got := instances.NewJudge(p, instances.Tolerance{}).Objective([]float64{1, 1, 0}); got != 1 {
		t.Errorf("got %v, want 1", got)
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range graphs {
		f.Add(c.text)
	}
	for _, c := range faults {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) { reader.CheckAny(t, text) })
}
