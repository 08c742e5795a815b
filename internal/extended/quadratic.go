package extended

// These are the shapes of a model's terms, which this package does not import.
type (
	term = struct {
		Var  int
		Coef float64
	}
	product = struct {
		I, J int
		Coef float64
	}
)

// Quadratic returns constant + Σ Coef·x[Var] + Σ Coef·x[I]·x[J].
func Quadratic[T ~term, P ~product](constant float64, linear []T, products []P, x []Number) Number {
	sum := Of(constant)
	for _, t := range linear {
		if value := x[term(t).Var]; value.Hi != 0 {
			sum = sum.Add(value.Scale(term(t).Coef))
		}
	}
	for _, p := range products {
		if a, b := x[product(p).I], x[product(p).J]; a.Hi != 0 && b.Hi != 0 {
			sum = sum.Add(a.Mul(b).Scale(product(p).Coef))
		}
	}
	return sum
}
