package node

import "slices"

// A Trail stores a domain as its difference from an earlier one. The nil Trail stands for the
// root's domain. Trails never change, so children and workers share them.
type Trail struct {
	parent  *Trail
	changes []change
}

// A change narrows one side of a variable's interval, or adds a link.
type change struct {
	value    float64 // the new bound, or the other variable of a link
	variable int32
	kind     changeKind
}

type changeKind uint8

const (
	raiseLower changeKind = iota
	dropUpper
	linkEqual
	linkOpposite
)

// Extend returns the trail of after, which is a narrowing of before, the domain that t stands for.
func (t *Trail) Extend(before, after *Domain) *Trail {
	var buffer [32]change
	changes := buffer[:0]
	for j := range after.Lower {
		if after.Lower[j] > before.Lower[j] {
			changes = append(changes, change{after.Lower[j], int32(j), raiseLower})
		}
		if after.Upper[j] < before.Upper[j] {
			changes = append(changes, change{after.Upper[j], int32(j), dropUpper})
		}
	}
	for _, l := range after.Links[len(before.Links):] {
		kind := linkEqual
		if l.Opposite {
			kind = linkOpposite
		}
		changes = append(changes, change{float64(l.B), int32(l.A), kind})
	}
	if len(changes) == 0 {
		return t
	}
	return &Trail{t, slices.Clone(changes)}
}

// Narrow applies the trail to d, which starts as the root's domain or a part of it.
// In the latter case an interval may end up empty.
func (t *Trail) Narrow(d *Domain) {
	first := len(d.Links)
	for ; t != nil; t = t.parent {
		for _, c := range slices.Backward(t.changes) {
			switch j := int(c.variable); c.kind {
			case raiseLower:
				d.Lower[j] = max(d.Lower[j], c.value)
			case dropUpper:
				d.Upper[j] = min(d.Upper[j], c.value)
			default:
				d.Links = append(d.Links, Link{j, int(c.value), c.kind == linkOpposite})
			}
		}
	}
	slices.Reverse(d.Links[first:])
}
