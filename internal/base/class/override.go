package class

import (
	"bytes"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shared"
)

var methodName = regexp.MustCompile(`^[A-Z-]{1,32}$`)

// overrides returns the methods that a server may act on in place of the
// request's own. An override that cannot be read as a method counts as DELETE.
func overrides(header http.Header, c *contents) (methods []string) {
	add := func(value string) {
		method := strings.ToUpper(foldCase(trimSpace(value)))
		if method == "" || slices.Contains(methods, method) {
			return
		}
		if !methodName.MatchString(method) || len(methods) >= shared.MostOverrides {
			method = http.MethodDelete
		}
		if !slices.Contains(methods, method) {
			methods = append(methods, method)
		}
	}
	for name, values := range header {
		if scope.OverridesMethod(name) {
			for value := range strings.SplitSeq(strings.Join(values, ","), ",") {
				add(value)
			}
		}
	}
	for _, f := range c.fields {
		if !slices.Contains(shared.OverrideFields, baseName(f.name)) {
			continue
		}
		if f.structure {
			f.value = http.MethodDelete
		}
		add(f.value)
	}
	return methods
}

// mentionsOverride searches a body that could not be parsed for the name _method, in any escaping.
func mentionsOverride(body []byte) bool {
	const slice, overlap = 64 << 10, 256
	var text []byte
	for start := 0; start < len(body); start += slice {
		text = plainText(text[:0], body[start:min(len(body), start+slice+overlap)])
		for at := 0; ; at++ {
			next := bytes.Index(text[at:], []byte("method"))
			if at += next; next < 0 {
				break
			}
			// A letter before it makes another name, such as payment_method. The slice before has seen this one's start.
			startsName := at >= 2 && !isLetterOrDigit(text[at-2]) || at == 1 && start == 0
			if startsName && (text[at-1] == '_' || text[at-1] == '.') {
				return true
			}
		}
	}
	return false
}

// plainText appends raw in lower case, without escapes and without the zeros of UTF-16.
func plainText(text, raw []byte) []byte {
	var last byte
	for _, b := range raw {
		if b == 0 {
			continue
		}
		if last == '\\' && b == 'u' {
			text = append(text, '%')
		}
		if last = b; b != '\\' {
			text = append(text, b)
		}
	}
	text = appendDecoded(text[:0], text)
	for i, b := range text {
		if b >= 'A' && b <= 'Z' {
			text[i] = b | 0x20
		}
	}
	return text
}
