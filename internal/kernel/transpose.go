package kernel

// Transpose sets dst to srcᵀ.
func Transpose(src, dst Matrix) {
	for i := range src.Rows {
		for j, v := range src.Row(i) {
			dst.Set(j, i, v)
		}
	}
}

// MirrorLower makes a square matrix symmetric by copying its lower triangle to
// its upper one.
func MirrorLower(a Matrix) {
	for i := range a.Rows {
		for j := range i {
			a.Set(j, i, a.At(i, j))
		}
	}
}

// MirrorUpper makes a square matrix symmetric by copying its upper triangle to
// its lower one.
func MirrorUpper(a Matrix) {
	for i := range a.Rows {
		for j := range i {
			a.Set(i, j, a.At(j, i))
		}
	}
}
