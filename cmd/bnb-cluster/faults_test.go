package main

import (
	"strings"
	"testing"

	"github.com/parabolic/parabolic/bnb"
)

func TestWorkersShareAJob(t *testing.T) {
	slow(t)
	coordinator := knapsacks.coordinate(t, "-coordinate-only=false")
	workers := []*process{work(t, coordinator.url()), work(t, coordinator.url())}
	knapsacks.check(coordinator, bnb.Optimal)
	for _, w := range workers {
		w.await("joined")
	}
}

func TestAKilledWorkerCostsOnlyTime(t *testing.T) {
	slow(t)
	coordinator := knapsacks.coordinate(t)
	for range 2 {
		w := work(t, coordinator.url())
		w.await(midway)
		w.kill()
	}
	work(t, coordinator.url())
	knapsacks.check(coordinator, bnb.Optimal)
}

func TestAWorkerThatIsCutOffComesBack(t *testing.T) {
	slow(t)
	coordinator := knapsacks.coordinate(t)
	wire := newCable(t, strings.TrimPrefix(coordinator.url(), "nats://"))
	work(t, wire.url).await(midway)
	wire.cut.Store(true)
	second := work(t, coordinator.url())
	second.await(midway)
	second.kill()
	wire.cut.Store(false)
	knapsacks.check(coordinator, bnb.Optimal)
}

func TestACoordinatorRestartsOnItsStore(t *testing.T) {
	slow(t)
	store := t.TempDir()
	first := knapsacks.coordinate(t, "-store", store)
	url := first.url()
	knapsacks.coordinate(t, "-store", store).checkFails(1, "another coordinator uses the store")
	work(t, url).await(midway)
	first.kill()
	second := knapsacks.coordinate(t, "-store", store, "-listen", strings.TrimPrefix(url, "nats://"))
	second.await("goes on from what the server has")
	knapsacks.check(second, bnb.Optimal)
}

func TestACoordinatorRestartsOnAServer(t *testing.T) {
	slow(t)
	url := server(t)
	first := knapsacks.coordinate(t, "-server", url)
	first.await("Job")
	knapsacks.coordinate(t, "-server", url).checkFails(1, "has a coordinator already")
	work(t, url).await(midway)
	first.kill()
	second := knapsacks.coordinate(t, "-server", url)
	second.await("goes on from what the server has")
	knapsacks.check(second, bnb.Optimal)
}

func TestTwoJobsShareAServer(t *testing.T) {
	slow(t)
	url := server(t)
	work(t, url)
	one := knapsacks.coordinate(t, "-server", url)
	other := otherKnapsacks.coordinate(t, "-server", url)
	knapsacks.check(one, bnb.Optimal)
	otherKnapsacks.check(other, bnb.Optimal)
}
