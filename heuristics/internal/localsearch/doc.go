// Package localsearch improves a point by moving a few variables at a time: tabu search for problems
// with bounds only, and annealing over chains of moves for problems with rows.
package localsearch
