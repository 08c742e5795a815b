package command

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// spareHeap is how far the heap may grow between collections, so that a short solve hardly collects.
	spareHeap = 96 << 20
	// leastGrowth is the percentage by which a large heap may grow. It is low, to waste little memory.
	leastGrowth = 40
	// mostGrowth is the percentage by which a small heap may grow, since spareHeap would be many times its size.
	mostGrowth = 400
)

// tuneGC sets the garbage collector's pace, now and after each collection, unless GOGC does.
func tuneGC() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(min(max(100*spareHeap/(1+live[0].Value.Uint64()), leastGrowth), mostGrowth)))
	// The next collection frees this object, and so calls tuneGC again.
	runtime.AddCleanup(new(*int), func(struct{}) { tuneGC() }, struct{}{})
}
