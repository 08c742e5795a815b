package modelfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	lpText    = "Maximize\n x + y\nBinary\n x y\nEnd\n"
	qplibText = "box\nLBN\nmaximize\n2\n1\n0\n0\n1e20\n0\n0\n0\n0\n0\n"
)

func gzipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte(text)); errors.Join(err, w.Close()) != nil {
		t.Fatal("cannot compress")
	}
	return packed.String()
}

func written(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOpen(t *testing.T) {
	for name, content := range map[string]string{
		"a.lp": lpText, "a.qplib": qplibText, "A.LP.GZ": gzipped(t, lpText), "a.qplib.gz": gzipped(t, qplibText),
		"packed.lp": gzipped(t, lpText), "plain.lp.gz": lpText,
	} {
		p, err := Open(written(t, name, content))
		if err != nil || !p.Maximize || p.Objective.Value([]float64{1, 2}) != 3 || !p.Variables[1].IsBinary() {
			t.Errorf("%s: got %v, %v", name, p, err)
		}
	}
}

func TestOpenNamesFileAndCause(t *testing.T) {
	utf16 := "\xff\xfe" + strings.Join(strings.Split(lpText, ""), "\x00") + "\x00"
	wrongSum := []byte(gzipped(t, lpText))
	wrongSum[len(wrongSum)-5]++
	for _, c := range []struct{ name, content, want string }{
		{"a.mps", "NAME", "a.mps: unknown format"},
		{"a.lp", "", "a.lp:1: the file ends"},
		{"a.qplib", "", "a.qplib:1: the file ends"},
		{"a.lp.gz", gzipped(t, "min\n x y\nend"), "a.lp.gz:2: expected"},
		{"a.lp", utf16, "a.lp:1: the file is UTF-16"},
		{"a.lp.gz", gzipped(t, utf16), "a.lp.gz:1: the file is UTF-16"},
		{"a.lp.gz", string(wrongSum), "is damaged: gzip: invalid checksum"},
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
	packed := gzipped(t, lpText)
	for length := range len(packed) {
		if _, err := Open(written(t, "a.lp.gz", packed[:length])); err == nil {
			t.Errorf("the first %d of %d bytes were read as a model", length, len(packed))
		}
	}
}
