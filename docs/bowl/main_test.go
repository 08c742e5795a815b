package main

import (
	"encoding/xml"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/relax"
)

// accuracy is that of the numbers that come from the conic solver's point and multipliers.
const accuracy = 1e-3

func solved(t *testing.T) *example {
	t.Helper()
	e, err := solveExample(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

func checkNear(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= accuracy) {
		t.Errorf("%s is %v, want %v", name, got, want)
	}
}

func TestPictureIsCurrent(t *testing.T) {
	picture := draw(solved(t))
	stored := contentOf(t, "../bowl.svg")
	if err := xml.Unmarshal([]byte(picture), new(struct{})); err != nil {
		t.Fatal(err)
	}
	// Another processor may differ in the one decimal of a coordinate. Labels must be equal.
	coordinate := regexp.MustCompile(`[0-9]+\.[0-9][", ]`)
	isNear := func(a, b string) bool {
		x, _ := strconv.ParseFloat(a[:len(a)-1], 64)
		y, _ := strconv.ParseFloat(b[:len(b)-1], 64)
		return math.Abs(x-y) < 0.15
	}
	sameText := coordinate.ReplaceAllString(picture, "") == coordinate.ReplaceAllString(stored, "")
	if !sameText || !slices.EqualFunc(coordinate.FindAllString(picture, -1), coordinate.FindAllString(stored, -1), isNear) {
		t.Error("docs/bowl.svg is out of date: run go run ./docs/bowl > docs/bowl.svg")
	}
}

func TestEigenvectorsMatchTheSDP(t *testing.T) {
	e := solved(t)
	bound, err := e.parabolicBound(t.Context(), e.angle)
	if err != nil {
		t.Fatal(err)
	}
	checkNear(t, "the SDP's bound", e.sdpBound, -67.5)
	checkNear(t, "the bound in its eigenvectors", bound, e.sdpBound)
	checkNear(t, "the slope of the steep one", e.steep.y/e.steep.x, 0.5)
	checkNear(t, "the slope of the flat one", e.flat.y/e.flat.x, -2)
	checkNear(t, "the bound in the axes", e.turned[0].y, -73.125)
	for _, turn := range e.turned {
		if turn.y > e.sdpBound+accuracy {
			t.Errorf("turned by %v°, the bound %v beats the SDP", turn.x, turn.y)
		}
	}
}

func TestBowlIsAsThePageWritesIt(t *testing.T) {
	e := solved(t)
	for _, p := range e.points {
		steep := 2*p.x + p.y
		flat := p.x - 2*p.y - 7.5
		bowl := 2.2*steep*steep + 0.2*flat*flat - 67.5
		objective := valueAt(e.problem.Objective, p)
		checkNear(t, "the bowl", valueAt(e.bowl, p), bowl)
		checkNear(t, "the objective less the bowl", objective-bowl, 5*(11.25-p.x*p.x-p.y*p.y))
	}
	checkNear(t, "the bottom", valueAt(e.bowl, e.bottom), e.sdpBound)
	for _, axis := range []point{e.flat, e.steep} {
		step := axis.times(e.reach(axis, e.optimum))
		checkNear(t, "the bowl on the ellipse", valueAt(e.bowl, point{e.bottom.x + step.x, e.bottom.y + step.y}), e.optimum)
	}
	want := []point{{0, -1}, {1, -3}, {1, -2}, {1, -1}}
	if !slices.Equal(e.candidates(), want) || len(e.points) != 37 || e.best != (point{1, -3}) || e.optimum != -59 {
		t.Errorf("%v of %d points are candidates, and the best is %v with %v", e.candidates(), len(e.points), e.best, e.optimum)
	}
}

func TestBoxesCoverThePointsAndBoundThem(t *testing.T) {
	e := solved(t)
	for _, p := range e.points {
		k := slices.IndexFunc(e.boxes, func(b box) bool {
			return b.lower.x <= p.x && p.x <= b.upper.x && b.lower.y <= p.y && p.y <= b.upper.y
		})
		if k < 0 || e.boxes[k].bound > valueAt(e.problem.Objective, p) {
			t.Errorf("%v is in box %d of %v", p, k, e.boxes)
		}
	}
}

func TestPageHasTheBoundsOfTheBoxes(t *testing.T) {
	e := solved(t)
	page := contentOf(t, "../bases.md")
	for _, b := range e.boxes {
		fresh, err := solve(t.Context(), e.problem, relax.SDP, b.settings())
		if err != nil {
			t.Fatal(err)
		}
		cells := "| " + number(b.bound) + " | " + number(math.Round(10*fresh.Bound)/10) + " |"
		if !strings.Contains(page, cells) {
			t.Errorf("docs/bases.md lacks %q for the box %v", cells, b)
		}
	}
}
