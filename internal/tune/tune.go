// Package tune is scratch.
package tune

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

var On, Counting, Verbose = os.Getenv("T") != "", os.Getenv("C") != "", os.Getenv("V") != ""
var names []string
var values []float64
var Counts = map[any]int{}

func init() {
	for _, kv := range strings.Split(os.Getenv("T"), ",") {
		if k, v, ok := strings.Cut(kv, "="); ok {
			f, _ := strconv.ParseFloat(v, 64)
			names, values = append(names, k), append(values, f)
		}
	}
}

func Get(name string, v float64) float64 {
	for k, n := range names {
		if n == name {
			return values[k]
		}
	}
	return v
}
func Count(k any) { Counts[k]++ }
func Log(a ...any) {
	if Verbose {
		fmt.Fprintln(os.Stderr, a...)
	}
}
var Keep any
