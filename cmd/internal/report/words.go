package report

import (
	"fmt"

	"github.com/parabolic/parabolic/bnb"
)

// IsCounted reports whether statistics have the counts of the rule and of the techniques. Those of a search
// that was not waited for do not, and their zeros mean nothing.
func IsCounted(stats bnb.Statistics) bool {
	return stats.Branching.Calls > 0 || stats.Branching.NeverAsked != ""
}

// WasUsed reports whether a technique has done anything.
func WasUsed(t bnb.TechniqueStatistics) bool { return t.Calls > 0 || t.Work > 0 || t.Gains > 0 }

// RuleUse says what the branching rule has done, in words that may follow its name.
func RuleUse(stats bnb.Statistics) string {
	switch rule := stats.Branching; {
	case !IsCounted(stats):
		return "not counted: the run ended before the search had reported its calls"
	case rule.Calls == 0:
		return "never asked: " + rule.NeverAsked
	case rule.Calls == 1:
		return fmt.Sprintf("asked once, for %.3f s", rule.Time.Seconds())
	default:
		return fmt.Sprintf("asked %d times, for %.3f s in all", rule.Calls, rule.Time.Seconds())
	}
}

// Short writes a count in at most five characters: in full below 10000, and otherwise as 12.3k, 456M or 7.89G.
func Short(count int64) string {
	if count < 10000 {
		return fmt.Sprint(count)
	}
	const prefixes = "kMGTPE"
	value := float64(count) / 1000
	k := 0
	for ; value >= 999.5; k++ { // from there on, three digits would make it 1000
		value /= 1000
	}
	return fmt.Sprintf("%.3g%c", value, prefixes[k])
}
