package lifted

import (
	"github.com/parabolic/parabolic/internal/kernel"
	"github.com/parabolic/parabolic/relax/internal/lifted/cut"
)

// farStep is how far along a ray a point is taken, so that any row that cuts the ray off is violated there.
const farStep = 1e6

// ask calls each family that has the ability A, in their order, and counts the call and its work.
func ask[A any](b *Bounder, call func(A)) {
	for k, f := range b.lp.families {
		if able, ok := any(f.Family).(A); ok {
			started := b.Work()
			b.lp.Family = uint8(k)
			call(able)
			b.ledger.Call(f.ID, b.Work()-started)
		}
	}
}

// separate collects the families' proposals at a point, and reports whether there are any.
func (b *Bounder) separate(x []float64) bool {
	ask(b, func(f cut.Family) { f.Separate(&b.lp.Host, x) })
	return len(b.lp.Proposals) > 0
}

// addNewCuts adds proposals to the LP, credits them to their families, and reports whether there were any.
func (b *Bounder) addNewCuts() bool {
	added := b.lp.addProposals()
	for _, c := range added {
		b.ledger[b.lp.families[c.Family].ID].Gains++
	}
	return len(added) > 0
}

// seed adds the cuts that need no point.
func (b *Bounder) seed() {
	ask(b, func(f cut.Seeder) { f.Seed(&b.lp.Host) })
	b.addNewCuts()
}

// cutRay adds cuts against a direction in which the LP is unbounded, and reports whether there were any.
func (b *Bounder) cutRay(x, ray []float64) bool {
	ask(b, func(f cut.RayCutter) { f.CutRay(&b.lp.Host, x, ray) })
	if len(b.lp.Proposals) == 0 {
		far := farAlong(x, ray)
		ask(b, func(f cut.FarSeparator) { f.SeparateFar(&b.lp.Host, far) })
	}
	return b.addNewCuts()
}

func farAlong(x, ray []float64) (far []float64) {
	largest := kernel.MaxNorm(ray)
	for j := range x {
		far = append(far, x[j]+farStep/largest*ray[j])
	}
	return far
}
