package main

import (
	"encoding/xml"
	"testing"
)

func TestPictureHasARegionInEachPanel(t *testing.T) {
	picture, err := draw(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Regions []struct {
			Points string `xml:"points,attr"`
		} `xml:"g>polygon"`
	}
	if err := xml.Unmarshal([]byte(picture), &svg); err != nil || len(svg.Regions) != len(panels) {
		t.Fatalf("%d regions, %v", len(svg.Regions), err)
	}
	seen := map[string]bool{"": true}
	for k, region := range svg.Regions {
		if seen[region.Points] {
			t.Errorf("the region of %s is empty or repeats another", panels[k].title)
		}
		seen[region.Points] = true
	}
}
