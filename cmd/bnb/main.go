// Command bnb proves a mixed-integer quadratically constrained program globally optimal.
//
//	bnb [flags] FILE
//
// Run bnb -h for the flags.
package main

import "github.com/parabolic/parabolic/cmd/bnb/cli"

func main() { cli.Main() }
