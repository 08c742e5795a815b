// Package resume translates between a search and its checkpoints. A search speaks of the presolved problem,
// and a checkpoint of the user's model, so that it outlives a change of presolve.
package resume

import (
	"errors"
	"fmt"
	"slices"

	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/bnb/internal/model"
)

// An Identity is what checkpoints know a model by.
type Identity struct {
	// Model is the fingerprint of the problem, and Plain that of its plain form.
	Model, Plain checkpoint.Fingerprint
	// variables is the number of variables of the problem behind Model.
	variables int
}

// Identify returns the identity of a model as written. A search that was begun by release 0.1.0 keeps that of the
// problem's exported fields, so that its parts can still be joined. resumed may be nil.
func Identify(m *model.Model, resumed *checkpoint.State) Identity {
	p := m.Written()
	fingerprint := checkpoint.FingerprintOf(p)
	if resumed != nil && resumed.Model != fingerprint {
		p = m.Problem
		fingerprint = checkpoint.FingerprintOf(p)
	}
	if p.IsPlain() {
		return Identity{fingerprint, fingerprint, len(p.Variables)}
	}
	return Identity{fingerprint, checkpoint.FingerprintOf(p.Plain()), len(p.Variables)}
}

// Check returns the state from which a search of the model can go on, or says why there is none.
func Check(state *checkpoint.State, m *model.Model, id Identity, gap model.Gap) (*checkpoint.State, error) {
	isFaulty := func(x []float64) bool { return !m.Fits(x) || !m.Judge.Feasible(m.Resized(x)) }
	isSuspect := func(x []float64) bool { return m.Fits(x) && wasMisjudged(m, gap, m.Resized(x)) }
	switch {
	case id.Model != state.Model:
		return nil, errors.New("the checkpoint is of another model")
	case len(state.Points) > 0 && (gap.Relative < state.Gap || gap.Absolute < state.AbsGap):
		const format = "the checkpoint has dropped nodes within a gap of %g, or %g absolute, so it cannot prove a smaller one"
		return nil, fmt.Errorf(format, state.Gap, state.AbsGap)
	case state.Tolerance.BySides && slices.ContainsFunc(state.Points, isSuspect):
		return state.Restarted(), nil
	case slices.ContainsFunc(state.Points, isFaulty):
		return nil, errors.New("the checkpoint has a point that is not feasible")
	}
	return state, nil
}

// wasMisjudged reports whether release 0.1.0, which judged a point on the float64 expansion of its model,
// has taken it for better than it is. What has been pruned by such a point must be searched again.
func wasMisjudged(m *model.Model, gap model.Gap, x []float64) bool {
	objective := m.Judge.Objective(x)
	return !m.Judge.Feasible(x) || m.Sense*(objective-m.Problem.Objective.Value(x)) > gap.At(objective)
}
