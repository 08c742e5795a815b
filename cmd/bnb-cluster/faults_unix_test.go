//go:build unix

package main

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/parabolic/parabolic/bnb"
)

func (p *process) signal(s os.Signal) {
	p.t.Helper()
	if err := p.Process.Signal(s); err != nil {
		p.t.Fatal(err)
	}
}

// The worker that wakes up delivers a second result for its subproblem.
func TestAHungWorkerIsOvertaken(t *testing.T) {
	slow(t)
	coordinator := knapsacks.coordinate(t)
	hung := work(t, coordinator.url())
	hung.await(midway)
	hung.signal(syscall.SIGSTOP)
	work(t, coordinator.url()).await(midway)
	hung.signal(syscall.SIGCONT)
	knapsacks.check(coordinator, bnb.Optimal)
}

func TestAnInterruptedJobLeavesABoundAndACheckpoint(t *testing.T) {
	slow(t)
	saved := filepath.Join(t.TempDir(), "run.ckpt")
	first := knapsacks.coordinate(t, "-checkpoint", saved)
	work(t, first.url())
	work(t, first.url()).await(midway)
	first.signal(os.Interrupt)
	knapsacks.check(first, bnb.Interrupted)
	second := knapsacks.coordinate(t, "-resume", saved, "-coordinate-only=false")
	second.await("checkpoint\n")
	knapsacks.check(second, bnb.Optimal)
}
