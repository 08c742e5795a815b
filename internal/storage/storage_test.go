package storage

import (
	"slices"
	"testing"
)

func TestOldEntriesDoNotShowThrough(t *testing.T) {
	s := []int{1, 2, 3, 4}
	if got := AtLeast(s[:1], 3); !slices.Equal(got, []int{1, 0, 0}) || &got[0] != &s[0] {
		t.Errorf("AtLeast gives %v, want [1 0 0] in place", got)
	}
	if got := AtLeast(s, 2); len(got) != 4 {
		t.Errorf("AtLeast shortens the slice to %v", got)
	}
	if got := Zeros(s[:1], 4); !slices.Equal(got, []int{0, 0, 0, 0}) || &got[0] != &s[0] {
		t.Errorf("Zeros gives %v, want four zeros in place", got)
	}
	if got := Resized(s, 9); len(got) != 9 {
		t.Errorf("Resized gives %d entries, want 9", len(got))
	}
}
