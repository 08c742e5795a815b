package lifted

import (
	"math"

	"github.com/parabolic/parabolic/node"
)

var cutNames = [...]string{
	mcCormickCut: "a McCormick cut", tangentCut: "a tangent cut", secantCut: "a chord cut", pairCut: "a parabolic cut",
	factorCut: "an RLT cut", lazyCut: "a lazy row", poolCut: "a rounding cut", cutoffCut: "the cutoff's row",
}

// watchRows shows the watchdog's point, lifted, to each row of the LP.
func (b *Bounder) watchRows() {
	const tolerance = 1e-6
	dog := b.request.Watchdog
	if !dog.Holds(b.request.Domain) || dog.Value >= b.request.Search.Cutoff() {
		return
	}
	lifted := newBox(b.columns)
	b.fill(lifted, &node.Domain{Lower: dog.X, Upper: dog.X})
	for i := range len(b.rows) + len(b.cuts) {
		row, least, most, size := b.row(i), 0.0, 0.0, 1.0
		for k, j := range row.Columns {
			low, high := times(row.Values[k], lifted.lower[j]), times(row.Values[k], lifted.upper[j])
			least, most, size = least+min(low, high), most+max(low, high), size+math.Abs(low)
		}
		if most >= row.Lower-tolerance*size && least <= row.Upper+tolerance*size {
			continue
		}
		if i < len(b.rows) {
			dog.Fail("a lifted row")
		} else {
			dog.Fail(cutNames[b.cuts[i-len(b.rows)].kind])
		}
	}
}
