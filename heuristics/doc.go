// Package heuristics looks for good feasible points. It proves nothing: it proposes points, and
// the caller checks them.
//
// [Penalize] is the sequential penalized parabolic relaxation, Algorithm 1, on its own.
//
// A [Finder] serves one worker of the search tree. At every node it runs penalized-parabolic
// rounding, which costs a few passes over the model's terms. It shares the work that the tree grants
// among the heuristics that suit the model, in favour of those that have succeeded lately. Each point
// is offered under the name of its heuristic:
//
//	rounding      coordinate minimisation of the penalized relaxation, with frozen multipliers
//	algorithm1    full iterations of [Penalize], and a local solve
//	local solve   an interior-point solve from the node's point, with the integers fixed
//	multistart    the same from a random point
//	perturbation  the same from a good point whose continuous variables were shaken
//	flip          the same from a good point with one or two integers changed
//	local dive    local solves with the integers relaxed, and fixed a few at a time
//	tabu          one-variable moves, for a model without rows
//	annealing     moves with repairs of the rows they break: flips, swaps and exchanges
package heuristics
