package main

import (
	"encoding/xml"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

const header = "instance\tstatus\tseconds\n"

type drawnCurve struct {
	Path struct {
		Steps string `xml:"d,attr"`
	} `xml:"path"`
	Label struct {
		Text   string  `xml:",chardata"`
		Height float64 `xml:"y,attr"`
	} `xml:"text"`
}

// curvesOf parses a picture, and returns its curves in the order of their files.
func curvesOf(t *testing.T, picture string) []drawnCurve {
	t.Helper()
	var svg struct {
		Groups []drawnCurve `xml:"g"`
	}
	err := xml.Unmarshal([]byte(picture), &svg)
	if err != nil || strings.Contains(picture, "NaN") || strings.Contains(picture, "Inf") {
		t.Fatalf("%v in\n%s", err, picture)
	}
	curves := svg.Groups[1:] // after the axes
	slices.Reverse(curves)
	return curves
}

func TestCurvesRiseAtEachProof(t *testing.T) {
	t.Chdir(t.TempDir())
	written(t, "ours.tsv", header+"a\toptimal\t1\nb\tinfeasible\t0.1\nc\ttime_limit\t10\n")
	written(t, "R&D.tsv", "\ufeffseconds\tnote\tinstance\tstatus\r\n"+
		"1\t\tc\ttime_limit\r\n0.1\t\tb\terror\r\n1\tclose\ta\toptimal\r\n")
	curves := curvesOf(t, checkBench(t, []string{"-draw", "ours.tsv", "R&D.tsv"}, 0, "all instances: 3"))
	// 0.1, 1 and 10 s are at 60, 350 and 640, and a proof is 100 high. The second solver was stopped at 1 s.
	want := [][2]string{
		{"ours: 2", "M60.0 372.0H60.0V272.0H350.0V172.0H640.0"},
		{"R&D: 1", "M60.0 372.0H350.0V272.0H350.0"},
	}
	for k, curve := range curves {
		if got := [2]string{curve.Label.Text, curve.Path.Steps}; got != want[k] {
			t.Errorf("got %q, want %q", got, want[k])
		}
	}
}

func TestLabelsStayTextAndApart(t *testing.T) {
	const label = "<script>alert(1)</script>"
	for _, times := range [][]float64{nil, {0}, {0, mostSeconds}} {
		same := curve{label: label, times: times, limit: math.Inf(1)}
		above := plotTop - labelHeight
		for _, c := range curvesOf(t, newChart(slices.Repeat([]curve{same}, mostCurves), 2).draw()) {
			if !strings.HasPrefix(c.Label.Text, label) || c.Label.Height < above+labelHeight || c.Label.Height > plotBottom {
				t.Errorf("times %v: the label %+v follows one at %v", times, c.Label, above)
			}
			above = c.Label.Height
		}
	}
}

func TestBadResultsNameTheirPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	const good = header + "a\toptimal\t1\nb\tstalled\t2\n"
	written(t, "good.tsv", good)
	for content, want := range map[string]string{
		"":                                   `bad.tsv: the first line must name the column "instance"`,
		"instance\tstatus\ttime\n":           `bad.tsv: the first line must name the column "seconds"`,
		"status\t" + header:                  `bad.tsv: the first line must name the column "status" once`,
		header:                               "bad.tsv has no results",
		header + "a\toptimal\n":              "bad.tsv:2: wrong number of fields",
		header + "\n\"a\toptimal\t1\n":       "bad.tsv:3: ",
		header + "\toptimal\t1\n":            "bad.tsv:2: the instance has no name",
		header + "a\tOptimal\t1\n":           `bad.tsv:2: the status is "Optimal"`,
		header + "a\toptimal\t1,5\n":         `bad.tsv:2: the seconds are "1,5"`,
		header + "a\toptimal\tNaN\n":         `bad.tsv:2: the seconds are "NaN"`,
		header + "a\toptimal\t-1\n":          `bad.tsv:2: the seconds are "-1"`,
		header + "a\toptimal\t1\n":           `good.tsv:3: the instance "b" is not in bad.tsv`,
		good + "c\toptimal\t1\n":             `bad.tsv:4: the instance "c" is not in good.tsv`,
		good + "a\ttime_limit\t10.0000001\n": `bad.tsv:4: the instance "a" is on line 2 too`,
	} {
		checkBench(t, []string{"-draw", "good.tsv", written(t, "bad.tsv", content)}, 1, want)
	}
	checkBench(t, []string{"-draw", "good.tsv", written(t, "other/good.tsv", good)}, 1, `both be labelled "good"`)
	checkBench(t, append([]string{"-draw"}, slices.Repeat([]string{"good.tsv"}, mostCurves+1)...), 2, "colours for 6")
}

func TestTheReadmesPictureIsOfTheStoredResults(t *testing.T) {
	const docs = "../../docs/"
	var drawn strings.Builder
	if err := drawFiles(&drawn, []string{docs + "results/parabolic.tsv", docs + "results/SCIP.tsv"}); err != nil {
		t.Fatal(err)
	}
	stored, err := os.ReadFile(docs + "solved.svg")
	if err != nil || strings.ReplaceAll(string(stored), "\r\n", "\n") != drawn.String() {
		t.Errorf("docs/solved.svg is not what -draw makes of docs/results: %v", err)
	}
}
