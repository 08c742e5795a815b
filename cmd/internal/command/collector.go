package command

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// The heap may grow by spareHeap between collections, but by no less than leastGrowth and no more
// than mostGrowth percent. A short solve then hardly collects, and a large one wastes little memory.
const spareHeap, leastGrowth, mostGrowth = 96 << 20, 40, 400

// tuneCollector sets the collector's pace, now and after each collection, unless GOGC does.
func tuneCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(min(max(100*spareHeap/(1+live[0].Value.Uint64()), leastGrowth), mostGrowth)))
	runtime.AddCleanup(new(*int), func(struct{}) { tuneCollector() }, struct{}{})
}
