package answer

import (
	"io"
	"mime"
	"net/url"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html/charset"
)

// Filename returns the name that a Content-Disposition header offers, read as leniently as
// a browser reads it, or "". The name comes from the site, so it is not yet safe to use.
func Filename(disposition string) string {
	var plain string
	for name, value := range parameters(disposition) {
		switch {
		case name == "filename*":
			if decoded := decodeExtended(value); decoded != "" {
				return decoded
			}
		case name == "filename" && plain == "":
			plain = value
		}
	}
	words := mime.WordDecoder{CharsetReader: charset.NewReaderLabel}
	if decoded, err := words.DecodeHeader(plain); err == nil && decoded != plain {
		return decoded
	}
	if decoded, err := url.PathUnescape(plain); err == nil && utf8.ValidString(decoded) {
		return decoded
	}
	if !utf8.ValidString(plain) {
		return decodeAs("windows-1252", plain)
	}
	return plain
}

// parameters yields each name in lower case, with its value. A value without quotes may hold spaces.
func parameters(header string) func(yield func(name, value string) bool) {
	return func(yield func(name, value string) bool) {
		for header != "" {
			end := strings.IndexAny(header+";", "=;")
			name, hasValue := strings.ToLower(strings.TrimSpace(header[:end])), strings.HasPrefix(header[end:], "=")
			header = header[min(end+1, len(header)):]
			if !hasValue {
				continue
			}
			var value string
			if value, header = cutValue(strings.TrimLeft(header, " \t")); !yield(name, value) {
				return
			}
		}
	}
}

func cutValue(text string) (value, rest string) {
	if !strings.HasPrefix(text, `"`) {
		value, rest, _ = strings.Cut(text, ";")
		return strings.TrimSpace(value), rest
	}
	var unquoted []byte
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			_, rest, _ = strings.Cut(text[i:], ";")
			break
		}
		if text[i] == '\\' && i+1 < len(text) {
			i++
		}
		unquoted = append(unquoted, text[i])
	}
	return string(unquoted), rest
}

// decodeExtended reads a value like UTF-8'en'caf%C3%A9.pdf.
func decodeExtended(value string) string {
	parts := strings.SplitN(value, "'", 3)
	if len(parts) < 3 {
		return ""
	}
	escaped, err := url.PathUnescape(parts[2])
	if err != nil {
		return ""
	}
	return decodeAs(parts[0], escaped)
}

func decodeAs(label, text string) string {
	reader, err := charset.NewReaderLabel(label, strings.NewReader(text))
	if err != nil {
		return ""
	}
	decoded, _ := io.ReadAll(reader) // A decoder replaces what it cannot read.
	return string(decoded)
}
