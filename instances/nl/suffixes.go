package nl

import (
	"fmt"
	"math"
	"slices"

	"github.com/parabolic/parabolic/instances/internal/files"
)

// The suffixes of variables that are kept. Others are hints that do not change the model.
const (
	// setSuffix is the number of a variable's ordered set, or 0 for none.
	setSuffix = "sosno"
	// weightSuffix places a variable in its set.
	weightSuffix = "ref"
	// prioritySuffix is a variable's branching priority.
	prioritySuffix = "priority"
)

// What a suffix belongs to.
const (
	ofVariable  = 0
	ofObjective = 2
	ofProblem   = 3
)

// The bits of a suffix's kind.
const (
	// ownerBits say what it belongs to.
	ownerBits = 3
	// realBit is set if the values need not be whole.
	realBit = 4
)

func (r *reader) readSuffix() {
	kind := r.integer()
	count := r.integer()
	name := r.name()
	if kind&ownerBits != ofVariable || !slices.Contains([]string{setSuffix, weightSuffix, prioritySuffix}, name) {
		files.Warn(&r.problem, r.line, "the suffix %.40q is not used", name)
		r.each(count, func() { r.readSuffixEntry(kind) })
		return
	}
	if name == prioritySuffix {
		r.place = func() string { return fmt.Sprintf("suffix %q", name) }
	}
	values := make([]float64, r.header.variables)
	r.suffixes[name] = values
	r.each(count, func() {
		switch j, value := r.readSuffixEntry(kind); {
		case j < 0 || j >= len(values):
			r.fail("there is no variable %d", j)
		case name == prioritySuffix && math.IsInf(value, 0):
			r.fail("a priority is infinite")
		default:
			values[j] = value
		}
	})
}

func (r *reader) readSuffixEntry(kind int) (index int, value float64) {
	index = r.integer()
	if kind&realBit != 0 {
		return index, r.number()
	}
	return index, float64(r.integer())
}

// addSets makes a set of the variables that share a number in the suffix sosno: of order 1 if
// that is positive, and of order 2 if it is negative.
func (r *reader) addSets() {
	var numbers []float64 // in the order of their first use
	members := map[float64][]files.Member{}
	for j, number := range r.suffixes[setSuffix] {
		if number == 0 {
			continue
		}
		if members[number] == nil {
			numbers = append(numbers, number)
		}
		member := files.Member{Var: j}
		if weights := r.suffixes[weightSuffix]; weights != nil {
			member.Weight = weights[j]
		}
		members[number] = append(members[number], member)
	}
	for _, number := range numbers {
		order := 1
		if number < 0 {
			order = 2
		}
		if err := files.AddSet(&r.problem, fmt.Sprint("sos", math.Abs(number)), order, members[number]); err != nil {
			r.fail("%v", err)
		}
	}
}

// priorities extends the suffix priority to the helpers. It returns nil if there is no such suffix.
func (r *reader) priorities() []float64 {
	given := r.suffixes[prioritySuffix]
	if given == nil {
		return nil
	}
	return append(given, make([]float64, len(r.problem.Variables)-len(given))...)
}
