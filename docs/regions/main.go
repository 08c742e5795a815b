// Command regions draws the set (42) of the paper, and what each relaxation makes of it, as SVG.
//
//	go run ./docs/regions > docs/regions.svg
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/testmodels"
	"github.com/parabolic/parabolic/relax"
)

const (
	// Each panel shows the square [−reach, reach]².
	reach = 2.0
	// side is the width and the height of a panel, in pixels.
	side = 240
	// margin is the space around a panel, in pixels.
	margin = 30
	// directions is the number of supporting lines that outline a convex region.
	directions = 180
)

var panels = []struct {
	relaxation relax.Relaxation
	title      string
}{
	{relax.SDP, "SDP"},
	{relax.Parabolic, "Parabolic"},
	{relax.SOCP, "SOCP"},
	{relax.DualDD, "Dual DD"},
	{relax.SDD, "SDD (no relaxation)"},
	{relax.DD, "DD (no relaxation)"},
}

func main() {
	picture, err := draw(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(picture)
}

func draw(ctx context.Context) (string, error) {
	const step = side + margin
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="14">`+"\n",
		3*step+margin, 2*step+margin)
	fmt.Fprintf(&svg, `<rect width="100%%" height="100%%" fill="white"/><defs><path id="set" d="%s" stroke="#b2182b"/></defs>`+"\n",
		feasibleSet())
	for k, panel := range panels {
		corners, err := outline(ctx, panel.relaxation)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&svg, `<g transform="translate(%d %d)"><text y="-8">%s</text><polygon fill="#c6dbef" stroke="#2166ac" points="`,
			margin+k%3*step, margin+k/3*step, panel.title)
		for _, x := range corners {
			fmt.Fprintf(&svg, "%.1f,%.1f ", pixel(x[0]), pixel(-x[1]))
		}
		fmt.Fprintf(&svg, `"/><use href="#set"/><rect width="%d" height="%[1]d" fill="none" stroke="gray"/></g>`+"\n", side)
	}
	return svg.String() + "</svg>\n", nil
}

func pixel(x float64) float64 { return (x + reach) / (2 * reach) * side }

// outline returns the points of a relaxation's projection that are extreme in each direction.
func outline(ctx context.Context, r relax.Relaxation) (corners [][]float64, err error) {
	p := testmodels.Regions()
	for j := range p.Variables { // rows clip it: bounds would bring McCormick rows
		p.Rows = append(p.Rows, instances.Row{
			Body:  instances.Quadratic{Linear: []instances.Term{{Var: j, Coef: 1}}},
			Lower: -reach,
			Upper: reach,
		})
	}
	for k := range directions {
		sin, cos := math.Sincos(2 * math.Pi * (float64(k) + 0.5) / directions)
		p.Objective.Linear = []instances.Term{{Var: 0, Coef: cos}, {Var: 1, Coef: sin}}
		s, err := relax.Solve(ctx, p, r, relax.Settings{})
		if err != nil {
			return nil, err
		}
		if s.Point == nil {
			return nil, fmt.Errorf("the relaxation %s is %v", r, s.Status)
		}
		if len(corners) == 0 || areApart(s.Point, corners[len(corners)-1]) {
			corners = append(corners, s.Point)
		}
	}
	return corners, nil
}

// areApart reports whether two points are more than half a pixel from each other.
func areApart(a, b []float64) bool { return math.Hypot(a[0]-b[0], a[1]-b[1]) > reach/side }

// feasibleSet returns a path with a stroke for each run of feasible points in a column of pixels.
func feasibleSet() string {
	const fine = 8 // samples a pixel
	p := testmodels.Regions()
	var path strings.Builder
	for column := range side {
		x := (float64(column)+0.5)/side*2*reach - reach
		inside := false
		for k := range fine*side + 1 {
			y := reach - float64(k)/(fine*side)*2*reach
			feasible := k < fine*side && p.Feasible([]float64{x, y})
			if feasible && !inside {
				fmt.Fprintf(&path, "M%.1f %.1f", pixel(x), pixel(-y))
			} else if inside && !feasible {
				fmt.Fprintf(&path, "V%.1f", pixel(-y))
			}
			inside = feasible
		}
	}
	return path.String()
}
