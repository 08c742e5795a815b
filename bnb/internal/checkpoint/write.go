package checkpoint

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/bits"

	"github.com/parabolic/parabolic/node"
)

// A file is a line of magic and the version, the fields in the order of Write, and the SHA-256 of all
// before it. An integer is a zigzag varint, and so is a set of flags. A float64 is the unsigned varint of
// its bytes reversed, which is short for values with few binary digits. A list is its length and its items.
// Version 1 ends after the hints.
const (
	magic   = "parabolic checkpoint "
	version = 2
)

// An encoder writes the values of the format. Its writer keeps the first error for Flush.
type encoder struct{ *bufio.Writer }

func (e encoder) bytes(bytes []byte) { _, _ = e.Write(bytes) }

func (e encoder) integer(n int64) { e.bytes(binary.AppendVarint(e.AvailableBuffer(), n)) }

func (e encoder) numbers(values ...float64) {
	for _, value := range values {
		e.bytes(binary.AppendUvarint(e.AvailableBuffer(), bits.ReverseBytes64(math.Float64bits(value))))
	}
}

func (e encoder) flags(flags ...bool) {
	var set int64
	for k, flag := range flags {
		if flag {
			set |= 1 << k
		}
	}
	e.integer(set)
}

func writeList[T any](e encoder, items []T, write func(T)) {
	e.integer(int64(len(items)))
	for _, item := range items {
		write(item)
	}
}

// Write writes the state in the latest version of the format.
func (s *State) Write(w io.Writer) error {
	hash := sha256.New()
	e := encoder{bufio.NewWriterSize(io.MultiWriter(w, hash), 1<<16)}
	fmt.Fprintf(e, "%s%d\n", magic, version)
	e.bytes(s.Model[:])
	e.bytes(s.Plain[:])
	e.numbers(s.Gap, s.AbsGap, s.Floor, s.Dropped)
	e.integer(int64(len(s.Stall)))
	e.bytes([]byte(s.Stall))
	e.integer(s.Nodes)
	writeList(e, s.Points, func(x []float64) { writeList(e, x, func(value float64) { e.numbers(value) }) })
	e.tree(s)
	e.hints(s.Hints)
	e.bytes(s.Frame[:])
	e.numbers(s.Tolerance.Share)
	e.flags(s.Tolerance.BySides)
	if err := e.Flush(); err != nil {
		return err
	}
	_, err := w.Write(hash.Sum(nil))
	return err
}

// tree leaves the first region out, and gives a parent by how far back it is.
func (e encoder) tree(s *State) {
	e.integer(int64(len(s.Regions) - 1))
	for k := int32(1); int(k) < len(s.Regions); k++ {
		e.integer(int64(k - s.Regions[k].Parent))
		writeList(e, s.ChangesOf(k), e.change)
	}
	writeList(e, s.Ends, func(ends Ends) {
		e.integer(int64(ends.Variable))
		e.numbers(ends.Low, ends.High)
	})
	writeList(e, s.Open, func(n Node) {
		e.integer(int64(n.Region))
		e.integer(int64(n.Depth))
		e.numbers(n.Bound)
	})
}

// changeKinds is the number of kinds of change. A change's kind and variable share one integer.
const changeKinds = 4

func (e encoder) change(c node.Change) {
	e.integer(changeKinds*int64(c.Variable) + int64(c.Kind))
	e.numbers(c.Value)
}

func (e encoder) hints(h Hints) {
	writeList(e, h.Pseudocosts, func(p Pseudocost) {
		e.integer(int64(p.Variable))
		for _, sums := range p.Sums {
			e.numbers(sums[:]...)
		}
	})
	e.integer(h.Work)
	e.integer(h.RestartAfter)
	e.integer(int64(h.Choice))
	e.flags(h.Part, h.NoComponents)
}
