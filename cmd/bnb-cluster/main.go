// Command bnb-cluster solves one model on several machines, through NATS JetStream.
//
//	bnb-cluster solve [flags] FILE
//	bnb-cluster work -server URL [flags]
//
// Run bnb-cluster help solve, or help work, for the flags.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/cmd/internal/cluster"
	"github.com/parabolic/parabolic/cmd/internal/command"
	"github.com/parabolic/parabolic/instances"
)

// tokenVariable keeps a token out of the list of processes.
const tokenVariable = "BNB_CLUSTER_TOKEN"

func main() { program().Main() }

// settings are the flags that bnb does not have.
type settings struct {
	network cluster.Network
	plan    cluster.Plan
}

func program() command.Program {
	s := &settings{plan: cluster.Plan{Slice: 30 * time.Second, Lease: 10 * time.Second}}
	noVerb := func(context.Context, *command.Run) error { return command.BadUsage(errors.New("say solve or work")) }
	coordinate := command.Example{
		Purpose: "On the machine \"first\", with a secret in $" + tokenVariable + ":",
		Command: "bnb-cluster solve -listen :4222 -store job model.lp",
	}
	join := command.Example{
		Purpose: "On each other machine, with the same secret in $" + tokenVariable + ":",
		Command: "bnb-cluster work -server nats://first:4222",
	}
	return command.Program{Name: "bnb-cluster", Verbs: []command.Verb{{
		Summary:  "bnb-cluster solves one model on several machines.",
		Examples: []command.Example{coordinate, join},
		Options:  func(r *command.Run) []command.Option { return r.Pick("v") },
		Do:       noVerb,
	}, {
		Name:     "solve",
		Operands: []string{"FILE"},
		Summary:  "Coordinate the solve of a model, and work on it.",
		Examples: []command.Example{coordinate},
		Options:  s.solveOptions,
		Do:       s.solve,
	}, {
		Name:     "work",
		Summary:  "Work on the jobs of a server, until stopped.",
		Examples: []command.Example{join},
		Options:  s.workOptions,
		Do:       s.work,
	}}}
}

// check takes the token from the environment if no flag gives a secret, and finds mistakes in the flags.
func (s *settings) check() error {
	if s.network.Credentials == "" {
		s.network.Token = cmp.Or(s.network.Token, os.Getenv(tokenVariable))
	}
	if err := s.network.Check(); err != nil {
		return command.BadUsage(err)
	}
	return nil
}

func (s *settings) solve(ctx context.Context, r *command.Run) error {
	if err := s.check(); err != nil {
		return err
	}
	_, s.plan.Rule = r.Search()
	s.plan.Log = r.Log()
	s.plan.Warnings = r.Err
	s.plan.OnTolerance = r.WarnOfTolerance
	r.Solver = func(ctx context.Context, problem *instances.Problem, options bnb.Options) (bnb.Result, error) {
		connection, url, closeAll, err := s.network.Open()
		if err != nil {
			return bnb.Result{}, err
		}
		defer closeAll()
		r.Store = s.store()
		if url != "" {
			fmt.Fprintf(r.Log(), "Server     %s\n", url)
		}
		return cluster.Solve(ctx, connection, problem, options, s.plan)
	}
	return command.Solve(ctx, r)
}

// store names the place where a stopped job stays, if it outlasts the process.
func (s *settings) store() string {
	switch {
	case s.network.Server != "":
		return "the server"
	case s.network.Store != "":
		return "the store"
	}
	return ""
}

func (s *settings) work(ctx context.Context, r *command.Run) error {
	if s.network.Server == "" {
		return command.BadUsage(errors.New("a worker needs -server"))
	}
	if err := s.check(); err != nil {
		return err
	}
	ctx, cancel := r.WithTimeLimit(ctx)
	defer cancel()
	connection, err := s.network.Await(ctx, r.Log())
	if connection == nil {
		return err
	}
	defer connection.Close()
	options, _ := r.Search()
	return cluster.Work(ctx, connection, options, r.Log())
}
