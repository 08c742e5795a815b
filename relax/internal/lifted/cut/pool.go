package cut

import "github.com/parabolic/parabolic/conic/simplex"

// A PoolRow is a cut that is written out, because no recipe describes it.
type PoolRow struct {
	simplex.Row
	// Family is the place of the family that found it.
	Family uint8
}

// ProposeRow keeps a row in the pool and offers it for the LP. The row is used at other nodes as it
// is, so it must hold at every feasible point of the root that lies below the cutoff.
func (h *Host) ProposeRow(row simplex.Row, violation float64) {
	h.Propose(Cut{Source: int32(len(h.Pool)), Pooled: true}, violation)
	h.Pool = append(h.Pool, PoolRow{row, h.Family})
}

// FromPool is embedded by a family that proposes with [Host.ProposeRow], and supplies two of its methods.
type FromPool struct{}

// Separate proposes again those of the family's rows in the pool that x violates.
func (FromPool) Separate(h *Host, x []float64) {
	for k := range h.Pool {
		if h.Pool[k].Family == h.Family {
			h.ProposeIfViolated(Cut{Source: int32(k), Pooled: true}, &h.Pool[k].Row, x)
		}
	}
}

// Build copies a cut's row from the pool.
func (FromPool) Build(h *Host, c Cut, row *simplex.Row) { Copy(row, &h.Pool[c.Source].Row) }
