package command

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/parabolic/parabolic/instances"
)

// askedTolerance returns that of -feasibility-tolerance, or the default.
func (r *Run) askedTolerance() instances.Tolerance {
	return instances.Tolerance{Share: cmp.Or(r.options.FeasibilityTolerance, instances.FeasibilityTolerance)}
}

// useJudge sets the judge of the run's model. Making one takes time on a large model, so that waits
// until a point needs it.
func (r *Run) useJudge(p *instances.Problem) {
	tolerance := r.askedTolerance()
	if r.options.Resume != nil {
		tolerance = r.options.Resume.Tolerance()
	}
	r.judge = sync.OnceValue(func() *instances.Judge { return instances.NewJudge(p, tolerance) })
}

// WarnOfTolerance says so if a stored search, which holder names, goes on under another tolerance
// than the run asks for.
func (r *Run) WarnOfTolerance(holder string, stored instances.Tolerance) {
	switch asked := r.askedTolerance(); {
	case stored.BySides:
		fmt.Fprintf(r.Err, "Warning: %s keeps the feasibility tolerance of release 0.1.0, "+
			"with which it was pruned: %g times max(1, |side|)\n", holder, stored.Share)
	case stored != asked:
		fmt.Fprintf(r.Err, "Warning: %s keeps the feasibility tolerance %g, with which it was pruned, in place of %g\n",
			holder, stored.Share, asked.Share)
	}
}
