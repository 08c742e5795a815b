package packed

import (
	"archive/tar"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/instances/internal/filetest"
)

const line = "x 1\n"

// bzipped is line as the program bzip2 packs it. Go has no writer for the format.
func bzipped(t testing.TB) string {
	raw, err := base64.StdEncoding.DecodeString("QlpoOTFBWSZTWfuLa1YAAAHYgAAQQAAgAABAIAAhmmgzTTK8XckU4UJD7i2tWA==")
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

func load(content string) (*File, error) {
	return Load(strings.NewReader(content), func(name string) bool { return strings.HasSuffix(name, ".lp") })
}

func TestLoadUnpacks(t *testing.T) {
	gzipped := filetest.Gzip(t, line)
	xzipped := filetest.XZ(t, line)
	byFinder := filetest.Zip(t, "d/", "", "d/.DS_Store", "?", "__MACOSX/d/._a.lp", "?", "d/a.lp", line)
	for name, c := range map[string]struct{ content, want string }{
		"plain":                    {line, line},
		"a name like bzip2's mark": {"BZh9 1\n", "BZh9 1\n"},
		"two streams of gzip":      {gzipped + gzipped, line + line},
		"two streams of bzip2":     {bzipped(t) + bzipped(t), line + line},
		"two padded streams of xz": {xzipped + "\x00\x00\x00\x00" + xzipped + "\x00\x00\x00\x00", line + line},
		"nested":                   {filetest.Gzip(t, filetest.Zip(t, "a.xz", xzipped)), line},
		"Finder":                   {byFinder, line},
		"Explorer":                 {filetest.Zip(t, `d\Thumbs.db`, "?", `d\desktop.ini`, "?", `d\G1`, line), line},
		"with notes":               {filetest.Zip(t, "README.txt", "?", "./G1.txt", line, "paper.pdf", "?"), line},
		"with other files":         {filetest.Zip(t, "data.csv", "?", "a.lp", line), line},
	} {
		if f, err := load(c.content); err != nil || f.Content != c.want {
			t.Errorf("%s: got %v, %v", name, f, err)
		}
	}
}

func TestLoadTakesWhatWasZippedFromAPipe(t *testing.T) {
	const unix = 3
	const pipe = 0x10
	archive := patched(patched(filetest.Zip(t, "-", line), systemAt, unix), fileTypeAt, pipe)
	if f, err := load(archive); err != nil || f.Content != line {
		t.Errorf("got %v, %v", f, err)
	}
}

// The offsets of fields in an entry of a zip directory.
const (
	systemAt   = 5
	flagsAt    = 8
	methodAt   = 10
	checksumAt = 16
	fileTypeAt = 41
)

// patched returns a zip archive of one file, with a byte of its entry in the directory replaced.
func patched(archive string, offset int, value byte) string {
	raw := []byte(archive)
	raw[strings.Index(archive, "PK\x01\x02")+offset] = value
	return string(raw)
}

func tarred(t *testing.T, format tar.Format) string {
	var archive strings.Builder
	if err := tar.NewWriter(&archive).WriteHeader(&tar.Header{Name: "a.lp", Format: format}); err != nil {
		t.Fatal(err)
	}
	return archive.String()
}

func TestLoadSaysWhyNot(t *testing.T) {
	single := filetest.Zip(t, "a.lp", line)
	var library []string
	for k := range 12 {
		library = append(library, fmt.Sprint("G", k), line)
	}
	deep := line
	for range mostLayers + 1 {
		deep = filetest.Gzip(t, deep)
	}
	for _, c := range []struct{ content, want string }{
		{filetest.Zip(t), "holds no file"},
		{filetest.Zip(t, "README", "?"), `holds only "README"`},
		{filetest.Zip(t, "a.lp", line, "notes.txt", "?", "d/b.lp", line), `several files, "a.lp", "d/b.lp": unpack`},
		{filetest.Zip(t, library...), `"G9" and 2 more`},
		{filetest.Zip(t, "[Content_Types].xml", "?"), "spreadsheet"},
		{patched(single, flagsAt, 9), `"a.lp" in it is encrypted`},
		{patched(single, methodAt, 9), "method 9"},
		{patched(single, checksumAt, 0), "damaged or cut off: zip: checksum error"},
		{deep, "packed more than 4 times over"},
		{tarred(t, tar.FormatGNU), "it is a tar archive: unpack it first"},
		{filetest.Gzip(t, tarred(t, tar.FormatPAX)), "it is a tar archive"},
		{"\x28\xb5\x2f\xfd\x04", "packed with zstd"},
		{"7z\xbc\xaf\x27\x1c\x00", "a 7z archive"},
	} {
		if _, err := load(c.content); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestLayersShareOneLimit(t *testing.T) {
	megabyte := filetest.Gzip(t, strings.Repeat(" ", 1<<20))
	if _, err := load(filetest.Zip(t, "a.gz", strings.Repeat(megabyte, 34))); !errors.Is(err, errExpansion) {
		t.Errorf("got %v", err)
	}
}

// samples pairs each packing with what it holds.
func samples(t testing.TB) map[string]string {
	long := strings.Repeat(line, 10)
	return map[string]string{
		filetest.Gzip(t, long):        long,
		filetest.XZ(t, long):          long,
		filetest.Zip(t, "a.lp", long): long,
		bzipped(t):                    line,
	}
}

func TestDamageIsNeverSilent(t *testing.T) {
	const longestMark = 10 // without all of its mark, a file is not packed, and goes to a reader as it is
	for whole, want := range samples(t) {
		for at := longestMark; at < len(whole); at++ {
			if f, err := load(whole[:at]); err == nil {
				t.Errorf("%.4q cut at %d of %d bytes gives %q", whole, at, len(whole), f.Content)
			}
			flipped := []byte(whole)
			flipped[at] ^= 4
			if f, err := load(string(flipped)); err == nil && f.Content != want {
				t.Errorf("%.4q with byte %d changed gives %q", whole, at, f.Content)
			}
		}
	}
}

func FuzzLoad(f *testing.F) {
	for content := range samples(f) {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		file, err := load(content)
		if err != nil {
			return
		}
		if again, err := load(file.Content); err != nil || again.Content != file.Content {
			t.Errorf("%q is still packed: %v", file.Content, err)
		}
	})
}
