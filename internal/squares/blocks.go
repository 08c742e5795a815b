package squares

import "slices"

// Blocks groups products by the connected components of the graph in which each product is an
// edge. Blocks and the products in them keep the order in which they first occur.
func Blocks[P Product](products []P) [][]P {
	names := variables(products)
	parent := make([]int, len(names))
	for i := range parent {
		parent[i] = i
	}
	root := func(name int) int {
		i, _ := slices.BinarySearch(names, name)
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	for _, p := range products {
		parent[root(product(p).I)] = root(product(p).J)
	}
	var blocks [][]P
	position := make([]int, len(names)) // of each root's block, counted from 1
	for _, p := range products {
		r := root(product(p).I)
		if position[r] == 0 {
			blocks = append(blocks, nil)
			position[r] = len(blocks)
		}
		blocks[position[r]-1] = append(blocks[position[r]-1], p)
	}
	return blocks
}

// variables returns the variables that occur in the products, sorted.
func variables[P Product](products []P) []int {
	names := make([]int, 0, 2*len(products))
	for _, p := range products {
		names = append(names, product(p).I, product(p).J)
	}
	slices.Sort(names)
	return slices.Compact(names)
}
