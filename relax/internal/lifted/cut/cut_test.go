package cut_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/parabolic/parabolic/conic/simplex"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
)

// Every open node holds its cuts, so their size and their lack of pointers decide the memory of a search.
func TestACutIsSixteenBytesOfNumbers(t *testing.T) {
	recipe := reflect.TypeFor[cut.Cut]()
	if recipe.Size() != 16 {
		t.Errorf("a cut has %d bytes", recipe.Size())
	}
	for field := range recipe.Fields() {
		if field.Type.Kind() > reflect.Float64 {
			t.Errorf("%s is a %v", field.Name, field.Type)
		}
	}
}

func TestAddMergesTermsAndSkipsZeros(t *testing.T) {
	var row simplex.Row
	cut.Push(&row, 3, 1)
	cut.Add(&row, 5, 0)
	cut.Add(&row, 4, 2)
	cut.Add(&row, 3, 6)
	if !slices.Equal(row.Columns, []int32{3, 4}) || !slices.Equal(row.Values, []float64{7, 2}) {
		t.Errorf("got %v", row)
	}
}

func TestAFamilyTakesOnlyItsOwnRowsFromThePool(t *testing.T) {
	var h cut.Host
	for h.Family = range 2 {
		h.ProposeRow(simplex.Row{Columns: []int32{0}, Values: []float64{2}, Upper: 1}, 1)
	}
	h.Proposals = nil
	cut.FromPool{}.Separate(&h, []float64{3})
	want := []cut.Proposal{{Cut: cut.Cut{Source: 1, Family: 1, Pooled: true}, Violation: 2.5}}
	if !slices.Equal(h.Proposals, want) {
		t.Errorf("got %v, want %v", h.Proposals, want)
	}
}
