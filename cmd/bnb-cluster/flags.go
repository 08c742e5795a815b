package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/parabolic/parabolic/cmd/internal/command"
)

// asIs is the parser of a flag that takes any text.
func asIs(value string) (string, error) { return value, nil }

func parseName(name string) (string, error) {
	if !regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`).MatchString(name) {
		return "", errors.New("want up to 64 letters, digits, - and _")
	}
	return name, nil
}

func parseSpan(value string) (time.Duration, error) {
	const least = 10 * time.Millisecond
	span, err := command.ParseTime(value)
	if err == nil && span < least {
		err = fmt.Errorf("want at least %v", least)
	}
	return span, err
}

func (s *settings) networkOptions() []command.Option {
	n := &s.network
	return command.Under("The server", []command.Option{{
		Name:     "server",
		Argument: "URL",
		Help:     "An existing NATS server, or several with commas between.",
		Set:      command.Into(&n.Server, asIs),
	}, {
		Name:     "token",
		Argument: "TOKEN",
		Default:  "$" + tokenVariable,
		Help:     "Shared secret of the server.",
		Set:      command.Into(&n.Token, asIs),
	}, {
		Name:     "creds",
		Argument: "FILE",
		Help:     "NATS credentials, or an NKey seed.",
		Set:      command.Into(&n.Credentials, command.ParsePath),
	}, {
		Name:     "tls-cert",
		Argument: "FILE",
		Help:     "Certificate to show.",
		Set:      command.Into(&n.Certificate, command.ParsePath),
	}, {
		Name:     "tls-key",
		Argument: "FILE",
		Help:     "Key of that certificate.",
		Set:      command.Into(&n.Key, command.ParsePath),
	}, {
		Name:     "tls-ca",
		Argument: "FILE",
		Help:     "Authorities that the other side's certificate must come from.",
		Set:      command.Into(&n.Authority, command.ParsePath),
	}})
}

// solveOptions leaves repeatable runs out, since machines keep no common pace.
func (s *settings) solveOptions(r *command.Run) []command.Option {
	shared := slices.DeleteFunc(command.SolveOptions(r), func(o command.Option) bool { return o.Name == "deterministic" })
	return slices.Concat(shared, s.networkOptions(), command.Under("The job", []command.Option{{
		Name:     "listen",
		Argument: "HOST:PORT",
		Default:  "a free port on loopback",
		Help:     "Address of the embedded server.",
		Set:      command.Into(&s.network.Listen, asIs),
	}, {
		Name:     "store",
		Argument: "FOLDER",
		Default:  "a temporary one",
		Help:     "Where the embedded server keeps the job, for a restart.",
		Set:      command.Into(&s.network.Store, command.ParsePath),
	}, {
		Name:     "job",
		Argument: "NAME",
		Default:  "from the model and the gaps",
		Help:     "Name of the job on the server.",
		Set:      command.Into(&s.plan.Job, parseName),
	}, {
		Name:     "slice",
		Argument: "TIME",
		Default:  "30s",
		Help:     "Longest time that a worker keeps a subproblem.",
		Set:      command.Into(&s.plan.Slice, parseSpan),
	}, {
		Name:     "lease",
		Argument: "TIME",
		Default:  "10s",
		Help:     "Silence after which a worker's subproblem goes to another.",
		Set:      command.Into(&s.plan.Lease, parseSpan),
	}, {
		Name: "coordinate-only",
		Help: "Leave all subproblems to the workers.",
		Set:  command.Into(&s.plan.CoordinateOnly, command.ParseSwitch),
	}}))
}

func (s *settings) workOptions(r *command.Run) []command.Option {
	return slices.Concat(r.Pick("threads time-limit memory-limit basis-memory quiet"), s.networkOptions())
}
