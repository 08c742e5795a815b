package structure

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/parabolic/parabolic/internal/extended"
)

// A Term is Coef·x[Var]. A Var from 0 up is a variable of the problem, and a negative one is the
// helper ^Var of a [Form]. A term in the helper [One] is a constant.
type Term struct {
	Var  int
	Coef extended.Number
}

// One is the helper that every form starts with, whose value is 1.
const One = ^0

// Constant returns the term of that value.
func Constant(value extended.Number) Term { return Term{One, value} }

// IsConstant reports whether t has the value Coef everywhere.
func (t Term) IsConstant() bool { return t.Var == One }

// A Product is Coef·x[I]·x[J], with I ≤ J.
type Product struct {
	I, J int
	Coef extended.Number
}

// A Sum is a quadratic in variables and helpers. Terms may repeat. Its zero value is 0.
type Sum struct {
	Constant extended.Number
	Linear   []Term
	Products []Product
}

// Unit is the factor that changes nothing.
var Unit = extended.Of(1)

// Add adds factor·t.
func (s *Sum) Add(t Term, factor extended.Number) {
	coef := t.Coef.Mul(factor)
	switch {
	case t.IsConstant():
		s.Constant = s.Constant.Add(coef)
	case coef.Hi != 0:
		s.Linear = append(s.Linear, Term{t.Var, coef})
	}
}

// AddProduct adds factor·a·b.
func (s *Sum) AddProduct(a, b Term, factor extended.Number) {
	coef := a.Coef.Mul(b.Coef)
	switch {
	case a.IsConstant():
		s.Add(Term{b.Var, coef}, factor)
	case b.IsConstant():
		s.Add(Term{a.Var, coef}, factor)
	case factor.Hi != 0:
		s.Products = append(s.Products, Product{min(a.Var, b.Var), max(a.Var, b.Var), coef.Mul(factor)})
	}
}

// These are the terms of package instances, which imports this one.
type (
	floatTerm = struct {
		Var  int
		Coef float64
	}
	floatProduct = struct {
		I, J int
		Coef float64
	}
)

// AddQuadratic adds sign times a quadratic of package instances to s.
func AddQuadratic[T ~floatTerm, P ~floatProduct](s *Sum, sign, constant float64, linear []T, products []P) {
	s.Constant = s.Constant.Add(extended.Of(sign * constant))
	for _, t := range linear {
		s.Linear = append(s.Linear, Term{floatTerm(t).Var, extended.Of(sign * floatTerm(t).Coef)})
	}
	for _, p := range products {
		t := floatProduct(p)
		s.Products = append(s.Products, Product{min(t.I, t.J), max(t.I, t.J), extended.Of(sign * t.Coef)})
	}
}

// Equals reports whether s is the same function as a quadratic of package instances, term for term
// once like terms are added up.
func Equals[T ~floatTerm, P ~floatProduct](s *Sum, constant float64, linear []T, products []P) bool {
	if s.Constant != extended.Of(constant) {
		return false
	}
	sameTerm := func(a Term, b T) bool { return a == Term{floatTerm(b).Var, extended.Of(floatTerm(b).Coef)} }
	sameProduct := func(a Product, b P) bool {
		t := floatProduct(b)
		return a == Product{min(t.I, t.J), max(t.I, t.J), extended.Of(t.Coef)}
	}
	if slices.EqualFunc(s.Linear, linear, sameTerm) && slices.EqualFunc(s.Products, products, sameProduct) {
		return true
	}
	s.Simplify()
	for j := range s.Variables() {
		if j < 0 {
			return false
		}
	}
	difference := s.Clone()
	AddQuadratic(difference, -1, constant, linear, products)
	difference.Simplify()
	return len(difference.Linear)+len(difference.Products) == 0
}

// Reset makes s zero, and keeps its memory.
func (s *Sum) Reset() { *s = Sum{Linear: s.Linear[:0], Products: s.Products[:0]} }

// Clone returns a copy that shares no memory with s.
func (s *Sum) Clone() *Sum {
	return &Sum{s.Constant, append([]Term(nil), s.Linear...), append([]Product(nil), s.Products...)}
}

// Simplify sorts the terms by variable, adds like terms up and drops those that are zero.
func (s *Sum) Simplify() {
	slices.SortFunc(s.Linear, func(a, b Term) int { return cmp.Compare(a.Var, b.Var) })
	linear := s.Linear[:0]
	for _, t := range s.Linear {
		if last := len(linear) - 1; last >= 0 && linear[last].Var == t.Var {
			linear[last].Coef = linear[last].Coef.Add(t.Coef)
		} else {
			linear = append(linear, t)
		}
	}
	s.Linear = slices.DeleteFunc(linear, func(t Term) bool { return t.Coef.Hi == 0 })

	slices.SortFunc(s.Products, func(a, b Product) int { return cmp.Or(a.I-b.I, a.J-b.J) })
	products := s.Products[:0]
	for _, t := range s.Products {
		if last := len(products) - 1; last >= 0 && products[last].I == t.I && products[last].J == t.J {
			products[last].Coef = products[last].Coef.Add(t.Coef)
		} else {
			products = append(products, t)
		}
	}
	s.Products = slices.DeleteFunc(products, func(t Product) bool { return t.Coef.Hi == 0 })
}

// Variables yields the variables and helpers in s, once for each time that they occur.
func (s *Sum) Variables() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, t := range s.Linear {
			if !yield(t.Var) {
				return
			}
		}
		for _, t := range s.Products {
			if !yield(t.I) || !yield(t.J) {
				return
			}
		}
	}
}

// isFinite reports whether the sizes of the coefficients add up to a finite number.
func (s *Sum) isFinite() bool {
	size := math.Abs(s.Constant.Hi)
	for _, t := range s.Linear {
		size += math.Abs(t.Coef.Hi)
	}
	for _, t := range s.Products {
		size += math.Abs(t.Coef.Hi)
	}
	return size <= math.MaxFloat64
}

func (s *Sum) hasSameTerms(other *Sum) bool {
	return s.Constant == other.Constant && slices.Equal(s.Linear, other.Linear) && slices.Equal(s.Products, other.Products)
}

func (s *Sum) hash() Hash {
	h := Hash(0).Number(s.Constant.Hi).Number(s.Constant.Lo)
	for _, t := range s.Linear {
		h = h.Index(t.Var).Number(t.Coef.Hi).Number(t.Coef.Lo)
	}
	for _, t := range s.Products {
		h = h.Index(t.I).Index(t.J).Number(t.Coef.Hi).Number(t.Coef.Lo)
	}
	return h
}
