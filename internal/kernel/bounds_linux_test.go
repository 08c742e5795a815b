package kernel

import (
	"os"
	"runtime/debug"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// beforeGuardPage returns a slice that ends where an unreadable page begins.
func (f fixture) beforeGuardPage(length int) []float64 {
	page := os.Getpagesize()
	usable := (8*length/page + 1) * page
	memory, err := unix.Mmap(-1, 0, usable+page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		f.Fatal(err)
	}
	f.Cleanup(func() { _ = unix.Munmap(memory) })
	if err := unix.Mprotect(memory[usable:], unix.PROT_NONE); err != nil {
		f.Fatal(err)
	}
	return unsafe.Slice((*float64)(unsafe.Pointer(&memory[usable-8*length])), length)
}

func TestNoKernelReadsPastItsOperands(t *testing.T) {
	atEveryLevel(t, func(f fixture) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		for _, n := range smallSizes {
			for name, call := range everyKernel(n, f.beforeGuardPage) {
				if value := panicOf(call); value != nil {
					f.Errorf("%s, order %d: %v", name, n, value)
				}
			}
		}
	})
}
