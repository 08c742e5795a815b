package files

import "encoding/binary"

// An Index finds things by name. Its zero value is empty.
//
// A large file spends most of its time here, waiting for memory. So a name of up to eight bytes is
// its own key, which saves following a pointer. Names have no zero byte.
type Index struct {
	short map[uint64]int32
	long  map[string]int32
}

// longestShort is the most bytes of a name that fits a uint64.
const longestShort = 8

func keyOf(name string) uint64 {
	var bytes [longestShort]byte
	copy(bytes[:], name)
	return binary.LittleEndian.Uint64(bytes[:])
}

// Find returns the number of a name, and whether it has one.
func (x *Index) Find(name string) (int, bool) {
	if len(name) > longestShort {
		number, found := x.long[name]
		return int(number), found
	}
	number, found := x.short[keyOf(name)]
	return int(number), found
}

// Has reports whether a name has a number.
func (x *Index) Has(name string) bool {
	_, found := x.Find(name)
	return found
}

// Add gives a name a number.
func (x *Index) Add(name string, number int) {
	if x.short == nil {
		*x = Index{short: map[uint64]int32{}, long: map[string]int32{}}
	}
	if len(name) > longestShort {
		x.long[name] = int32(number)
	} else {
		x.short[keyOf(name)] = int32(number)
	}
}
