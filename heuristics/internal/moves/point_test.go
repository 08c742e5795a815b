package moves

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/parabolic/parabolic/instances"
)

func randomQuadratic(random *rand.Rand, n, terms int) instances.Quadratic {
	q := instances.Quadratic{Constant: random.NormFloat64()}
	for range terms {
		q.Linear = append(q.Linear, instances.Term{Var: random.IntN(n), Coef: random.NormFloat64()})
		q.Products = append(q.Products, instances.Product{I: random.IntN(n), J: random.IntN(n), Coef: random.NormFloat64()})
	}
	return q
}

func TestMovesAgreeWithEvaluation(t *testing.T) {
	const n = 30
	for name, terms := range map[string]int{"sparse": 10, "dense": 400} {
		random := rand.New(rand.NewPCG(1, 2))
		p := &instances.Problem{Variables: make([]instances.Variable, n), Objective: randomQuadratic(random, n, terms)}
		for i := range 8 {
			p.Rows = append(p.Rows, instances.Row{Body: randomQuadratic(random, n, 5*i)})
		}
		p = p.Normalized()
		point := NewPoint(NewModel(p))
		if dense := point.dense != nil; dense != (name == "dense") {
			t.Errorf("%s: kept as a matrix: %v", name, dense)
		}
		point.Reset(make([]float64, n))
		for range 200 {
			j := random.IntN(n)
			value := random.NormFloat64()
			predicted := map[*instances.Quadratic]float64{&p.Objective: point.Objective + point.Change(j, value)}
			for e := point.Start[j]; e < point.Start[j+1]; e++ {
				i := point.Entries[e].Row
				predicted[&p.Rows[i].Body] = point.Activity[i] + point.RowChange(e, value)
			}
			point.Move(j, value)
			for q, want := range predicted {
				expectNear(t, name+": prediction", want, q.Value(point.X))
			}
			expectNear(t, name+": objective", point.Objective, p.Objective.Value(point.X))
			for i, row := range p.Rows {
				expectNear(t, name+": activity", point.Activity[i], row.Body.Value(point.X))
			}
		}
	}
}

func expectNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}
