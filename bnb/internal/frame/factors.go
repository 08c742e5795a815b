package frame

import (
	"slices"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/quadratic"
)

// markIsolatedFactors marks the sums whose variables are in products through them alone, and which are only
// multiplied by other such sums, as in the area (right − left)·(top − bottom). To multiply those out can
// cancel nothing. It only gives the search more variables to split, and directions in which nothing changes.
func markIsolatedFactors(p *instances.Problem, uses []usage) {
	// factorsWith counts, for each variable, the factors of products that are it or that have it.
	factorsWith := make([]int, len(uses))
	for j, v := range p.Variables {
		if v.Definition != nil && uses[j].count > 0 && uses[j].inProduct {
			for _, k := range distinctVariables(v.Definition.Linear) {
				factorsWith[k]++
			}
		}
	}
	products := productsInUse(p, uses)
	for _, t := range products {
		factorsWith[t.I]++
		factorsWith[t.J]++
	}
	isShared := func(k int) bool {
		return factorsWith[k] > 1 || p.Variables[k].Integer || p.Variables[k].Definition != nil
	}
	private := make([]bool, len(uses))
	for j, v := range p.Variables {
		if v.Definition != nil && uses[j].inProduct && len(v.Definition.Products) == 0 {
			variables := distinctVariables(v.Definition.Linear)
			private[j] = len(variables) > 1 && !slices.ContainsFunc(variables, isShared)
			uses[j].isolated = private[j]
		}
	}
	for _, t := range products {
		if t.I == t.J || !private[t.I] || !private[t.J] {
			uses[t.I].isolated = false
			uses[t.J].isolated = false
		}
	}
}

func distinctVariables(terms []instances.Term) []int {
	return slices.Compact(slices.Sorted(quadratic.Variables(instances.Quadratic{Linear: terms})))
}

// productsInUse returns the products of the objective, the rows and the helpers that those need.
func productsInUse(p *instances.Problem, uses []usage) (products []instances.Product) {
	for q := range quadratic.Functions(p) {
		products = append(products, q.Products...)
	}
	for j, v := range p.Variables {
		if v.Definition != nil && uses[j].count > 0 {
			products = append(products, v.Definition.Products...)
		}
	}
	return products
}
