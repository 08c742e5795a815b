package qplib

import (
	"regexp"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/files"
)

// An origin is the program that wrote a file. It decides what an entry off the diagonal means.
type origin uint8

const (
	// unstated is taken to be the QPLIB library, whose entries lie on or below the diagonal and are not mirrored.
	unstated origin = iota
	// ilog is the older dialect of the library, whose entries are not mirrored either.
	ilog
	// cutest is CUTEst or GALAHAD, which list one triangle of a symmetric matrix.
	cutest
	// contradictory is a title that names both ILOG and CUTEst.
	contradictory
)

var (
	cutestWords = regexp.MustCompile(`(?i)\b(CUTEst|generated\s+by\s+GALAHAD)\b`)
	ilogWords   = regexp.MustCompile(`(?i)\bILOG\b`)
)

// originOf returns the origin that a file's title states.
func originOf(title string) origin {
	byCUTEst := cutestWords.MatchString(title)
	byILOG := ilogWords.MatchString(title)
	switch {
	case byCUTEst && byILOG:
		return contradictory
	case byCUTEst:
		return cutest
	case byILOG:
		return ilog
	}
	return unstated
}

// product converts an entry "i j v" to the term that it stands for.
func (r *reader) product(fields []string, what string) instances.Product {
	i := r.index(fields[0], what, r.variables)
	j := r.index(fields[1], what, r.variables)
	value := r.coefficient(fields[2], what)
	switch {
	case i == j:
	case r.origin == cutest:
		return instances.Product{I: i, J: j, Coef: value}
	case r.origin == contradictory:
		r.fail("line 1 names both CUTEst or GALAHAD, whose entries are mirrored, and ILOG, whose entries are not: remove one")
	case r.origin == unstated && i < j && !r.warnedOfTriangle:
		r.warnedOfTriangle = true
		files.Warn(&r.problem, r.line, "an entry above the diagonal is ambiguous, and is not mirrored: "+
			"after the name on line 1, write CUTEst if the file lists one triangle of a symmetric matrix, or else ILOG")
	}
	return instances.Product{I: i, J: j, Coef: value / 2}
}

// checkOneTriangle refuses a matrix that is to be mirrored, but lists an entry on both sides of the diagonal.
func (r *reader) checkOneTriangle(products []instances.Product) {
	if r.origin != cutest {
		return
	}
	below := map[[2]int]bool{}
	for _, t := range products {
		if t.I > t.J {
			below[[2]int{t.J, t.I}] = true
		}
	}
	for _, t := range products {
		if below[[2]int{t.I, t.J}] {
			r.fail("the entry %d %d is listed with its mirror image, which would count twice: "+
				"a file from CUTEst or GALAHAD lists one triangle", t.I+1, t.J+1)
			return
		}
	}
}
