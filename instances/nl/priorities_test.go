package nl

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestPriorities(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       []float64
	}{
		{"none", model("C0,v0"), nil},
		{"integers", model("S0 2 priority,0 5,2 -2,C0,v0"), []float64{5, 0, -2}},
		{"reals, after the row", model("C0,v0,S4 1 priority,1 2.5"), []float64{0, 2.5, 0}},
		{"no entries", model("S0 0 priority,C0,v0"), []float64{0, 0, 0}},
		{"a helper", model("S0 1 priority,2 7,C0,o5,v0,n3"), []float64{0, 0, 7, 0}},
		{"binary", withBinaryPriority(1, 2.5), []float64{0, 2.5, 0}},
	} {
		file, err := ReadNamed(strings.NewReader(c.text), "")
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		if !slices.Equal(file.Priorities, c.want) || (file.Priorities == nil) != (c.want == nil) {
			t.Errorf("%s: the priorities are %v, want %v", c.name, file.Priorities, c.want)
		}
		if len(file.Problem.Warnings) > 0 {
			t.Errorf("%s: %q", c.name, file.Problem.Warnings)
		}
	}
}

func TestBadPrioritiesInABinaryFile(t *testing.T) {
	const lastTextLine = 10
	format.CheckRefuses(t, withBinaryPriority(0, math.NaN()), lastTextLine, `suffix "priority": a number is NaN (at byte`)
	format.CheckRefuses(t, withBinaryPriority(3, 1), lastTextLine, `suffix "priority": there is no variable 3 (at byte`)
}

// withBinaryPriority returns a binary file that gives one variable a real priority.
func withBinaryPriority(j uint32, priority float64) string {
	order := binary.LittleEndian
	raw := inBinary(model("C0,v0,S4 1"), order, "1")
	const kindAndCount = "S\x04\x00\x00\x00\x01\x00\x00\x00"
	rest := order.AppendUint32(nil, uint32(len("priority")))
	rest = append(rest, "priority"...)
	rest = order.AppendUint32(rest, j)
	rest = order.AppendUint64(rest, math.Float64bits(priority))
	return strings.Replace(raw, kindAndCount, kindAndCount+string(rest), 1)
}
