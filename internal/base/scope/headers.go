package scope

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// ForbiddenHeader reports whether a browser refuses to let a script set a header.
func ForbiddenHeader(name string) bool {
	name = strings.ToLower(name)
	return slices.Contains(shared.ForbiddenHeaders, name) || strings.HasPrefix(name, "sec-") || strings.HasPrefix(name, "proxy-")
}

// OverridesMethod reports whether servers take a header's value for the request's method.
func OverridesMethod(name string) bool {
	switch plainHeaderName(name) {
	case "x-http-method-override", "x-http-method", "x-method-override":
		return true
	}
	return false
}

// OverridesPath reports whether servers take a header's value for the request's path.
func OverridesPath(name string) bool {
	name = plainHeaderName(name)
	return name == "x-original-url" || name == "x-rewrite-url"
}

// plainHeaderName reads all punctuation as a hyphen. To PHP, for example, X.HTTP_Method is X-HTTP-Method.
func plainHeaderName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return '-'
	}, name)
}
