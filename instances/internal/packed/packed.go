// Package packed takes a file out of gzip, bzip2, xz and zip. Content tells them apart, whatever the name says.
package packed

import (
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ulikunitz/xz"

	"github.com/parabolic/parabolic/instances/internal/text"
)

const (
	// freeBytes is what any file may unpack to, however small it is. That much memory does no harm.
	freeBytes = 32 << 20
	// mostExpansion is how many times its size a file may unpack to beyond that. Gzipped models reach about 30.
	mostExpansion = 200
)

// mostLayers is more than people pack a file by mistake, and stops an archive that holds itself.
const mostLayers = 4

var errExpansion = fmt.Errorf("it unpacks to more than %d times its size, which is the limit: unpack it first", mostExpansion)

// A File is the content of a stream, unpacked in full and with its checksums verified.
type File struct {
	Content string
	// Member is its path in a zip archive, and is empty if it did not come from one.
	Member string
	// LeftOut has the other files of that archive, apart from notes and the like.
	LeftOut []string

	// archive has all files of that archive.
	archive []member
	// limit is the most bytes that any layer may unpack to.
	limit int64
}

// TrimEnding returns a name without an ending that stands for packing, such as .gz.
func TrimEnding(name string) string {
	ending := filepath.Ext(name)
	if slices.Contains([]string{".gz", ".bz2", ".xz", ".zip"}, strings.ToLower(ending)) {
		return strings.TrimSuffix(name, ending)
	}
	return name
}

// Extension returns the extension that a file has once it is unpacked, in lower case.
func Extension(name string) string { return strings.ToLower(filepath.Ext(TrimEnding(name))) }

// Load reads a stream to its end, and unpacks it if it is packed. Of the files in a zip archive, it
// takes the one whose name is wanted, or else the only one that is no note.
func Load(r io.Reader, wanted func(name string) bool) (*File, error) {
	content, err := text.Load(r)
	if err != nil {
		return nil, err
	}
	f := &File{Content: content, limit: freeBytes + mostExpansion*int64(len(content))}
	for range mostLayers + 1 {
		switch {
		case strings.HasPrefix(f.Content, "\x1f\x8b"):
			f.Content, err = f.unpack(gzip.NewReader(strings.NewReader(f.Content)))
		case bzip2Start.MatchString(f.Content):
			f.Content, err = f.unpack(bzip2.NewReader(strings.NewReader(f.Content)), nil)
		case strings.HasPrefix(f.Content, "\xfd7zXZ"):
			f.Content, err = f.unpack(openXZ(f.Content))
		case zipStart.MatchString(f.Content):
			err = f.unzip(wanted)
		default:
			return f, refuseOtherPacking(f.Content)
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("it is packed more than %d times over: unpack it first", mostLayers)
}

// bzip2Start includes the mark of the first block, or of an empty stream's end, since "BZh9" alone could be a name.
var bzip2Start = regexp.MustCompile(`^BZh[1-9](1AY&SY|\x17rE8P)`)

// unpack reads all that an unpacker gives. The error is that of opening it.
func (f *File) unpack(unpacker io.Reader, err error) (string, error) {
	if err != nil {
		return "", damaged(err)
	}
	content, err := text.Load(io.LimitReader(unpacker, f.limit+1))
	switch {
	case errors.Is(err, text.ErrTooLarge):
		return "", err
	case err != nil:
		return "", damaged(err)
	case int64(len(content)) > f.limit:
		return "", errExpansion
	}
	return content, nil
}

func damaged(cause error) error { return fmt.Errorf("it is damaged or cut off: %w", cause) }

// openXZ checks the footer itself, because the xz module takes a cut between two blocks for the end.
func openXZ(content string) (io.Reader, error) {
	// A footer has a checksum, the six bytes that it covers, and "YZ". Zero bytes may follow.
	const footerSize = 12
	unpadded := strings.TrimRight(content, "\x00")
	if len(unpadded) < footerSize {
		return nil, io.ErrUnexpectedEOF
	}
	footer := []byte(unpadded[len(unpadded)-footerSize:])
	if string(footer[10:]) != "YZ" || binary.LittleEndian.Uint32(footer) != crc32.ChecksumIEEE(footer[4:10]) {
		return nil, errors.New("xz: the footer is missing")
	}
	return xz.NewReader(strings.NewReader(content))
}

// otherPackings are known by a mark at an offset. Each mark has a byte that no text of ours has there.
var otherPackings = []struct {
	offset           int
	mark, what, tool string
}{
	{257, "ustar\x00", "a tar archive", "tar -xf"},
	{257, "ustar  \x00", "a tar archive", "tar -xf"},
	{0, "\x28\xb5\x2f\xfd", "packed with zstd", "zstd -d"},
	{0, "7z\xbc\xaf\x27\x1c", "a 7z archive", "7z x"},
	{0, "Rar!\x1a\x07", "a RAR archive", "unrar x"},
	{0, "\x04\x22\x4d\x18", "packed with LZ4", "lz4 -d"},
	{0, "LZIP\x01", "packed with lzip", "lzip -d"},
	{0, "\x5d\x00\x00", "packed with LZMA", "unlzma"},
	{0, "\x1f\x9d", "packed with compress", "gzip -d"},
}

func refuseOtherPacking(content string) error {
	for _, p := range otherPackings {
		if len(content) > p.offset && strings.HasPrefix(content[p.offset:], p.mark) {
			return fmt.Errorf("it is %s: unpack it first, with %s", p.what, p.tool)
		}
	}
	return nil
}
