package node

import "slices"

// A Trail stores a domain as its difference from an earlier one. The nil Trail stands for the
// root's domain. Trails never change, so children and workers share them.
type Trail struct {
	parent  *Trail
	changes []Change
}

// A Change narrows one side of a variable's interval, or adds a link.
type Change struct {
	// Value is the new bound, or the other variable of a link.
	Value    float64
	Variable int32
	Kind     ChangeKind
}

// A ChangeKind says what a [Change] does.
type ChangeKind uint8

// The kinds of change. Checkpoints store their values.
const (
	RaiseLower ChangeKind = iota
	DropUpper
	LinkEqual
	LinkOpposite
)

// Apply makes the change to d.
func (c Change) Apply(d *Domain) {
	j := int(c.Variable)
	switch c.Kind {
	case RaiseLower:
		d.Lower[j] = max(d.Lower[j], c.Value)
	case DropUpper:
		d.Upper[j] = min(d.Upper[j], c.Value)
	default:
		d.Links = append(d.Links, Link{j, int(c.Value), c.Kind == LinkOpposite})
	}
}

// With returns the trail that makes further changes. It keeps the slice.
func (t *Trail) With(changes []Change) *Trail {
	if len(changes) == 0 {
		return t
	}
	return &Trail{t, changes}
}

// Last returns the last changes of a trail that is not nil, and the trail before them.
func (t *Trail) Last() (changes []Change, before *Trail) { return t.changes, t.parent }

// Extend returns the trail of after, which is a narrowing of before, the domain that t stands for.
func (t *Trail) Extend(before, after *Domain) *Trail {
	var buffer [32]Change
	changes := buffer[:0]
	for j := range after.Lower {
		if after.Lower[j] > before.Lower[j] {
			changes = append(changes, Change{after.Lower[j], int32(j), RaiseLower})
		}
		if after.Upper[j] < before.Upper[j] {
			changes = append(changes, Change{after.Upper[j], int32(j), DropUpper})
		}
	}
	for _, l := range after.Links[len(before.Links):] {
		kind := LinkEqual
		if l.Opposite {
			kind = LinkOpposite
		}
		changes = append(changes, Change{float64(l.B), int32(l.A), kind})
	}
	return t.With(slices.Clone(changes))
}

// Narrow applies the trail to d, which starts as the root's domain or a part of it.
// In the latter case an interval may end up empty.
func (t *Trail) Narrow(d *Domain) {
	first := len(d.Links)
	for ; t != nil; t = t.parent {
		for _, c := range slices.Backward(t.changes) {
			c.Apply(d)
		}
	}
	slices.Reverse(d.Links[first:])
}
