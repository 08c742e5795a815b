package bnb_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/internal/testmodels"
)

func TestPoolingAgreesAcrossThreads(t *testing.T) {
	p := testmodels.Pooling(50)
	first := checkSolves(t, p, bnb.Options{Threads: 1}, 0)
	checkSolves(t, p, bnb.Options{Threads: 16, Seed: 1}, -first.Objective)
}

// BenchmarkPooling shows how time and memory grow with the size of a sparse model.
func BenchmarkPooling(b *testing.B) {
	const nodes = 300
	for _, variables := range []int{1000, 10000} {
		b.Run(fmt.Sprint(variables), func(b *testing.B) {
			p := testmodels.Pooling(variables)
			var r bnb.Result
			var memory runtime.MemStats
			var peak uint64
			watch := func(bnb.Progress) {
				runtime.ReadMemStats(&memory)
				peak = max(peak, memory.HeapInuse)
			}
			for b.Loop() {
				r, _ = bnb.Solve(b.Context(), p, bnb.Options{Threads: 1, NodeLimit: nodes, OnProgress: watch})
			}
			b.ReportMetric(r.Elapsed.Seconds()*1e3/float64(r.Nodes), "ms/node")
			b.ReportMetric(float64(peak)/1e6, "MB-peak")
			b.ReportMetric(r.Statistics.Incumbents[0].Elapsed.Seconds(), "s-to-point")
			b.ReportMetric(100*r.Gap(), "%-gap")
		})
	}
}
