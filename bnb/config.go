package bnb

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/parabolic/parabolic/bnb/internal/checkpoint"
	"github.com/parabolic/parabolic/bnb/internal/model"
	"github.com/parabolic/parabolic/bnb/internal/search"
	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/internal/technique"
	"github.com/parabolic/parabolic/relax"
)

// maxThreads is far above any machine's cores, and keeps a mistyped count from exhausting memory.
const maxThreads = 4096

// withDefaults replaces zero fields by what they stand for, and rejects impossible ones.
func (o Options) withDefaults() (Options, error) {
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	o.Gap = cmp.Or(o.Gap, DefaultGap)
	o.AbsGap = cmp.Or(o.AbsGap, DefaultAbsGap)
	o.FeasibilityTolerance = cmp.Or(o.FeasibilityTolerance, instances.FeasibilityTolerance)
	o.Bounds = cmp.Or(o.Bounds, AutoBounds)
	o.BasisMemory = cmp.Or(o.BasisMemory, DefaultBasisMemory)
	if o.MemoryLimit > 0 {
		o.BasisMemory = min(o.BasisMemory, max(1, o.MemoryLimit/4))
	}
	o.CheckpointInterval = cmp.Or(o.CheckpointInterval, time.Minute)
	o.Solutions = cmp.Or(o.Solutions, 1)
	switch {
	case o.Threads < 0 || o.Threads > maxThreads:
		return o, fmt.Errorf("option Threads is %d: want 0 to %d", o.Threads, maxThreads)
	case o.TimeLimit < 0:
		return o, fmt.Errorf("option TimeLimit is negative: %v", o.TimeLimit)
	case o.NodeLimit < 0:
		return o, fmt.Errorf("option NodeLimit is negative: %d", o.NodeLimit)
	case o.Solutions < 0:
		return o, fmt.Errorf("option Solutions is negative: %d", o.Solutions)
	case o.MemoryLimit < 0:
		return o, fmt.Errorf("option MemoryLimit is negative: %d", o.MemoryLimit)
	case o.CheckpointInterval < 0:
		return o, fmt.Errorf("option CheckpointInterval is negative: %v", o.CheckpointInterval)
	case o.BasisMemory < 0:
		return o, fmt.Errorf("option BasisMemory is negative: %d", o.BasisMemory)
	case !(o.Gap > 0 && o.Gap < 1):
		return o, fmt.Errorf("option Gap is %g: want at least 0 and less than 1", o.Gap)
	case !(o.AbsGap > 0) || math.IsInf(o.AbsGap, 1):
		return o, fmt.Errorf("option AbsGap is %g: want a finite number of at least 0", o.AbsGap)
	case !(o.FeasibilityTolerance >= 1e-12 && o.FeasibilityTolerance <= 0.01):
		return o, fmt.Errorf("option FeasibilityTolerance is %g: want 1e-12 to 0.01", o.FeasibilityTolerance)
	case !slices.Contains(AllBounds(), o.Bounds):
		return o, fmt.Errorf("option Bounds is %q: want one of %v", o.Bounds, AllBounds())
	}
	return o, nil
}

// tolerance returns that by which points are judged.
func (o Options) tolerance() instances.Tolerance {
	if o.Resume != nil {
		return o.Resume.Tolerance()
	}
	return instances.Tolerance{Share: o.FeasibilityTolerance}
}

func checkStart(problem *instances.Problem, start []float64) error {
	if start != nil && len(start) != len(problem.Variables) {
		return fmt.Errorf("option Start has %d values for %d variables", len(start), len(problem.Variables))
	}
	if j := slices.IndexFunc(start, func(value float64) bool { return math.IsInf(value, 0) }); j >= 0 {
		return fmt.Errorf("option Start has an infinite value for variable %d, %q", j, problem.Variables[j].Name)
	}
	return nil
}

func checkPriorities(problem *instances.Problem, priorities []float64) error {
	if priorities != nil && len(priorities) != len(problem.Variables) {
		return fmt.Errorf("option Priorities has %d values for %d variables", len(priorities), len(problem.Variables))
	}
	if j := slices.IndexFunc(priorities, math.IsNaN); j >= 0 {
		return fmt.Errorf("option Priorities has NaN for variable %d, %q", j, problem.Variables[j].Name)
	}
	return nil
}

// off returns the techniques that are switched off.
func (o Options) off() (technique.Set, error) {
	off, err := technique.Parse(o.Off)
	switch {
	case err != nil:
		return 0, fmt.Errorf("option Off: %w", err)
	case off.Has(technique.Induced) && o.Bounds != AutoBounds && o.Bounds != StandardBounds:
		return 0, fmt.Errorf("option Bounds is %q, which needs an SDP, but option Off has switched SDPs off", o.Bounds)
	}
	return off, nil
}

func (o Options) gap() model.Gap { return model.Gap{Relative: o.Gap, Absolute: o.AbsGap} }

// config returns the search's form of options that have their defaults, if they fit the problem.
func (o Options) config(problem *instances.Problem) (search.Config, error) {
	off, err := o.off()
	if err != nil {
		return search.Config{}, err
	}
	c := search.Config{
		Threads:            o.Threads,
		Deterministic:      o.Deterministic,
		Seed:               o.Seed,
		Gap:                o.gap(),
		Solutions:          o.Solutions,
		NodeLimit:          o.NodeLimit,
		MemoryLimit:        o.MemoryLimit,
		Bounds:             relax.Policy(o.Bounds),
		NoSweeps:           o.NoSweeps,
		BasisMemory:        o.BasisMemory,
		Off:                off,
		Priorities:         o.Priorities,
		Start:              o.Start,
		Offers:             o.Offers,
		CheckpointInterval: o.CheckpointInterval,
	}
	if rule, isBuiltIn := o.Brancher.(*builtIn); isBuiltIn {
		c.Strategy = rule.Strategy
	} else if o.Brancher != nil {
		c.UserRules = userRules(o.Brancher)
	}
	if o.OnProgress != nil {
		c.OnProgress = func(p search.Progress) { o.OnProgress(Progress(p)) }
	}
	if o.OnIncumbent != nil {
		c.OnIncumbent = func(found search.Incumbent) { o.OnIncumbent(incumbentOf(found)) }
	}
	if o.OnCheckpoint != nil {
		c.OnCheckpoint = func(state *checkpoint.State) { o.OnCheckpoint(&Checkpoint{state}) }
	}
	if o.Resume != nil {
		c.Resume = o.Resume.state
		if c.Resume == nil {
			return c, errEmptyCheckpoint
		}
	}
	return c, cmp.Or(checkStart(problem, o.Start), checkPriorities(problem, o.Priorities))
}
