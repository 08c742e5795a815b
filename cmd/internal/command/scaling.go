package command

import (
	"fmt"
	"math"

	"github.com/parabolic/parabolic/instances"
)

const (
	// widestSpan is the ratio of a row's coefficients beyond which its small terms drown in the
	// simplex method's tolerances.
	widestSpan = 1e9
	// mostNamed is the number of such rows that the log names.
	mostNamed = 3
)

// warnOfScaling names the first rows whose coefficients span too many decades.
func (l *logger) warnOfScaling(p *instances.Problem) {
	wide := 0
	check := func(q instances.Quadratic, name func() string) {
		least, most := spanOf(q)
		if most <= widestSpan*least {
			return
		}
		if wide++; wide <= mostNamed {
			l.warning(fmt.Sprintf("the coefficients of %s span %.0f decades, from %.3g to %.3g: rescaling may help", name(), math.Log10(most/least), least, most))
		}
	}
	check(p.Objective, func() string { return "the objective" })
	for i, r := range p.Rows {
		check(r.Body, func() string { return "row " + printable(nameOrNumber(r.Name, i)) })
	}
	if wide > mostNamed {
		l.warning(fmt.Sprintf("so do those of %d more rows", wide-mostNamed))
	}
}

func spanOf(q instances.Quadratic) (least, most float64) {
	least = math.Inf(1)
	note := func(coef float64) {
		if coef != 0 {
			least, most = min(least, math.Abs(coef)), max(most, math.Abs(coef))
		}
	}
	for _, t := range q.Linear {
		note(t.Coef)
	}
	for _, t := range q.Products {
		note(t.Coef)
	}
	return least, most
}
