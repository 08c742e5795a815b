package command

import (
	"runtime"
	"runtime/debug"
	"syscall"
)

// hugeHeap holds all that most solves allocate between two collections.
const hugeHeap = 32 << 20

// useHugePages asks Linux for huge pages under the first megabytes of the heap. In a virtual machine,
// touching small ones for the first time can take a third of a short solve.
func useHugePages() {
	percent := debug.SetGCPercent(-1)
	defer debug.SetGCPercent(percent)
	// The advice stays with the addresses after the collector has freed them. It is only advice.
	_ = syscall.Madvise(make([]byte, hugeHeap), syscall.MADV_HUGEPAGE)
	runtime.GC()
}
