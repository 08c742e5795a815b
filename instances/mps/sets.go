package mps

import (
	"errors"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// A pendingSet is an ordered set whose members are still being read. Its order is 0 before the first set.
type pendingSet struct {
	name    string
	order   int
	members []files.Member
}

// setOrders has the types of sets.
var setOrders = map[string]int{"S1": 1, "S2": 2}

// startSets starts the section SOS.
func (r *reader) startSets() {
	set := new(pendingSet)
	r.section = section{
		record: func(fields []string) error { return r.readSetLine(set, fields) },
		finish: func() error { return r.addSet(*set) },
	}
}

// readSetLine reads a member of the set, or the start of the next. A set starts with "S1 name" or
// "S1 SOS name priority". A member is "column weight" or "column:weight", perhaps after the set's name.
func (r *reader) readSetLine(set *pendingSet, fields []string) error {
	order := setOrders[strings.ToUpper(fields[0])]
	member, err := r.readMember(fields, set.name)
	switch {
	case err == nil && set.order > 0:
		set.members = append(set.members, member)
		return nil
	case order == 0 && set.order == 0:
		return errors.New("expected S1 or S2, and the name of a set")
	case order == 0:
		return err
	}
	finished := *set
	*set = pendingSet{order: order}
	if len(fields) > 2 && strings.EqualFold(fields[1], "SOS") {
		fields = fields[1:]
	}
	if len(fields) > 1 {
		set.name = strings.ToValidUTF8(strings.Clone(fields[1]), "?")
	}
	return r.addSet(finished)
}

func (r *reader) addSet(set pendingSet) error {
	if set.order == 0 {
		return nil
	}
	return files.AddSet(&r.problem, set.name, set.order, set.members)
}

func (r *reader) readMember(fields []string, set string) (member files.Member, err error) {
	last := len(fields) - 1
	if at := strings.LastIndexByte(fields[last], ':'); at > 0 {
		fields = append(slices.Clone(fields[:last]), fields[last][:at], fields[last][at+1:])
	}
	if len(fields) == 3 && fields[0] == set {
		fields = fields[1:]
	}
	if len(fields) != 2 {
		return member, errors.New("expected a column and its weight")
	}
	if member.Var, err = lookUp(&r.columnAt, "column", fields[0]); err == nil {
		member.Weight, err = text.Finite(fields[1])
	}
	return member, err
}
