package nl

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// fuses reports whether the compiler rounds a·b + c only once, as it does on some processors.
//
//go:noinline
func fuses(a float64) bool { return a*a-1 != float64(a*a)-1 }

// The digest is that of release 0.1.0, whose checkpoints carry a fingerprint of these fields.
func TestExportedFieldsAreThoseOfTheFirstRelease(t *testing.T) {
	if fuses(1 + 0x1p-30) {
		t.Skip("the digest holds where products are rounded")
	}
	g := generator{Rand: rand.New(rand.NewPCG(2, 2))}
	digest := sha256.New()
	for range 3000 {
		text, _ := g.file()
		p, err := Read(strings.NewReader(text))
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		fmt.Fprintln(digest, p.Objective, p.Rows[0].Body, p.Rows[1].Body)
		for _, v := range p.Variables {
			fmt.Fprintln(digest, v.Definition)
		}
	}
	const want = "8fe038eec6ba1b3461b81afd1be27f12"
	if got := fmt.Sprintf("%.16x", digest.Sum(nil)); got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}
