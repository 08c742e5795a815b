package squares

import "slices"

// Blocks groups products by the connected components of the graph in which each product is an
// edge. Blocks and the products in them keep the order in which they first occur. A single block
// is the given slice itself.
func Blocks[P Product](products []P) [][]P {
	place, places := numbering(products)
	parent := make([]int, places) // a union-find forest
	for i := range parent {
		parent[i] = i
	}
	root := func(variable int) int {
		i := place(variable)
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	for _, p := range products {
		parent[root(product(p).I)] = root(product(p).J)
	}
	sizes := make([]int, places) // of each root's block
	for _, p := range products {
		sizes[root(product(p).I)]++
	}
	if len(products) > 0 && sizes[root(product(products[0]).I)] == len(products) {
		return [][]P{slices.Clip(products)}
	}
	var blocks [][]P
	position := make([]int, places) // of each root's block, counted from 1
	for _, p := range products {
		r := root(product(p).I)
		if position[r] == 0 {
			blocks = append(blocks, make([]P, 0, sizes[r]))
			position[r] = len(blocks)
		}
		blocks[position[r]-1] = append(blocks[position[r]-1], p)
	}
	return blocks
}

// numbering gives the variables of the products places from 0, no more than there are factors.
func numbering[P Product](products []P) (place func(variable int) int, places int) {
	least, most := 0, 0
	for _, p := range products {
		least = min(least, product(p).I, product(p).J)
		most = max(most, product(p).I, product(p).J)
	}
	if most-least < 2*len(products) {
		return func(variable int) int { return variable - least }, most - least + 1
	}
	variables := variablesOf(products)
	return func(variable int) int {
		i, _ := slices.BinarySearch(variables, variable)
		return i
	}, len(variables)
}

// variablesOf returns the variables that occur in the products, sorted.
func variablesOf[P Product](products []P) []int {
	variables := make([]int, 0, 2*len(products))
	for _, p := range products {
		variables = append(variables, product(p).I, product(p).J)
	}
	slices.Sort(variables)
	return slices.Compact(variables)
}
