package command

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A synonym is what other solvers call one of the flags.
type synonym struct {
	// flag is empty for an option that asks for what is done anyway.
	flag string
	// names has spaces between them.
	names string
	// note says how the value is read.
	note string
	// convert, if not nil, turns the value into the flag's.
	convert func(value string) (string, error)
}

// synonyms lists the options of AMPL's drivers, BARON, CBC, Couenne, CPLEX, Gurobi, HiGHS, Ipopt and SCIP
// that an AMPL call may use. It feeds that call, bnb -=, the hint for an unknown flag and docs/modelling.md.
var synonyms = []synonym{{
	flag:    "time-limit",
	names:   "timelim lim:time limits/time maxtime seconds sec max_wall_time max_cpu_time bonmin.time_limit",
	note:    "Seconds on the clock, not of CPU time. -1 or 1e20 is no limit.",
	convert: limit("", "inf"),
}, {
	flag:    "node-limit",
	names:   "nodelim lim:nodes limits/nodes limits/totalnodes maxNodes mip_max_nodes mip_limits_nodes bonmin.node_limit",
	note:    "-1 or 1e20 is no limit.",
	convert: limit("", "1e18"),
}, {
	flag:    "memory-limit",
	names:   "limits/memory lim:memory",
	note:    "In MB. -1 or 1e20 is no limit.",
	convert: limit("MB", "1000TB"),
}, {
	flag: "gap",
	names: "mipgap mip:gap lim:gap limits/gap epsr mip_rel_gap ratioGap ratio mip_tolerances_mipgap " +
		"allowable_fraction_gap bonmin.allowable_fraction_gap",
	note: "A share of the point's objective, not of the bound.",
}, {
	flag: "abs-gap",
	names: "MIPGapAbs absmipgap mip:gapabs lim:absgap limits/absgap epsa mip_abs_gap mip_tolerances_absmipgap " +
		"allowableGap bonmin.allowable_gap",
}, {
	flag: "feasibility-tolerance",
	names: "feastol alg:feastol num:feastol numerics/feastol FeasibilityTol primal_feasibility_tolerance " +
		"mip_feasibility_tolerance feas_tolerance",
	note: "A share of the variables' sizes, not an absolute amount.",
}, {
	flag:    "quiet",
	names:   "outlev tech:outlev OutputFlag LogToConsole display/verblevel print_level PrLevel logLevel",
	note:    "0 or false is quiet, and any higher level or true prints the log.",
	convert: quietAtLevel,
}, {
	flag:  "threads",
	names: "tech:threads",
}, {
	flag:  "seed",
	names: "tech:seed random_seed randomization/randomseedshift",
}, {
	flag:  "objno",
	names: "obj:no",
}, {
	names:   "NonConvex qp:nonconvex",
	note:    "Only 2 or -1: nonconvex models are always solved.",
	convert: only("2", "-1"),
}, {
	names:   "optimalitytarget",
	note:    "Only 3: the optimum is always global.",
	convert: only("3"),
}, {
	names: "wantsol tech:wantsol",
	note:  "An AMPL call always writes the .sol file.",
}}

// inexactSynonyms maps names to the flag with their purpose. They are not accepted, since their unit or effect
// is another, or differs among solvers: MemLimit is in GB to Gurobi, and in MB to its AMPL driver's manual.
var inexactSynonyms = map[string]string{
	"memlimit":      "memory-limit",
	"softmemlimit":  "memory-limit",
	"lim:mem":       "memory-limit",
	"lim:softmem":   "memory-limit",
	"iisfind":       "explain",
	"poolsolutions": "solutions",
	"numsol":        "solutions",
	"resultfile":    "o",
	"output":        "o",
	"out":           "o",
}

func synonymNamed(name string) (synonym, bool) {
	return find(synonyms, func(s synonym) bool { return slices.Contains(strings.Fields(folded(s.names)), folded(name)) })
}

// counterpartOf returns the flag that does the job of another solver's option, or "".
func counterpartOf(name string) string {
	if s, found := synonymNamed(name); found {
		return s.flag
	}
	return inexactSynonyms[folded(name)]
}

// asOption returns the option that sets the synonym's flag, which is one of the given options.
func (s synonym) asOption(options []Option) Option {
	own, hasFlag := optionNamed(options, s.flag)
	set := func(value string) (err error) {
		if s.convert != nil {
			value, err = s.convert(value)
		}
		if err != nil || !hasFlag {
			return err
		}
		return own.Set(value)
	}
	return Option{Name: s.flag, Argument: "VALUE", Set: set}
}

// noLimit is the size from which a limit is none. It is below the largest int64, which some solvers use for that.
const noLimit = 1e18

// limit returns the conversion of a limit in a unit. Where there is to be no limit, it gives one that is never reached.
func limit(unit, neverReached string) func(string) (string, error) {
	return func(value string) (string, error) {
		amount, err := strconv.ParseFloat(value, 64)
		isNumber := err == nil
		switch {
		case isNumber && (amount == -1 || amount >= noLimit):
			return neverReached, nil
		case isNumber:
			return value + unit, nil
		}
		return value, nil // it may have a unit of its own, and the flag refuses all else
	}
}

func quietAtLevel(value string) (string, error) {
	if level, err := strconv.ParseUint(value, 10, 64); err == nil {
		return strconv.FormatBool(level == 0), nil
	}
	if logs, err := strconv.ParseBool(value); err == nil {
		return strconv.FormatBool(!logs), nil
	}
	return "", errors.New("want 0 for no log, or a higher level")
}

// only returns the conversion of an option whose other values ask for something that the solver cannot do.
func only(values ...string) func(string) (string, error) {
	return func(value string) (string, error) {
		if !slices.Contains(values, value) {
			return "", fmt.Errorf("want %s, since a nonconvex model is always solved, and to its global optimum",
				inWords(values, "or"))
		}
		return value, nil
	}
}
