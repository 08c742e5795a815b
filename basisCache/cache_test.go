package basisCache_test

import (
	"sync"
	"testing"

	"github.com/parabolic/parabolic/basisCache"
)

type sized int64

func (s sized) Bytes() int64 { return int64(s) }

func TestEvictsLeastRecentlyUsed(t *testing.T) {
	cache := basisCache.New(100)
	first := cache.Put(sized(40))
	second := cache.Put(sized(41))
	cache.Get(first)
	third := cache.Put(sized(42))
	oversized := cache.Put(sized(101))
	for name, test := range map[string]struct {
		handle basisCache.Handle
		want   basisCache.Basis
	}{
		"used again":  {first, sized(40)},
		"unused":      {second, nil},
		"newest":      {third, sized(42)},
		"oversized":   {oversized, nil},
		"zero handle": {basisCache.Handle{}, nil},
	} {
		if got := cache.Get(test.handle); got != test.want {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
	if got, want := cache.Stats(), (basisCache.Stats{Computed: 4, Hits: 3, Evicted: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestConcurrentUse(t *testing.T) {
	const (
		workers = 8
		each    = 200 // the bases that a worker puts in
		room    = 10  // the bases that fit
	)
	cache := basisCache.New(room)
	var group sync.WaitGroup
	for range workers {
		group.Go(func() {
			for range each {
				cache.Get(cache.Put(sized(1)))
			}
		})
	}
	group.Wait()
	if stats := cache.Stats(); stats.Computed != workers*each || stats.Computed-stats.Evicted != room {
		t.Errorf("got %+v, want %d computed and all but %d evicted", stats, workers*each, room)
	}
}

func TestRemoveMakesRoom(t *testing.T) {
	cache := basisCache.New(100)
	kept := cache.Put(sized(50))
	removed := cache.Put(sized(50))
	cache.Remove(removed)
	cache.Remove(removed)
	cache.Put(sized(50))
	if cache.Get(kept) == nil || cache.Get(removed) != nil || cache.Stats().Evicted != 0 {
		t.Errorf("got %v and %v, with %+v", cache.Get(kept), cache.Get(removed), cache.Stats())
	}
}
