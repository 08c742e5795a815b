package text

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Infinity is the size from which a bound or a side is infinite, as in other solvers.
const Infinity = 1e20

// Number parses a decimal number, which may be infinite or have Fortran's exponent.
func Number(field string) (float64, error) {
	value, err := strconv.ParseFloat(field, 64)
	if errors.Is(err, strconv.ErrSyntax) && strings.ContainsAny(field, "dD") {
		value, err = strconv.ParseFloat(strings.Replace(strings.ToLower(field), "d", "e", 1), 64)
	}
	switch {
	case err == nil && !math.IsNaN(value), errors.Is(err, strconv.ErrRange):
		return value, nil
	case strings.Contains(field, ","):
		return 0, fmt.Errorf("%.40q has a comma: write numbers with a decimal point and no separators", field)
	}
	return 0, fmt.Errorf("%.40q is not a number", field)
}

// Finite is like Number, but refuses infinity.
func Finite(field string) (float64, error) {
	value, err := Number(field)
	if math.IsInf(value, 0) {
		return 0, fmt.Errorf("%.40q is not a finite number", field)
	}
	return value, err
}

// Side returns a bound or a side as it is meant: infinite from the size Infinity, and never −0.
func Side(value float64) float64 {
	if math.Abs(value) >= Infinity {
		return math.Inf(int(math.Copysign(1, value)))
	}
	return value + 0
}
