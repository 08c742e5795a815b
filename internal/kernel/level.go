package kernel

// level names an implementation of the inner loops. A processor that runs one
// level runs all lower ones.
type level uint8

const (
	portable level = iota
	avx2
	avx512
)

// active is the implementation in use. Only tests change it.
var active = bestLevel()

// maxLanes is the number of float64s in the widest vector, and in a cache line.
const maxLanes = 8
