// Package kernel holds the dense linear algebra that the solver spends its
// time in: vector operations, matrix products, operations on the rows of thin
// factors, Cholesky factorisation and symmetric eigenvalues.
//
// On amd64 the inner loops are AVX-512 or AVX2 assembly, chosen once from the
// processor's features. Elsewhere, or with the purego build tag, they are
// plain Go. The implementations differ in their rounding errors, but each is
// deterministic, whatever the alignment of its operands.
//
// No kernel allocates, and all are safe for concurrent use on distinct
// outputs. An output must not overlap an input unless the kernel says that it
// may. Operands of the wrong shape are a bug in the caller, and panic as an
// index out of range does.
package kernel

//go:generate go run -C gen . -out ../kernel_amd64.s -stubs ../kernel_amd64.go -pkg kernel
