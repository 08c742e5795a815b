// Package lifted bounds nodes by the parabolic relaxation in the standard basis, on the products
// that occur, together with McCormick rows on the node's box.
//
// The relaxation is a linear program that is re-solved from the parent's simplex basis. Package
// lifting makes its columns and its lasting rows. All other rows are cuts, which stay only while
// they are violated or tight. Package families has the kinds of cut, and package cut says what they
// must do.
//
// This package is their host, and knows no family by name. It owns the LP and its box, runs the
// rounds of cuts, ages the cuts, proves the bound, and narrows the domain.
package lifted
