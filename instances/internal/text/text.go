// Package text turns files, as people and tools save them, into the plain text that the readers parse.
package text

import (
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/parabolic/parabolic/instances"
)

// MaxSize is the most bytes that a model may have, once unpacked.
const MaxSize = 2<<30 - 1

// ErrTooLarge is the error for a stream beyond MaxSize.
var ErrTooLarge = errors.New("it is larger than the limit of 2 GB")

// Loaded is a stream that is in memory already, and that [Load] therefore does not copy.
type Loaded struct {
	io.Reader
	content string
}

// Of returns a stream of the content.
func Of(content string) Loaded { return Loaded{strings.NewReader(content), content} }

// Load returns all of a stream, as it is. A regular file is read without copies, since its size is known.
func Load(r io.Reader) (string, error) {
	if loaded, ok := r.(Loaded); ok {
		return loaded.content, nil
	}
	size := sizeOf(r)
	if size > MaxSize {
		return "", ErrTooLarge
	}
	var chunks []string
	for total := int64(0); ; {
		want := max(size+1-total, 1<<15, total/4)
		var chunk strings.Builder
		chunk.Grow(int(min(want, MaxSize)))
		n, err := io.Copy(&chunk, io.LimitReader(r, want))
		total += n
		if total > MaxSize {
			return "", ErrTooLarge
		}
		chunks = append(chunks, chunk.String())
		if n < want || err != nil {
			return strings.Join(chunks, ""), err
		}
	}
}

// sizeOf returns the size of a regular file, and 0 for any other stream.
func sizeOf(r io.Reader) int64 {
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

// Read loads a stream and decodes it.
func Read(r io.Reader) (string, error) {
	raw, err := Load(r)
	if err != nil {
		return "", err
	}
	return Decode(raw)
}

// Decode returns UTF-8 without a byte-order mark, in which lines end in LF or CRLF and spaces that
// do not break are plain ones. It takes UTF-8, UTF-16 and UTF-32, with a mark or without,
// and the Western code pages if a comment declares them.
func Decode(raw string) (string, error) {
	text := fromDeclaredCodePage(raw)
	if width, order := encodingOf(raw); width > 1 {
		var complete bool
		text, complete = widened(raw, width, order)
		if !complete {
			return "", faultAfter(text, "the file is UTF-16 or UTF-32, but is cut off or damaged here")
		}
	}
	text = strings.TrimSuffix(strings.TrimPrefix(text, "\ufeff"), "\x1a") // DOS ends a file so
	for _, space := range []string{"\u00a0", "\u202f", "\u2007"} {
		text = strings.ReplaceAll(text, space, " ")
	}
	if returns := strings.Count(text, "\r"); returns > 0 && returns != strings.Count(text, "\r\n") {
		text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", faultAfter(text[:at], "there is a zero byte: the file is damaged, or is no text")
	}
	return text, nil
}

// faultAfter returns an error at the place that follows the start of a text.
func faultAfter(start, cause string) error {
	return &instances.FileError{Line: 1 + strings.Count(start, "\n"), Cause: cause}
}

// encodingOf returns the bytes of a code unit, and their order. Without a mark it goes by the zero
// bytes of a first character, which is ASCII in every format.
func encodingOf(raw string) (width int, order binary.ByteOrder) {
	switch {
	case len(raw) < 4:
		return 1, nil
	case raw[:2] == "\x00\x00":
		return 4, binary.BigEndian
	case raw[2:4] == "\x00\x00":
		return 4, binary.LittleEndian
	case raw[:2] == "\xfe\xff" || raw[0] == 0:
		return 2, binary.BigEndian
	case raw[:2] == "\xff\xfe" || raw[1] == 0:
		return 2, binary.LittleEndian
	}
	return 1, nil
}

// widened converts to UTF-8 as far as it can.
func widened(raw string, width int, order binary.ByteOrder) (text string, complete bool) {
	var out strings.Builder
	out.Grow(len(raw) / width)
	for len(raw) >= width {
		r := rune(order.Uint16([]byte(raw[:2])))
		if width == 4 {
			r = rune(order.Uint32([]byte(raw[:4])))
		} else if utf16.IsSurrogate(r) && len(raw) >= 4 {
			raw = raw[2:]
			r = utf16.DecodeRune(r, rune(order.Uint16([]byte(raw[:2]))))
		}
		if !utf8.ValidRune(r) {
			break
		}
		out.WriteRune(r)
		raw = raw[width:]
	}
	return out.String(), raw == ""
}
