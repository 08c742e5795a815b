package mps

import (
	"errors"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/instances/internal/files"
	"github.com/parabolic/parabolic/instances/internal/text"
)

// startSets starts the section SOS. A set starts with "S1 name" or "S1 SOS name priority". A member is
// "column weight" or "column:weight", perhaps after the set's name.
func (r *reader) startSets() {
	var name string
	var order int
	var members []files.Member
	r.finish = func() error {
		if order == 0 {
			return nil
		}
		set, err := files.OrderedSet(name, order, members)
		r.Sets = append(r.Sets, set)
		return err
	}
	r.record = func(fields []string) error {
		next := map[string]int{"S1": 1, "S2": 2}[strings.ToUpper(fields[0])]
		member, err := r.readMember(fields, name)
		switch {
		case err == nil && order > 0:
			members = append(members, member)
			return nil
		case next == 0 && order == 0:
			return errors.New("expected S1 or S2, and the name of a set")
		case next == 0:
			return err
		}
		if len(fields) > 2 && strings.EqualFold(fields[1], "SOS") {
			fields = fields[1:]
		}
		err = r.finish()
		name = ""
		if len(fields) > 1 {
			name = strings.ToValidUTF8(strings.Clone(fields[1]), "?")
		}
		order = next
		members = nil
		return err
	}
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
	if member.Var, err = r.columnNamed(fields[0]); err == nil {
		member.Weight, err = text.Finite(fields[1])
	}
	return member, err
}
