// Package cli is the bnb command, for programs that bring branching rules of their own.
//
// A program that registers a rule and then calls [Main] has the whole command line, with its rule
// among those of -branch.
package cli

import "github.com/parabolic/parabolic/cmd/internal/command"

// Main runs the command with the process's arguments, and exits. The first Ctrl-C or SIGTERM
// stops the search and prints its result; a second ends the process at once.
func Main() { command.Bnb().Main() }
