module github.com/parabolic/parabolic

go 1.26.0

require (
	github.com/emirpasic/gods v1.18.1
	golang.org/x/sync v0.25.0
	golang.org/x/sys v0.50.0
	gonum.org/v1/gonum v0.17.0
)
