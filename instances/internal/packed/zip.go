package packed

import (
	"archive/zip"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"
)

// zipStart matches the mark of a first file, of an empty archive's end, or of an archive in parts.
var zipStart = regexp.MustCompile(`^PK(\x03\x04|\x05\x06|\x07\x08)`)

// clutter matches the paths that file managers add to an archive, and hidden files.
var clutter = regexp.MustCompile(`(?i)(^|/)(__MACOSX/|\.[^./]|(Thumbs\.db|desktop\.ini)$)`)

// companion matches the paths of files that come with a model or a solution: notes, and AMPL's lists of names.
var companion = regexp.MustCompile(`(?i)(^|/)(readme|licen[cs]e|copying|notice)[^/]*$|\.(md|pdf|log|row|col)$`)

// encrypted is the bit of a zip file's flags that says so.
const encrypted = 1

// mostListed keeps the message about a whole library of models short.
const mostListed = 10

// A member is a file in a zip archive.
type member struct {
	path string
	file *zip.File
}

// isContent reports whether m may be a model or a solution.
func (m member) isContent() bool { return !companion.MatchString(m.path) }

// where returns the members that meet a condition.
func where(members []member, meets func(member) bool) []member {
	return slices.DeleteFunc(slices.Clone(members), func(m member) bool { return !meets(m) })
}

// unzip replaces the content, which is a zip archive, by that of the file that it is meant to deliver.
func (f *File) unzip(wanted func(name string) bool) error {
	members, err := membersOf(f.Content)
	if err != nil {
		return err
	}
	chosen, err := choose(members, wanted)
	if err != nil {
		return err
	}
	f.LeftOut = pathsOf(where(members, func(m member) bool { return m != chosen && m.isContent() }))
	f.Member = chosen.path
	f.archive = members
	f.Content, err = f.extract(chosen)
	return err
}

func membersOf(content string) ([]member, error) {
	archive, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no path is written to
		return nil, damaged(err)
	}
	var members []member
	for _, file := range archive.File {
		name := strings.ReplaceAll(file.Name, `\`, "/") // as some programs for Windows write it
		if name == "[Content_Types].xml" {
			return nil, errors.New("it is a spreadsheet or another Office document")
		}
		// What was zipped from a pipe has a pipe's mode, so a file need not be regular.
		isFile := file.Mode()&(fs.ModeDir|fs.ModeSymlink) == 0 && !strings.HasSuffix(name, "/")
		if isFile && !clutter.MatchString(name) {
			members = append(members, member{name, file})
		}
	}
	return members, nil
}

func choose(members []member, wanted func(name string) bool) (member, error) {
	candidates := where(members, func(m member) bool { return wanted(m.path) })
	if len(candidates) == 0 {
		candidates = where(members, member.isContent)
	}
	switch {
	case len(candidates) == 1:
		return candidates[0], nil
	case len(candidates) > 1:
		return member{}, fmt.Errorf("it is a zip archive of several files, %s: unpack it and pick one", List(pathsOf(candidates)))
	case len(members) > 0:
		return member{}, fmt.Errorf("it is a zip archive that holds only %s", List(pathsOf(members)))
	}
	return member{}, errors.New("it is a zip archive that holds no file")
}

func (f *File) extract(m member) (string, error) {
	if m.file.Flags&encrypted != 0 {
		return "", fmt.Errorf("%q in it is encrypted: unpack it first, with its password", m.path)
	}
	unpacker, err := m.file.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return "", fmt.Errorf("%q in it is packed by zip's method %d, and not by Deflate: unpack it first", m.path, m.file.Method)
	}
	if err == nil {
		defer unpacker.Close()
	}
	return f.unpack(unpacker, err)
}

// Sibling returns another file of the zip archive, by its path. The error for none is [fs.ErrNotExist].
func (f *File) Sibling(name string) (string, error) {
	k := slices.IndexFunc(f.archive, func(m member) bool { return m.path == name })
	if k < 0 {
		return "", fs.ErrNotExist
	}
	return f.extract(f.archive[k])
}

func pathsOf(members []member) (paths []string) {
	for _, m := range members {
		paths = append(paths, m.path)
	}
	return paths
}

// List quotes the first few of some paths, for a message.
func List(paths []string) string {
	var quoted []string
	for _, name := range paths[:min(len(paths), mostListed)] {
		quoted = append(quoted, fmt.Sprintf("%.200q", name))
	}
	list := strings.Join(quoted, ", ")
	if len(paths) > mostListed {
		list += fmt.Sprintf(" and %d more", len(paths)-mostListed)
	}
	return list
}
