package text

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"unicode"
	"unicode/utf8"
)

// CheckName returns an error for a name that could not be printed faithfully.
func CheckName(name string) error {
	if !utf8.ValidString(name) {
		return fmt.Errorf("%.40q is not valid UTF-8: save the file as UTF-8", name)
	}
	return nil
}

// BreaksField reports whether a character cannot be part of a field that white space ends.
func BreaksField(r rune) bool {
	return unicode.IsSpace(r) || !unicode.IsPrint(r) || r == unicode.ReplacementChar
}

// ReadNames returns the names in a file that has one on each line, as AMPL's .col and .row files do.
// Such a file is optional, so that [fs.ErrNotExist] from load is no error. The label starts any other.
func ReadNames(label string, load func() (string, error)) (names []string, exists bool, err error) {
	content, err := load()
	if errors.Is(err, fs.ErrNotExist) {
		return nil, false, nil
	}
	if err == nil {
		content, err = Decode(content)
	}
	if err != nil {
		return nil, false, fmt.Errorf("%s: %s", label, err.Error()) // not wrapped, since its line is not the model's
	}
	for line := range strings.Lines(content) {
		if name := strings.TrimSpace(line); name != "" {
			names = append(names, strings.ToValidUTF8(name, "?"))
		}
	}
	return names, true, nil
}
