package main

import (
	"fmt"
	"math"
	"slices"
)

const (
	// The picture's size, in pixels.
	width  = 880
	height = 620
	// segments is the number of straight pieces of a smooth curve.
	segments = 72
)

// draw returns the picture. Its three panels are laid out for this example.
func draw(e *example) string {
	var c canvas
	c.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img">`, width, height)
	c.add(`<title>One SDP gives a basis and a bowl, and the bowl bounds every box</title>`)
	c.add("%s", style)
	c.add(`<rect class="paper" width="100%%" height="100%%" rx="6"/>`)
	c.drawDirections(e)
	c.drawSection(e)
	c.drawBoxes(e)
	c.add(`</svg>`)
	return c.String()
}

func (c *canvas) heading(at point, title, subtitle string) {
	c.text("title", at, title)
	c.text("muted", at.moved(0, 21), subtitle)
}

// drawDirections plots the parabolic bound against the angle of its basis.
func (c *canvas) drawDirections(e *example) {
	c.heading(point{24, 34}, "1. The right directions match the SDP", "The parabolic bound, as the axes are turned")
	const floor = -77.5
	p := plot{corner: point{0, floor}, origin: point{36, 266}, scale: point{8, 9}}
	c.line("muted", p.at(0, floor), p.at(fullTurn, floor))
	for _, degrees := range []float64{0, 15, 30, fullTurn} {
		c.line("muted", p.at(degrees, floor), p.at(degrees, floor).moved(0, 5))
		c.text("muted middle", p.at(degrees, floor).moved(2, 21), number(degrees)+"°")
	}
	c.line("objective dashed", p.at(0, e.optimum), p.at(fullTurn, e.optimum))
	c.text("objective", p.at(0, e.optimum).moved(0, -8), "optimum: "+number(e.optimum))
	c.line("muted dashed", p.at(0, e.sdpBound), p.at(fullTurn, e.sdpBound))
	c.text("muted", p.at(0, e.sdpBound).moved(0, -8), "SDP: "+number(e.sdpBound))

	var curve []point
	for _, turn := range e.turned {
		curve = append(curve, p.at(turn.x, turn.y))
	}
	c.line("bowl thick", curve...)
	c.circle("bowl", curve[0], 5)
	c.text("bowl strong", curve[0].moved(0, 26), "axes and diagonals: "+number(e.turned[0].y))
	c.circle("bowl", p.at(e.angle, e.sdpBound), 5)
	c.text("bowl strong middle", p.at(e.angle, e.sdpBound).moved(0, -12), "eigenvectors: "+number(e.sdpBound))
}

// drawSection plots the objective and the bowl along the diameter of the disc on which the bowl is flattest.
func (c *canvas) drawSection(e *example) {
	c.heading(point{24, 334}, "2. They describe a bowl below the objective", "A section through the disc, from A to B")
	const floor = -83
	p := plot{corner: point{-e.radius, floor}, origin: point{36, 580}, scale: point{180 / e.radius, 2.3}}
	var objective, bowl []point
	for k := range segments + 1 {
		distance := e.radius * (2*float64(k)/segments - 1)
		objective = append(objective, p.at(distance, valueAt(e.problem.Objective, e.flat.times(distance))))
		bowl = append(bowl, p.at(distance, valueAt(e.bowl, e.flat.times(distance))))
	}
	back := slices.Clone(bowl)
	slices.Reverse(back)
	c.area("muted tinted flat", slices.Concat(objective, back)...)
	c.line("objective thick", objective...)
	c.line("bowl thick", bowl...)
	c.text("objective strong", objective[segments*2/3].moved(8, -8), "objective")
	c.text("bowl strong end", bowl[segments/4].moved(-6, 18), "bowl")
	c.circle("bowl", bowl[segments], 5)
	c.text("bowl strong end", bowl[segments].moved(0, 23), "its bottom: "+number(e.sdpBound))

	c.line("muted", p.at(-e.radius, floor), p.at(e.radius, floor))
	for k, end := range []point{p.at(-e.radius, floor), p.at(e.radius, floor)} {
		c.line("muted", end, end.moved(0, 5))
		c.text("muted middle", end.moved(0, 21), "AB"[k:k+1])
	}
}

// drawBoxes shows the plane from above, with the bowl's bound on each box and its contour at the optimum.
func (c *canvas) drawBoxes(e *example) {
	c.heading(point{470, 34}, "3. The same bowl bounds every smaller box",
		fmt.Sprintf("A box is closed if the bowl stays above %s on it", number(e.optimum)))
	const (
		unit    = 50   // pixels
		padding = 0.28 // around the points of a box
	)
	p := plot{origin: point{668, 286}, scale: point{unit, unit}}
	for _, b := range e.boxes {
		class, verdict := "muted faint", "open"
		if b.bound >= e.optimum {
			class, verdict = "muted tinted flat", "closed"
		}
		topLeft := p.at(b.lower.x-padding, b.upper.y+padding)
		bottomRight := p.at(b.upper.x+padding, b.lower.y-padding)
		c.rectangle(class, topLeft, bottomRight)
		c.labelBox(b, topLeft, bottomRight, verdict)
	}
	c.circle("muted ring", p.at(0, 0), unit*e.radius)
	start := p.at(-e.flat.x*e.radius, -e.flat.y*e.radius)
	end := p.at(e.flat.x*e.radius, e.flat.y*e.radius)
	c.line("muted dashed", start, end)
	c.text("muted end", start.moved(-8, -3), "A")
	c.text("muted", end.moved(10, 9), "B")

	var contour []point
	for k := range segments {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / segments)
		along := e.flat.times(cos * e.reach(e.flat, e.optimum))
		across := e.steep.times(sin * e.reach(e.steep, e.optimum))
		contour = append(contour, p.at(e.bottom.x+along.x+across.x, e.bottom.y+along.y+across.y))
	}
	c.area("bowl thick tinted", contour...)
	for _, at := range e.points {
		c.circle("muted", p.at(at.x, at.y), 2.5)
	}
	for _, at := range e.candidates() {
		c.circle("bowl", p.at(at.x, at.y), 5)
	}
	best := p.at(e.best.x, e.best.y)
	c.circle("objective ring thick", best, 9)
	c.line("objective", best.moved(-6, 7), best.moved(-52, 66))
	c.text("objective strong end", best.moved(-30, 82),
		fmt.Sprintf("optimum: %s at (%s, %s)", number(e.optimum), number(e.best.x), number(e.best.y)))
	c.text("bowl strong", point{470, 566}, fmt.Sprintf("Below %s only in the ellipse,", number(e.optimum)))
	c.text("bowl strong", point{470, 586},
		fmt.Sprintf("so %d of the %d points are left to try.", len(e.candidates()), len(e.points)))
}

// labelBox writes a box's bound, and what follows from it, at the corner that is farthest from the disc.
func (c *canvas) labelBox(b box, topLeft, bottomRight point, verdict string) {
	at := topLeft.moved(-6, -26)
	if b.upper.y < 0 {
		at.y = bottomRight.y + 19
	}
	if b.lower.x > 0 {
		at.x = bottomRight.x + 6
	}
	c.text("strong middle", at, number(b.bound))
	c.text("muted middle", at.moved(0, 17), verdict)
}
