package command

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/parabolic/parabolic/bnb"
)

// maxThreads is the most that package bnb accepts.
const maxThreads = 4096

func parseThreads(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 || n > maxThreads {
		return 0, fmt.Errorf("want a whole number from 1 to %d, or 0 for all cores", maxThreads)
	}
	if n == 0 {
		n = runtime.GOMAXPROCS(0)
	}
	return n, nil
}

func parseCount[T int | int64](text string) (T, error) {
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || n < 1 || n != math.Floor(n) || n >= math.MaxInt64 {
		return 0, errors.New("want a whole number of at least 1")
	}
	return T(n), nil
}

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, errors.New("want a whole number of at least 0")
	}
	return seed, nil
}

func parseObjno(text string) (int, error) {
	objno, err := strconv.Atoi(text)
	if err != nil || objno < 0 {
		return 0, errors.New("want a whole number of at least 0")
	}
	return objno, nil
}

// forever is the longest limit that a deadline can hold, with room to spare.
const forever = 100 * 365 * 24 * time.Hour

// ParseTime reads seconds, or a duration such as 5m.
func ParseTime(text string) (time.Duration, error) {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil && seconds >= 0 {
		return max(1, time.Duration(min(seconds, forever.Seconds())*float64(time.Second))), nil
	}
	if d, err := time.ParseDuration(text); err == nil && d >= 0 {
		return max(1, d), nil
	}
	return 0, errors.New("want seconds, or a duration such as 90s, 5m or 2h")
}

func parseGap(limit float64) func(string) (float64, error) {
	return func(text string) (float64, error) {
		gap, err := strconv.ParseFloat(text, 64)
		if err != nil || !(gap >= 0 && gap < limit) {
			return 0, fmt.Errorf("want a number of at least 0 and less than %g", limit)
		}
		return max(gap, bnb.NoGap), nil
	}
}

// The limits of the feasibility tolerance that package bnb accepts.
const (
	leastTolerance = 1e-12
	mostTolerance  = 0.01
)

func parseTolerance(text string) (float64, error) {
	share, err := strconv.ParseFloat(text, 64)
	if err != nil || !(share >= leastTolerance && share <= mostTolerance) {
		return 0, errors.New("want a number from 1e-12 to 0.01")
	}
	return share, nil
}

func parsePositive(text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value > 0) || math.IsInf(value, 1) {
		return 0, errors.New("want a positive number")
	}
	return value, nil
}

// ParseSwitch reads the value of a flag that needs none.
func ParseSwitch(text string) (bool, error) {
	on, err := strconv.ParseBool(text)
	if err != nil {
		return false, errors.New("want true or false, 1 or 0, or no value")
	}
	return on, nil
}

func oneOf[T ~string](names []T) func(string) (T, error) {
	return func(text string) (T, error) {
		if !slices.Contains(names, T(text)) {
			return "", errors.New("want one of " + listed(names) + didYouMean(nearest(text, textsOf(names))...))
		}
		return T(text), nil
	}
}

// parseSize reads a number with a unit. Each unit is 1024 of the one before.
func parseSize(text string) (int64, error) {
	digits := strings.TrimRight(text, "BKMGTbkmgt")
	size, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	unit := slices.Index([]string{"B", "KB", "MB", "GB", "TB"}, strings.ToUpper(text[len(digits):]))
	size *= math.Pow(1024, float64(unit))
	if err != nil || unit < 0 || !(size >= 1 && size < math.MaxInt64) {
		return 0, errors.New("want a size with its unit, such as 500MB or 2GB")
	}
	return int64(size), nil
}

// ParsePath reads the name of a file.
func ParsePath(text string) (string, error) {
	if text == "" || text[0] == '-' { // the next flag, more likely than a name
		return "", errors.New("want a file name that does not start with -")
	}
	return text, nil
}
