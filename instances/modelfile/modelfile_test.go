package modelfile

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/parabolic/parabolic/instances/internal/filetest"
)

const (
	lpText    = "Maximize\n x + y\nBinary\n x y\nEnd\n"
	mpsText   = "* note\nNAME\nOBJSENSE MAX\nROWS\n N o\nCOLUMNS\n x o 1\n y o 1\nBOUNDS\n BV b x\n BV b y\nENDATA\n"
	nlText    = "g3 1 1 0\n2 0 1\n0 0\n0 0\n0 0 0\n0 0\n2 0 0 0 0\n0 2\n0 0\n0 0 0\nO0 1\nn0\nb\n0 0 1\n0 0 1\nG0 2\n0 1\n1 1\n"
	qplibText = "box\nLBN\nmaximize\n2\n1\n0\n0\n1e20\n0\n0\n0\n0\n0\n"
)

func written(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func encoded(text string, width int, order binary.AppendByteOrder) string {
	var raw []byte
	for _, r := range text {
		if width == 4 {
			raw = order.AppendUint32(raw, uint32(r))
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			raw = order.AppendUint16(raw, unit)
		}
	}
	return string(raw)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for format, clean := range map[string]string{"lp": lpText, "mps": mpsText, "nl": nlText, "qplib": qplibText} {
		variants := map[string]string{
			"clean":             clean,
			"gzip":              filetest.Gzip(t, clean),
			"mark":              "\ufeff" + clean,
			"no final newline":  strings.TrimSpace(clean),
			"UTF-16":            encoded("\ufeff"+clean, 2, binary.LittleEndian),
			"UTF-16BE":          encoded("\ufeff"+clean, 2, binary.BigEndian),
			"unmarked UTF-16":   encoded(clean, 2, binary.LittleEndian),
			"UTF-32":            encoded("\ufeff"+clean, 4, binary.LittleEndian),
			"unmarked UTF-32BE": encoded(clean, 4, binary.BigEndian),
			"packed UTF-16":     filetest.Gzip(t, encoded(clean, 2, binary.BigEndian)),
			"CRLF":              strings.ReplaceAll(clean, "\n", "\r\n"),
			"CR":                strings.ReplaceAll(clean, "\n", "\r"),
			"tabs":              strings.ReplaceAll(clean, " ", "\t"),
			"non-breaking":      strings.ReplaceAll(clean, " ", "\u00a0"),
			"long lines":        strings.Replace(clean, "\n", strings.Repeat(" ", 1<<17)+"\n", 2),
		}
		if format != "nl" {
			variants["lower case"] = strings.ToLower(clean)
			variants["upper case"] = strings.ToUpper(clean)
		}
		for variant, content := range variants {
			for _, name := range []string{"a." + format, strings.ToUpper("a." + format + ".gz"), "a.txt"} {
				p, err := Open(written(t, name, content))
				if err != nil || !p.Maximize || p.Objective.Value([]float64{1, 2}) != 3 || !p.Variables[1].IsBinary() {
					t.Errorf("%s in %s as %s: got %v, %v", format, variant, name, p, err)
				}
			}
		}
	}
}

func TestNamesSurviveUTF16(t *testing.T) {
	p, err := Read(strings.NewReader(encoded("min\n größe[𝔸]\nend", 2, binary.LittleEndian)), "")
	if err != nil || p.Variables[0].Name != "größe[𝔸]" {
		t.Errorf("got %v, %v", p, err)
	}
}

func TestDeclaredCodePages(t *testing.T) {
	for content, want := range map[string]string{
		"\\ENCODING=ISO-8859-1\nmin\n\xa0gr\xf6\xdfe\nend":                           "größe",
		"\\ Made by DOcplex\r\n\\ ENCODING=ISO-8859-1\r\nmin\r\n gr\xf6\xdfe\r\nend": "größe",
		"\\ENCODING=ISO-8859-1\nmin\n größe\nend":                                    "größe",
		"\\ENCODING=windows-1252\nmin\n \x9cuf\x80\x9f\nend":                         "œuf€Ÿ",
		"\\ENCODING=ISO-8859-15\nmin\n \xbduf\xa4\nend":                              "œuf€",
		"* ENCODING=ISO-8859-1\nROWS\n N o\nCOLUMNS\n gr\xf6\xdfe o 1\nENDATA":       "größe",
	} {
		p, err := Read(strings.NewReader(content), "")
		if err != nil || p.Variables[0].Name != want {
			t.Errorf("%q: got %v, %v", content, p, err)
		}
	}
}

func TestFileBeyondTheLimitIsRefusedUnread(t *testing.T) {
	path := written(t, "huge.lp", "min")
	if err := os.Truncate(path, 3<<30); err != nil {
		t.Skip(err)
	}
	if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "limit of 2 GB") {
		t.Errorf("got %v", err)
	}
}

func TestOpenNamesFileAndCause(t *testing.T) {
	wrongSum := []byte(filetest.Gzip(t, lpText))
	wrongSum[len(wrongSum)-5]++
	for _, c := range []struct{ name, content, want string }{
		{"a.txt", "x,y\n1,2\n", "a.txt:1: unknown format"},
		{"G1", "\n", "G1:1: the file is empty"},
		{"a.lp", "", "a.lp:1: the file ends"},
		{"a.qplib", "", "a.qplib:1: the file ends"},
		{"a.lp.gz", filetest.Gzip(t, "min\n x y\nend"), "a.lp.gz:2: expected"},
		{"a.lp", encoded(lpText, 2, binary.LittleEndian)[:21], "a.lp:2: the file is UTF-16 or UTF-32, but is cut off"},
		{"a.lp", "\\ENCODING=KOI8-R\nmin\n \xc1\nend", "save the file as UTF-8"},
		{"a.lp", "min\n x\x00", "a.lp:2: there is a zero byte"},
		{"a.lp.gz", filetest.Gzip(t, strings.Repeat(" ", 50<<20)), "more than 200 times its size"},
		{"a.lp.gz", string(wrongSum), "is damaged or cut off: gzip: invalid checksum"},
	} {
		if p, err := Open(written(t, c.name, c.content)); p != nil || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	if _, err := Open(filepath.Join(t.TempDir(), "absent.lp")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an absent file: got %v", err)
	}
}

func TestOpenRefusesEveryCutOfGzip(t *testing.T) {
	packed := filetest.Gzip(t, lpText)
	for length := range len(packed) {
		if _, err := Open(written(t, "a.lp.gz", packed[:length])); err == nil {
			t.Errorf("the first %d of %d bytes were read as a model", length, len(packed))
		}
	}
}
