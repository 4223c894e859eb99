package class

import (
	"bytes"
	"unicode/utf8"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// readForm reads a query, or a URL-encoded body.
func (c *contents) readForm(form []byte, call int, exact bool) {
	first, pairs := len(c.fields), 0
	for pair := range bytes.SplitSeq(form, []byte("&")) {
		pairs++
		// Some servers also split at a semicolon, and Go's drops a pair that has one.
		hasSemicolon := bytes.IndexByte(pair, ';') >= 0
		c.readPair(pair, call, exact && !hasSemicolon)
		if hasSemicolon {
			for part := range bytes.SplitSeq(pair, []byte(";")) {
				c.readPair(part, call, false)
			}
		}
	}
	if pairs > shared.ServerFields || len(form) > shared.ServerFormBytes {
		c.mayBeDropped(first)
	}
}

func (c *contents) readPair(pair []byte, call int, exact bool) {
	name, value, _ := bytes.Cut(pair, []byte("="))
	if call != inQuery {
		c.searchFormField(name, value, decodeForm)
	}
	if len(name) > 0 && (call == inQuery || c.mayWant(name)) {
		exact = exact && !bytes.Contains(pair, []byte("%u"))
		c.add(field{written: c.readName(name, decodeForm), exact: exact, call: call}, len(value), func() string { return decodeForm(value) })
	}
}

func decodeForm(text []byte) string {
	if !bytes.ContainsAny(text, "%+") {
		return string(text)
	}
	return decodePercent(bytes.ReplaceAll(text, []byte("+"), []byte(" ")))
}

// decodePercent leaves a broken escape as it is. It also reads %u0041, as ASP.NET does.
func decodePercent(text []byte) string {
	return string(appendDecoded(make([]byte, 0, len(text)), text))
}

// appendDecoded may be given text[:0], since decoding never makes a text longer.
func appendDecoded(decoded, text []byte) []byte {
	for i := 0; i < len(text); i++ {
		if text[i] != '%' {
			decoded = append(decoded, text[i])
		} else if code, ok := hexAt(text, i+1, 2); ok {
			decoded, i = append(decoded, byte(code)), i+2
		} else if code, ok := hexAt(text, i+2, 4); ok && text[i+1] == 'u' {
			decoded, i = utf8.AppendRune(decoded, code), i+5
		} else {
			decoded = append(decoded, '%')
		}
	}
	return decoded
}

func hexAt(text []byte, start, digits int) (code rune, ok bool) {
	if start+digits > len(text) {
		return 0, false
	}
	for _, digit := range text[start : start+digits] {
		switch lower := digit | 0x20; {
		case digit >= '0' && digit <= '9':
			code = code<<4 | rune(digit-'0')
		case lower >= 'a' && lower <= 'f':
			code = code<<4 | rune(lower-'a'+10)
		default:
			return 0, false
		}
	}
	return code, true
}
