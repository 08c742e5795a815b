package ldl

import (
	"math"
	"slices"
)

// none stands for no vertex, column or supernode.
const none = -1

// Dense vertices go last, since rescanning their lists at every pivot would take quadratic time.
const (
	// A degree above denseFactor·√n is dense.
	denseFactor = 10
	// A degree of at most minDenseDegree is cheap to scan, and never dense.
	minDenseDegree = 16
	// The k largest degrees are also dense if all are at least k and above minHubDegree: even a full
	// block of order k costs less than scanning them.
	minHubDegree = 256
)

// A vertex of the quotient graph is first a variable and, once eliminated, an element: the clique
// that its elimination created.
type vertex struct {
	variables []int32 // a variable's neighbours, or an element's members
	elements  []int32 // the elements that a variable belongs to
	weight    int32   // how many columns a live variable stands for, else 0
	size      int32   // the total weight of a live element's members, else 0
	degree    int32   // an upper bound on a variable's external degree
	outside   int32   // the weight of an element's members outside the pivot's clique
	mark      int     // the stamp of the last search that reached it

	previous, next int32 // its neighbours in the list of variables of one degree
	follower       int32 // the next in the chain of columns that are eliminated together
	lastFollower   int32 // the end of the chain that this variable leads
	hash           int32 // of its neighbours
	sameHash       int32 // the next variable with that hash
}

// absorb retires an element whose members all belong to the pivot's clique.
func (v *vertex) absorb() {
	v.size = 0
	v.variables = nil
}

// A quotientGraph runs the approximate minimum degree algorithm of Amestoy, Davis and Duff.
type quotientGraph struct {
	vertices  []vertex
	byDegree  []int32 // the first variable of each degree
	byHash    []int32 // the first variable of the pivot's clique with each hash
	least     int32   // no variable has a smaller degree
	remaining int32   // the total weight of the live variables
	stamp     int     // counts the searches, so that marks need no clearing
	clique    []int32 // the variables next to the pivot
}

// minimumDegree returns a fill-reducing elimination order. It consumes the adjacency lists.
func minimumDegree(neighbours [][]int32) []int32 {
	g, dense := newQuotientGraph(neighbours)
	order := make([]int32, 0, len(neighbours))
	for g.remaining > 0 {
		for g.byDegree[g.least] == none {
			g.least++
		}
		pivot := g.byDegree[g.least]
		g.eliminate(pivot)
		for v := pivot; v != none; v = g.vertices[v].follower {
			order = append(order, v)
		}
	}
	slices.SortStableFunc(dense, func(a, b int32) int { return len(neighbours[a]) - len(neighbours[b]) })
	return append(order, dense...)
}

// newQuotientGraph returns the graph without its dense vertices, and a list of those.
func newQuotientGraph(neighbours [][]int32) (g *quotientGraph, dense []int32) {
	n := len(neighbours)
	g = &quotientGraph{
		vertices: make([]vertex, n),
		byDegree: slices.Repeat([]int32{none}, n+1),
		byHash:   slices.Repeat([]int32{none}, n),
	}
	limit := denseLimit(neighbours)
	for i, list := range neighbours {
		if len(list) > limit {
			dense = append(dense, int32(i))
			continue
		}
		g.vertices[i] = vertex{variables: list, weight: 1, follower: none, lastFollower: int32(i)}
		g.remaining++
	}
	for i := range g.vertices {
		if v := &g.vertices[i]; v.weight > 0 {
			for _, j := range v.variables {
				v.degree += g.vertices[j].weight
			}
			g.insertByDegree(int32(i))
		}
	}
	return g, dense
}

// denseLimit returns the largest degree of a vertex that is not dense.
func denseLimit(neighbours [][]int32) int {
	var degrees []int
	for _, list := range neighbours {
		if len(list) > minHubDegree {
			degrees = append(degrees, len(list))
		}
	}
	slices.Sort(degrees)
	hubLimit := minHubDegree
	for k, degree := range degrees {
		if hubs := len(degrees) - k; hubs > degree {
			hubLimit = degree
		}
	}
	return min(hubLimit, max(minDenseDegree, int(denseFactor*math.Sqrt(float64(len(neighbours))))))
}

func (g *quotientGraph) insertByDegree(i int32) {
	v := &g.vertices[i]
	v.previous = none
	v.next = g.byDegree[v.degree]
	if v.next != none {
		g.vertices[v.next].previous = i
	}
	g.byDegree[v.degree] = i
	g.least = min(g.least, v.degree)
}

func (g *quotientGraph) removeByDegree(i int32) {
	v := &g.vertices[i]
	if v.previous == none {
		g.byDegree[v.degree] = v.next
	} else {
		g.vertices[v.previous].next = v.next
	}
	if v.next != none {
		g.vertices[v.next].previous = v.previous
	}
}

// eliminate turns the variable p into an element, and updates the degrees of its members.
func (g *quotientGraph) eliminate(p int32) {
	pivot := &g.vertices[p]
	g.removeByDegree(p)
	g.remaining -= pivot.weight
	pivot.weight = 0
	clique := g.gatherClique(pivot)
	g.measureElements(clique)
	for _, i := range clique {
		g.prune(i, p)
	}
	for _, i := range clique {
		g.mergeIndistinguishable(i)
	}
	pivot.variables = pivot.variables[:0]
	pivot.elements = nil
	for _, i := range clique {
		if weight := g.vertices[i].weight; weight > 0 {
			pivot.variables = append(pivot.variables, i)
			pivot.size += weight
		}
	}
	for _, i := range pivot.variables {
		v := &g.vertices[i]
		v.degree = min(v.degree+pivot.size, g.remaining) - v.weight
		g.insertByDegree(i)
	}
}

// gatherClique marks and returns the variables next to the pivot, and absorbs the pivot's elements.
func (g *quotientGraph) gatherClique(pivot *vertex) []int32 {
	g.stamp++
	g.clique = g.clique[:0]
	g.gather(pivot.variables)
	for _, e := range pivot.elements {
		if element := &g.vertices[e]; element.size > 0 {
			g.gather(element.variables)
			element.absorb()
		}
	}
	return g.clique
}

func (g *quotientGraph) gather(variables []int32) {
	for _, i := range variables {
		if v := &g.vertices[i]; v.weight > 0 && v.mark != g.stamp {
			v.mark = g.stamp
			g.removeByDegree(i)
			g.clique = append(g.clique, i)
		}
	}
}

// measureElements sets outside for every element that meets the clique.
func (g *quotientGraph) measureElements(clique []int32) {
	for _, i := range clique {
		v := &g.vertices[i]
		for _, e := range v.elements {
			element := &g.vertices[e]
			if element.mark != g.stamp {
				element.mark = g.stamp
				element.outside = element.size
			}
			element.outside -= v.weight
		}
	}
}

// prune drops from variable i's lists what the new element p covers, and bounds i's degree outside
// p. A variable with no neighbour outside p is eliminated along with it.
func (g *quotientGraph) prune(i, p int32) {
	v := &g.vertices[i]
	degree := 0
	hash := 0
	elements := v.elements[:0]
	for _, e := range v.elements {
		if element := &g.vertices[e]; element.size > 0 && element.outside > 0 {
			elements = append(elements, e)
			degree += int(element.outside)
			hash += int(e)
		} else {
			element.absorb()
		}
	}
	variables := v.variables[:0]
	for _, j := range v.variables {
		if w := &g.vertices[j]; w.weight > 0 && w.mark != g.stamp {
			variables = append(variables, j)
			degree += int(w.weight)
			hash += int(j)
		}
	}
	if degree == 0 {
		g.remaining -= v.weight
		g.chain(p, i)
		return
	}
	elements = append(elements, p)
	v.elements = elements
	v.variables = variables
	v.degree = int32(min(int(v.degree), degree))
	v.hash = int32(uint(hash) % uint(len(g.byHash)))
	v.sameHash = g.byHash[v.hash]
	g.byHash[v.hash] = i
}

// chain retires variable i, whose columns will follow those of leader in the order.
func (g *quotientGraph) chain(leader, i int32) {
	head := &g.vertices[leader]
	v := &g.vertices[i]
	g.vertices[head.lastFollower].follower = i
	head.lastFollower = v.lastFollower
	v.weight = 0
	v.variables = nil
	v.elements = nil
}

// mergeIndistinguishable merges the variables in i's hash bucket that have the same neighbours.
func (g *quotientGraph) mergeIndistinguishable(i int32) {
	if g.vertices[i].weight == 0 {
		return
	}
	bucket := &g.byHash[g.vertices[i].hash]
	first := *bucket
	*bucket = none
	for a := first; a != none; a = g.vertices[a].sameHash {
		v := &g.vertices[a]
		if v.weight == 0 || v.sameHash == none {
			continue
		}
		g.stamp++
		g.markAll(v.variables)
		g.markAll(v.elements)
		for b := v.sameHash; b != none; b = g.vertices[b].sameHash {
			if w := &g.vertices[b]; w.weight > 0 && g.sameNeighbours(v, w) {
				v.weight += w.weight
				g.chain(a, b)
			}
		}
	}
}

// sameNeighbours reports whether w has the same neighbours as v, which have been marked.
func (g *quotientGraph) sameNeighbours(v, w *vertex) bool {
	return len(w.variables) == len(v.variables) && len(w.elements) == len(v.elements) &&
		g.allMarked(w.variables) && g.allMarked(w.elements)
}

func (g *quotientGraph) markAll(list []int32) {
	for _, i := range list {
		g.vertices[i].mark = g.stamp
	}
}

func (g *quotientGraph) allMarked(list []int32) bool {
	for _, i := range list {
		if g.vertices[i].mark != g.stamp {
			return false
		}
	}
	return true
}
