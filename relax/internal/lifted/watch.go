package lifted

import (
	"github.com/parabolic/parabolic/node"
)

// watchTolerance is the share of its terms' size by which the watchdog's point may miss a row.
const watchTolerance = 1e-6

// watchRows shows the watchdog's point, lifted, to each row of the LP.
func (b *Bounder) watchRows() {
	dog := b.request.Watchdog
	if !dog.Holds(b.request.Domain) || dog.Value >= b.cutoff() {
		return
	}
	point := b.NewBox(&node.Domain{Lower: dog.X, Upper: dog.X})
	for i := range b.Rows {
		if point.Misses(b.lp.row(i), watchTolerance) {
			dog.Fail("a lifted row")
		}
	}
	for k, c := range b.lp.cuts {
		if point.Misses(&b.lp.cutRows[k], watchTolerance) {
			dog.Fail("a cut of the family " + b.lp.families[c.Family].ID.Name())
		}
	}
}
