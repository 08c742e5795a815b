// Package basisCache keeps the SDP-induced bases of one solve.
//
// A basis is costly to compute and serves a whole subtree. Nodes hold a small [Handle] in its
// place, so that the open nodes, however many, never hold more bases than the memory limit allows.
// When the limit is passed the bases that were used longest ago are evicted, and a node whose
// basis is gone computes a new one.
package basisCache //nolint:revive // The mixed-case name is part of the public interface.

import (
	"sync"

	"github.com/emirpasic/gods/trees/redblacktree"
	"github.com/emirpasic/gods/utils"
)

// DefaultMemoryLimit holds some thousands of bases of 100 variables, or some tens of 1,000.
const DefaultMemoryLimit = 256 << 20

// A Basis is an SDP-induced basis with its multipliers. Workers share it, so it must not change
// once it is in a cache.
type Basis interface {
	// Bytes returns the memory that the basis holds.
	Bytes() int64
}

// A Handle names a basis in a cache. The zero Handle names none.
type Handle struct{ id int64 }

// Stats counts what a cache has done.
type Stats struct {
	// Computed counts the bases that were put in.
	Computed int64
	// Hits counts the times that one was found again.
	Hits int64
	// Evicted counts those that were dropped for lack of memory.
	Evicted int64
}

// A Cache holds bases under a memory limit. It is safe for concurrent use.
type Cache struct {
	mutex   sync.Mutex
	limit   int64 // on bytes
	bytes   int64 // of all entries
	entries map[Handle]*entry
	byUse   *redblacktree.Tree // from lastUse to Handle
	clock   int64              // counts the uses
	epoch   int64              // counts the calls of EndRound
	stats   Stats
}

type entry struct {
	basis   Basis
	bytes   int64
	lastUse int64 // the cache's clock at that time
	epoch   int64 // of the last use
}

// New returns an empty cache that holds at most memoryLimit bytes of bases, or
// [DefaultMemoryLimit] if memoryLimit is not positive.
func New(memoryLimit int64) *Cache {
	if memoryLimit <= 0 {
		memoryLimit = DefaultMemoryLimit
	}
	return &Cache{limit: memoryLimit, entries: map[Handle]*entry{}, byUse: redblacktree.NewWith(utils.Int64Comparator)}
}

// Put adds a basis, and evicts the least recently used ones until the limit holds.
// A basis that is larger than the limit is evicted at once, and alone.
func (c *Cache) Put(basis Basis) Handle {
	e := &entry{basis: basis, bytes: basis.Bytes()}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.stats.Computed++
	handle := Handle{c.stats.Computed}
	if e.bytes > c.limit {
		c.stats.Evicted++
		return handle
	}
	c.entries[handle] = e
	c.bytes += e.bytes
	c.touch(handle, e)
	if c.epoch == 0 {
		c.evict()
	}
	return handle
}

// evict drops the bases that were used longest ago until the limit holds, and with each all others
// that were last used in the same epoch.
func (c *Cache) evict() {
	var evicting int64 // the epoch of the last eviction, or 0 if there are no epochs
	for !c.byUse.Empty() {
		oldest := c.byUse.Left().Value.(Handle)
		epoch := c.entries[oldest].epoch
		if c.bytes <= c.limit && (evicting == 0 || epoch != evicting) {
			return
		}
		evicting = epoch
		c.drop(oldest)
		c.stats.Evicted++
	}
}

// EndRound ends an epoch of a deterministic search, and evicts what is over the limit. From its first
// call on [Cache.Put] evicts no other basis, so that the cache's content does not depend on the order
// in which goroutines used it between two calls.
func (c *Cache) EndRound() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.epoch++
	c.evict()
}

// Shrink lowers the memory limit, and evicts what is over it.
func (c *Cache) Shrink(memoryLimit int64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.limit = min(c.limit, memoryLimit)
	c.evict()
}

// Get returns the basis of a handle, or nil if it has been evicted.
func (c *Cache) Get(handle Handle) Basis {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	e, found := c.entries[handle]
	if !found {
		return nil
	}
	c.stats.Hits++
	c.byUse.Remove(e.lastUse)
	c.touch(handle, e)
	return e.basis
}

// Remove drops a basis that no node needs any more. That does not count as an eviction.
func (c *Cache) Remove(handle Handle) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.drop(handle)
}

// Stats returns the counts so far.
func (c *Cache) Stats() Stats {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.stats
}

func (c *Cache) touch(handle Handle, e *entry) {
	c.clock++
	e.lastUse = c.clock
	e.epoch = c.epoch
	c.byUse.Put(e.lastUse, handle)
}

func (c *Cache) drop(handle Handle) {
	if e, found := c.entries[handle]; found {
		c.byUse.Remove(e.lastUse)
		c.bytes -= e.bytes
		delete(c.entries, handle)
	}
}
