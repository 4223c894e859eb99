package redact

import (
	"html"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

const (
	// maxLayers is how often text may have been escaped. In JSON within JSON, it is twice.
	maxLayers = 4
	// maxReference is the longest name or number in an HTML character reference.
	maxReference = 32

	// noChar is the end of the data, or an escape that is not valid.
	noChar rune = -1
	// strayByte, plus a byte that is not UTF-8, stands for that byte.
	strayByte = unicode.MaxRune + 1
)

func startsEscape(char rune) bool { return char == '%' || char == '\\' || char == '&' || char == '+' }

func decodeChar(data []byte) (char rune, size int) {
	if char, size = utf8.DecodeRune(data); char == utf8.RuneError && size == 1 {
		char = strayByte + rune(data[0])
	}
	return char, size
}

// A reading is a character that some data can be taken to start with.
type reading struct {
	char   rune
	length int
}

// readings reads the start of data as it is, and with each layer of escapes
// undone in turn: `%2541` starts with `%`, with `%` again, and with `A`. The
// result is open if more data could change it.
func readings(data []byte, into *[maxLayers + 1]reading) (found []reading, open bool) {
	c := cursor{data: data}
	char := c.next(0)
	into[0], found = reading{char, c.at}, into[:1]
	for layers := 0; layers < maxLayers && startsEscape(char); layers++ {
		char = c.unescape(char, layers)
		found = append(found, reading{char, c.at})
	}
	return found, c.ranOut
}

// A cursor reads text that is escaped for a URL, JSON, JavaScript, HTML or
// Markdown, in any mix. The characters of an escape may be escaped themselves, so
// each method takes the number of layers to undo in the characters that it reads.
type cursor struct {
	data   []byte
	at     int
	ranOut bool
}

func (c *cursor) next(layers int) rune {
	rest := c.data[c.at:]
	if len(rest) > 0 && rest[0] < utf8.RuneSelf && (layers == 0 || !startsEscape(rune(rest[0]))) {
		c.at++
		return rune(rest[0])
	}
	if !utf8.FullRune(rest) {
		c.ranOut = true
		if len(rest) == 0 {
			return noChar
		}
	}
	char, size := decodeChar(rest)
	c.at += size
	for undone := 0; undone < layers && startsEscape(char); undone++ {
		char = c.unescape(char, undone)
	}
	return char
}

// skip moves on only if the next character is one of those wanted.
func (c *cursor) skip(wanted string, layers int) bool {
	start := c.at
	if strings.ContainsRune(wanted, c.next(layers)) {
		return true
	}
	c.at = start
	return false
}

// unescape reads the rest of the escape that first begins. If there is none, it returns first and does not move.
func (c *cursor) unescape(first rune, layers int) rune {
	start, char := c.at, ' '
	switch first {
	case '%':
		char = c.afterPercent(layers)
	case '\\':
		char = c.afterBackslash(layers)
	case '&':
		char = c.afterAmpersand(layers)
	}
	if char == noChar {
		c.at, char = start, first
	}
	return char
}

func (c *cursor) afterPercent(layers int) rune {
	first := c.number(16, 2, 2, layers)
	if first < utf8.RuneSelf {
		return first
	}
	end, encoded := c.at, append(make([]byte, 0, utf8.UTFMax), byte(first)) //nolint:gosec // two hexadecimal digits
	for !utf8.FullRune(encoded) && c.skip("%", layers) {
		encoded = append(encoded, byte(max(0, c.number(16, 2, 2, layers)))) //nolint:gosec // likewise
	}
	char, size := decodeChar(encoded)
	if size == 1 {
		c.at = end
	}
	return char
}

func (c *cursor) afterBackslash(layers int) rune {
	char := c.next(layers)
	switch {
	case char > ' ' && char < utf8.RuneSelf && !isAlphanumeric(char):
		return char
	case char == 'x':
		return c.number(16, 2, 2, layers)
	case char == 'u':
		unit := c.number(16, 4, 4, layers)
		if utf16.IsSurrogate(unit) && c.skip(`\`, layers) && c.skip("u", layers) {
			return utf16.DecodeRune(unit, c.number(16, 4, 4, layers))
		}
		return unit
	}
	if control := strings.IndexRune("bfnrt", char); control >= 0 {
		return rune("\b\f\n\r\t"[control])
	}
	return noChar
}

func (c *cursor) afterAmpersand(layers int) rune {
	char := c.next(layers)
	if char == '#' {
		base := rune(10)
		if c.skip("xX", layers) {
			base = 16
		}
		char = c.number(base, 1, maxReference, layers)
		c.skip(";", layers) // Browsers do without it.
		return char
	}
	reference := append(make([]byte, 0, maxReference+2), '&')
	for ; isAlphanumeric(char) && len(reference) <= maxReference; char = c.next(layers) {
		reference = utf8.AppendRune(reference, char)
	}
	if char != ';' {
		return noChar
	}
	text := html.UnescapeString(string(append(reference, ';')))
	if char, size := utf8.DecodeRuneInString(text); size == len(text) {
		return char
	}
	return noChar
}

func (c *cursor) number(base rune, fewest, most, layers int) (value rune) {
	for digits := range most {
		start := c.at
		digit := digitValue(c.next(layers))
		if digit >= base && digits >= fewest {
			c.at = start
			break
		}
		if value = value*base + digit; digit >= base || value > unicode.MaxRune {
			return noChar
		}
	}
	return value
}

// digitValue takes letters as digits of base 36, and gives 36 for anything else.
func digitValue(char rune) rune {
	switch {
	case '0' <= char && char <= '9':
		return char - '0'
	case 'a' <= char && char <= 'z':
		return char - 'a' + 10
	case 'A' <= char && char <= 'Z':
		return char - 'A' + 10
	}
	return 36
}

func isAlphanumeric(char rune) bool { return digitValue(char) < 36 }
