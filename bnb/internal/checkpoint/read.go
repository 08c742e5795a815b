package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"strconv"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/node"
)

// Read reads a state in any version of the format up to the latest.
func Read(r io.Reader) (*State, error) {
	start := make([]byte, len(magic))
	if _, err := io.ReadFull(r, start); err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, err
	}
	if string(start) != magic {
		return nil, errors.New("it is no checkpoint")
	}
	content, err := io.ReadAll(io.MultiReader(bytes.NewReader(start), r))
	if err != nil {
		return nil, err
	}
	line, rest, _ := bytes.Cut(content[len(magic):], []byte("\n"))
	fileVersion, err := strconv.Atoi(string(line))
	if err == nil && fileVersion > version {
		return nil, fmt.Errorf(
			"the checkpoint has format version %d, and this release reads up to %d: use a later release",
			fileVersion, version)
	}
	end := len(content) - sha256.Size
	if err != nil || len(rest) < sha256.Size || sha256.Sum256(content[:end]) != [sha256.Size]byte(content[end:]) {
		return nil, errors.New("the checkpoint is damaged or cut off: its checksum does not match")
	}
	d := &decoder{rest: rest[:len(rest)-sha256.Size]}
	s := d.state(fileVersion)
	if d.failed || len(d.rest) > 0 {
		return nil, errors.New("the checkpoint is damaged: its checksum matches, but its content makes no sense")
	}
	return s, nil
}

// A decoder hands out zeros once it has failed, which ends all loops.
type decoder struct {
	rest   []byte
	failed bool
}

// require makes the decoder fail unless a condition holds, and reports whether it has not failed.
func (d *decoder) require(condition bool) bool {
	if !condition {
		d.rest = nil
		d.failed = true
	}
	return !d.failed
}

func (d *decoder) bytes(n int) []byte {
	if !d.require(n <= len(d.rest)) {
		return make([]byte, n)
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

// integer reads one from 0 to most.
func (d *decoder) integer(most int64) int64 {
	n, length := binary.Varint(d.rest)
	if !d.require(length > 0 && n >= 0 && n <= most) {
		return 0
	}
	d.rest = d.rest[length:]
	return n
}

func (d *decoder) index() int32 { return int32(d.integer(math.MaxInt32)) }

// length reads that of a list, each of whose items takes at least a byte.
func (d *decoder) length() int { return int(d.integer(int64(len(d.rest)))) }

func (d *decoder) number() float64 {
	n, length := binary.Uvarint(d.rest)
	value := math.Float64frombits(bits.ReverseBytes64(n))
	if !d.require(length > 0 && !math.IsNaN(value)) {
		return 0
	}
	d.rest = d.rest[length:]
	return value
}

func readList[T any](d *decoder, read func() T) (items []T) {
	for length := d.length(); len(items) < length && !d.failed; {
		items = append(items, read())
	}
	return items
}

func (d *decoder) fingerprint() Fingerprint { return Fingerprint(d.bytes(sha256.Size)) }

// state reads the fields of a version of the format. Here and below, the order of the calls is that of the file.
func (d *decoder) state(fileVersion int) *State {
	s := &State{
		Model:   d.fingerprint(),
		Plain:   d.fingerprint(),
		Gap:     d.number(),
		AbsGap:  d.number(),
		Floor:   d.number(),
		Dropped: d.number(),
		Stall:   string(d.bytes(d.length())),
		Nodes:   d.integer(math.MaxInt64 / 2),
		Points:  readList(d, func() []float64 { return readList(d, d.number) }),
	}
	d.tree(s)
	s.Hints = d.hints()
	s.Tolerance = instances.Tolerance{Share: instances.FeasibilityTolerance, BySides: true}
	if fileVersion >= 2 {
		s.Frame = d.fingerprint()
		s.Tolerance = instances.Tolerance{Share: d.number(), BySides: d.integer(1) == 1}
		d.require(s.Tolerance.Share > 0 && s.Tolerance.Share < 1)
	}
	return s
}

// tree reads the regions, the ends and the open nodes into s.
func (d *decoder) tree(s *State) {
	s.Regions = []Region{{}}
	for count := d.length(); len(s.Regions) <= count && !d.failed; {
		back := d.integer(int64(len(s.Regions)))
		s.Changes = append(s.Changes, readList(d, d.change)...)
		d.require(back > 0)
		s.AddRegion(int32(int64(len(s.Regions)) - back))
	}
	s.Ends = readList(d, func() Ends { return Ends{Variable: d.index(), Low: d.number(), High: d.number()} })
	s.Open = readList(d, func() Node {
		return Node{Region: int32(d.integer(int64(len(s.Regions) - 1))), Depth: d.index(), Bound: d.number()}
	})
}

func (d *decoder) change() node.Change {
	code := d.integer(changeKinds * math.MaxInt32)
	return node.Change{Variable: int32(code / changeKinds), Kind: node.ChangeKind(code % changeKinds), Value: d.number()}
}

func (d *decoder) hints() Hints {
	h := Hints{
		Pseudocosts:  readList(d, d.pseudocost),
		Work:         d.integer(math.MaxInt64 / 2),
		RestartAfter: d.integer(math.MaxInt64),
		Choice:       uint8(d.integer(math.MaxUint8)),
	}
	flags := d.integer(3)
	h.Part = flags&1 != 0
	h.NoComponents = flags&2 != 0
	return h
}

func (d *decoder) pseudocost() Pseudocost {
	p := Pseudocost{Variable: d.index()}
	for kind := range p.Sums {
		p.Sums[kind] = [3]float64{d.number(), d.number(), d.number()}
	}
	return p
}
