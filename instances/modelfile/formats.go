package modelfile

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/internal/foreign"
	"github.com/parabolic/parabolic/instances/internal/packed"
	"github.com/parabolic/parabolic/instances/internal/text"
	"github.com/parabolic/parabolic/instances/lp"
	"github.com/parabolic/parabolic/instances/mps"
	"github.com/parabolic/parabolic/instances/qplib"
	"github.com/parabolic/parabolic/instances/rudy"
)

// A format is a kind of file that can be read.
type format struct {
	name string
	// extensions are those of the files that are taken to be in the format, in lower case.
	extensions []string
	// signature is a regular expression that matches how such a file starts, after its comments.
	signature string
	read      func(source) (model, error)
}

const nlSignature = `^[gb][ \t\d.e-]*(#.*)?\r?\n\s*\d+\s+\d+\s+\d`

// formats has every format. Their signatures are tried in this order, in which a sure one comes before a vague one.
var formats = []format{
	{
		name:       "nl",
		extensions: []string{".nl"},
		signature:  nlSignature,
		read:       source.readNL,
	},
	{
		name:       "qplib",
		extensions: []string{".qplib"},
		signature:  `(?i)^(\s*[#!%].*\n)*\s*\S.*\n(\s*([#!%]|CUTEst\s).*\n)*\s*[LDCQ][CBMIG][NBLDCQ]\s`,
		read:       fromText(qplib.Read),
	},
	{
		name:       "mps",
		extensions: []string{".mps", ".qps"},
		signature:  `(?i)^(\s*\*.*\n)*\s*(NAME|ROWS|OBJSENSE?|OBJNAME)\s`,
		read:       fromText(mps.Read),
	},
	{
		name:       "lp",
		extensions: []string{".lp"},
		signature:  `(?i)^\s*(\\|(min|max)(imi[sz]e|imum)?[\s:])`,
		read:       fromText(lp.Read),
	},
	{
		name:      "rudy",
		signature: `^(\s*[#%].*\n)*\s*\d+[ \t]+\d+[ \t\r]*(#.*)?\n(\s*[#%].*\n)*\s*\d+[ \t]+\d+[ \t]+\S`,
		read:      fromText(rudy.Read),
	},
}

// fromText adapts the reader of a format that needs nothing but its text.
func fromText(read func(io.Reader) (*instances.Problem, error)) func(source) (model, error) {
	return func(s source) (model, error) {
		if s.objno >= 0 {
			return model{}, errors.New("objno applies only to .nl files")
		}
		p, err := read(text.Of(s.file.Content))
		return model{problem: p}, err
	}
}

// Formats returns the names of the formats that [ReadAs] takes.
func Formats() []string {
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	return slices.Sorted(slices.Values(names))
}

// FormatOf returns the format that a file's name stands for: "lp", "mps", "nl", "qplib", or "" for none.
// The name may go on with .gz, .bz2, .xz or .zip. No name stands for the rudy format.
func FormatOf(name string) string {
	return firstFormat(func(f format) bool { return slices.Contains(f.extensions, packed.Extension(name)) }).name
}

func formatNamed(name string) format {
	return firstFormat(func(f format) bool { return f.name == name })
}

// firstFormat returns the first format that meets a condition, or one without a name.
func firstFormat(meets func(format) bool) format {
	if k := slices.IndexFunc(formats, meets); k >= 0 {
		return formats[k]
	}
	return format{}
}

// signatureBytes is how far into a file its comments may reach, for its start to be recognised.
const signatureBytes = 1 << 20

// formatIn returns the format that a text starts as, or "". The error is for content that is no text.
func formatIn(content string) (string, error) {
	// The header of a binary .nl file is text, and the rest need not decode.
	if startsWith(content, nlSignature) {
		return "nl", nil
	}
	decoded, err := text.Decode(content)
	if err != nil {
		return "", err
	}
	return firstFormat(func(f format) bool { return startsWith(decoded, f.signature) }).name, nil
}

func startsWith(content, signature string) bool {
	return regexp.MustCompile(signature).MatchString(content[:min(len(content), signatureBytes)])
}

// detectFormat goes by the content of a file whose name stands for no format.
func (s source) detectFormat() (string, error) {
	name, err := formatIn(s.file.Content)
	switch {
	case err != nil:
		return "", err
	case strings.TrimSpace(s.file.Content) == "":
		return "", faultOfFile("the file is empty")
	case name == "":
		return "", faultOfFile("unknown format: it does not start as an LP, MPS, .nl, QPLIB or rudy file does")
	case name == "rudy" && foreign.NamesQUBO(s.extension()):
		// A matrix whose diagonal happens to be zero cannot be told from a graph by its content.
		return "", faultOfFile("by its name, this is the matrix of a QUBO, which is not supported: " +
			"write its objective in the LP format, or ask for the format rudy if it is a graph")
	}
	return name, nil
}

// explain replaces the error of a file that could not be read as the format tried, if the file is
// plainly something else. It never sees a file that can be read, so it cannot refuse one.
func (s source) explain(err error, tried string) error {
	place, inText := errors.AsType[*instances.FileError](err)
	if !inText {
		return err
	}
	own, _ := formatIn(s.file.Content) // what is no text has no format
	if cause := foreign.Model(s.file.Content, s.extension(), own); cause != "" {
		return faultOfFile(cause)
	}
	if tried != "" && own != "" && own != tried {
		place.Cause += fmt.Sprintf(" (the file is read in the format %s, but starts like one in the format %s)", tried, own)
	}
	return place
}

// faultOfFile returns an error that is about no line in particular.
func faultOfFile(cause string) error { return &instances.FileError{Line: 1, Cause: cause} }
