package main

import (
	"strings"
	"testing"
)

func TestBench(t *testing.T) {
	const examples = "../../instances/examples"
	tests := []struct {
		args []string
		code int
		want string
	}{
		{[]string{examples}, 0, "solved 4 of 4, mean gap 0.0%"},
		{[]string{"-time-limit", "1ns", examples}, 0, "solved 0 of 4, mean gap 100.0%"},
		{[]string{"-bounds", "best", examples}, 2, "want one of"},
		{[]string{t.TempDir()}, 1, "has no file named as a model"},
		{nil, 2, "Usage"},
	}
	for _, test := range tests {
		var output strings.Builder
		if code := bench(t.Context(), test.args, &output, &output); code != test.code || !strings.Contains(output.String(), test.want) {
			t.Errorf("%q: exit code %d and output\n%s\nwant %d and %q", test.args, code, output.String(), test.code, test.want)
		}
	}
}
