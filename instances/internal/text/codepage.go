package text

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

// declaration matches the comment in which CPLEX and DOcplex state a file's encoding, among its opening comments.
var declaration = regexp.MustCompile(`(?i)^(?:\s*[\\*][^\r\n]*[\r\n])*?\s*[\\*][ \t]*ENCODING[ \t]*=[ \t]*([\w-]+)`)

// declarationReach is how many bytes into a file the declaration is looked for.
const declarationReach = 4096

// windows1252 has the characters of the bytes from 0x80 to 0x9f. Latin-1 has only control codes there,
// so a file that declares Latin-1 and uses these bytes comes from Windows.
const windows1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ"

// latin9 has the characters in which ISO-8859-15 differs from Latin-1.
var latin9 = map[byte]rune{0xa4: '€', 0xa6: 'Š', 0xa8: 'š', 0xb4: 'Ž', 0xb8: 'ž', 0xbc: 'Œ', 0xbd: 'œ', 0xbe: 'Ÿ'}

// codePage returns the character of each byte in the code page of a name, or nil if it is not known.
func codePage(name string) []rune {
	page := make([]rune, 256)
	for b := range page {
		page[b] = rune(b)
	}
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name)) {
	case "iso88591", "latin1", "windows1252", "cp1252":
		copy(page[0x80:], []rune(windows1252))
	case "iso885915", "latin9":
		for b, r := range latin9 {
			page[b] = r
		}
	default:
		return nil
	}
	return page
}

// fromDeclaredCodePage converts a text to UTF-8 from the code page that it declares. Valid UTF-8 stays
// as it is, since editors save a file as UTF-8 and leave its declaration alone.
func fromDeclaredCodePage(raw string) string {
	match := declaration.FindStringSubmatch(raw[:min(len(raw), declarationReach)])
	if match == nil || utf8.ValidString(raw) {
		return raw
	}
	page := codePage(match[1])
	if page == nil {
		return raw
	}
	var out strings.Builder
	out.Grow(len(raw))
	for k := range len(raw) {
		out.WriteRune(page[raw[k]])
	}
	return out.String()
}
