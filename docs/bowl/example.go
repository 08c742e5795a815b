package main

import (
	"context"
	_ "embed"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/parabolic/parabolic/conic"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/modelfile"
	"github.com/parabolic/parabolic/node"
	"github.com/parabolic/parabolic/relax"
)

//go:embed saddle.lp
var saddle string

// fullTurn is the angle, in degrees, that turns the axes into the diagonals and so gives the same parabolic rows again.
const fullTurn = 45

// A point has two coordinates, in the model or in a plot.
type point struct{ x, y float64 }

func (p point) times(factor float64) point { return point{factor * p.x, factor * p.y} }

func valueAt(q instances.Quadratic, p point) float64 { return q.Value([]float64{p.x, p.y}) }

// A box is a subproblem, with the least value of the bowl on it.
type box struct {
	lower, upper point
	bound        float64
}

func (b box) settings() relax.Settings {
	return relax.Settings{Box: &node.Domain{Lower: []float64{b.lower.x, b.lower.y}, Upper: []float64{b.upper.x, b.upper.y}}}
}

// An example is the model with all that the picture says of it.
type example struct {
	problem *instances.Problem
	// radius is that of the disc, the model's one row.
	radius float64
	// points are the feasible ones.
	points []point
	// best is the optimal one.
	best point
	// optimum is the objective there.
	optimum float64

	sdpBound float64
	// bowl is the Lagrangian of the SDP's multiplier.
	bowl instances.Quadratic
	// bottom is its minimiser.
	bottom point
	// flat and steep are the eigenvectors of its Hessian.
	flat, steep point
	// angle is theirs against the axes, in degrees.
	angle float64

	// turned has, for each whole degree by which the axes are turned, the angle and the parabolic bound.
	turned []point
	// boxes come from splitting x, and then y.
	boxes []box
}

func solveExample(ctx context.Context) (*example, error) {
	problem, err := modelfile.Read(strings.NewReader(saddle), "saddle.lp")
	if err != nil {
		return nil, err
	}
	e := &example{problem: problem, radius: math.Sqrt(problem.Rows[0].Upper)}
	e.enumerate()
	for _, step := range []func(context.Context) error{e.findBowl, e.turnAxes, e.boundBoxes} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return e, nil
}

func solve(ctx context.Context, p *instances.Problem, r relax.Relaxation, settings relax.Settings) (*relax.Solution, error) {
	s, err := relax.Solve(ctx, p, r, settings)
	if err == nil && s.Status != conic.Optimal {
		err = fmt.Errorf("the relaxation %s is %v", r, s.Status)
	}
	return s, err
}

func (e *example) enumerate() {
	e.optimum = math.Inf(1)
	reach := math.Floor(e.radius)
	for x := -reach; x <= reach; x++ {
		for y := -reach; y <= reach; y++ {
			if !e.problem.Feasible([]float64{x, y}) {
				continue
			}
			p := point{x, y}
			e.points = append(e.points, p)
			if value := valueAt(e.problem.Objective, p); value < e.optimum {
				e.best = p
				e.optimum = value
			}
		}
	}
}

func (e *example) findBowl(ctx context.Context) error {
	sdp, err := solve(ctx, e.problem, relax.SDP, relax.Settings{})
	if err != nil {
		return err
	}
	e.sdpBound = sdp.Bound
	e.bottom = point{sdp.Point[0], sdp.Point[1]}

	// Any multiplier gives a valid bowl. The solver's last digits vary between processors, and would show in the labels.
	multiplier := math.Round(100*sdp.Multipliers[0]) / 100
	disc := e.problem.Rows[0]
	e.bowl = instances.Quadratic{
		Constant: -multiplier * disc.Upper,
		Linear:   e.problem.Objective.Linear,
		Products: slices.Concat(e.problem.Objective.Products, disc.Body.Scaled(multiplier).Products),
	}

	// The eigenvectors come by ascending eigenvalue. Their signs are arbitrary, so both are made to point right.
	vectors := sdp.InducedBasis[0].Vectors
	column := func(k int) point {
		return point{vectors.At(0, k), vectors.At(1, k)}.times(math.Copysign(1, vectors.At(0, k)))
	}
	e.flat, e.steep = column(0), column(1)
	e.angle = math.Atan2(e.steep.y, e.steep.x) * 180 / math.Pi
	return nil
}

func (e *example) turnAxes(ctx context.Context) error {
	for degrees := 0.0; degrees <= fullTurn; degrees++ {
		bound, err := e.parabolicBound(ctx, degrees)
		if err != nil {
			return err
		}
		e.turned = append(e.turned, point{degrees, bound})
	}
	return nil
}

// parabolicBound solves the parabolic relaxation with the axes turned by an angle.
func (e *example) parabolicBound(ctx context.Context, degrees float64) (float64, error) {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	basis := relax.Basis{{Variables: []int{0, 1}, Vectors: mat.NewDense(2, 2, []float64{cos, -sin, sin, cos})}}
	s, err := solve(ctx, e.problem, relax.Parabolic, relax.Settings{Basis: basis})
	if err != nil {
		return 0, err
	}
	return s.Bound, nil
}

func (e *example) boundBoxes(ctx context.Context) error {
	// The bowl is convex, so its relaxation is exact.
	bowl := &instances.Problem{Variables: slices.Clone(e.problem.Variables), Objective: e.bowl}
	for j := range bowl.Variables {
		bowl.Variables[j].Integer = false
	}
	reach := math.Floor(e.radius)
	for _, ys := range [][2]float64{{0, reach}, {-reach, -1}} {
		for _, xs := range [][2]float64{{-reach, 0}, {1, reach}} {
			b := box{lower: point{xs[0], ys[0]}, upper: point{xs[1], ys[1]}}
			s, err := solve(ctx, bowl, relax.SDP, b.settings())
			if err != nil {
				return err
			}
			b.bound = s.Bound
			e.boxes = append(e.boxes, b)
		}
	}
	return nil
}

// reach returns how far one can go from the bottom of the bowl along a unit vector, until it is as high as level.
func (e *example) reach(direction point, level float64) float64 {
	curvature := valueAt(instances.Quadratic{Products: e.bowl.Products}, direction)
	return math.Sqrt((level - e.sdpBound) / curvature)
}

// candidates returns the feasible points at which the bowl is below the optimum.
func (e *example) candidates() []point {
	return slices.DeleteFunc(slices.Clone(e.points), func(p point) bool { return valueAt(e.bowl, p) >= e.optimum })
}
