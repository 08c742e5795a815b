package bnb

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/parabolic/parabolic/bnb/internal/branching"
)

var registry = struct {
	sync.Mutex
	rules map[string]Brancher
}{rules: map[string]Brancher{
	branching.Auto.String():         &builtIn{Strategy: branching.Auto},
	branching.MostViolated.String(): &builtIn{Strategy: branching.MostViolated},
	branching.Pseudocost.String():   &builtIn{Strategy: branching.Pseudocost},
	branching.Reliability.String():  &builtIn{Strategy: branching.Reliability},
}}

// RegisterBrancher makes a rule available by name, to [BrancherNamed] and so to the
// command's -branch flag. A name can be taken once.
func RegisterBrancher(name string, rule Brancher) error {
	if name == "" || rule == nil {
		return errors.New("registering a branching rule needs a name and a rule")
	}
	registry.Lock()
	defer registry.Unlock()
	if _, taken := registry.rules[name]; taken {
		return fmt.Errorf("a branching rule named %q is registered already", name)
	}
	registry.rules[name] = rule
	return nil
}

// BrancherNamed returns a built-in or registered rule.
func BrancherNamed(name string) (Brancher, error) {
	registry.Lock()
	rule, found := registry.rules[name]
	registry.Unlock()
	if !found {
		return nil, fmt.Errorf("no branching rule is named %q: want one of %s", name, strings.Join(BrancherNames(), ", "))
	}
	return rule, nil
}

// BrancherNames lists the built-in and registered rules in alphabetical order.
func BrancherNames() []string {
	registry.Lock()
	defer registry.Unlock()
	return slices.Sorted(maps.Keys(registry.rules))
}
