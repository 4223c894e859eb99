package dom

import (
	"strings"

	"github.com/tabwire/tabwire/internal/base/weburl"
)

// A location is an absolute URL in parts, each exactly as it was written.
// net/url would encode them again, which breaks a signed link.
type location struct {
	scheme, host, path string
	query              string // with its question mark
}

func locate(address string) (l location) {
	l.scheme = schemeOf(address)
	rest, query, _ := splitReference(strings.TrimPrefix(address[len(l.scheme):], "://"))
	l.host, l.path, _ = strings.Cut(rest, "/")
	l.path, l.query = "/"+l.path, query
	return l
}

func splitReference(reference string) (path, query, fragment string) {
	path = reference
	if i := strings.IndexByte(path, '#'); i >= 0 {
		path, fragment = path[:i], path[i:]
	}
	if i := strings.IndexByte(path, '?'); i >= 0 {
		path, query = path[:i], path[i:]
	}
	return path, query, fragment
}

func schemeOf(reference string) string {
	for i, c := range []byte(reference) {
		switch isLetter := 'a' <= c|0x20 && c|0x20 <= 'z'; {
		case c == ':':
			return strings.ToLower(reference[:i])
		case !isLetter && (i == 0 || !strings.ContainsRune("0123456789+-.", rune(c))):
			return ""
		}
	}
	return ""
}

// IsWebURL reports whether an absolute URL is http or https.
func IsWebURL(address string) bool {
	scheme := schemeOf(address)
	return scheme == "http" || scheme == "https"
}

var urlNoise = strings.NewReplacer("\t", "", "\n", "", "\r", "")

// Resolve makes a link absolute as a browser does, and changes none of its escapes.
// It returns "" for a script or for inline data.
func (d *Document) Resolve(reference string) string {
	reference = urlNoise.Replace(strings.TrimFunc(reference, func(r rune) bool { return r <= ' ' }))
	to, scheme := d.base, schemeOf(reference)
	switch scheme {
	case "javascript", "vbscript", "data", "blob", "about":
		return ""
	case "http", "https":
		reference, to.scheme = reference[len(scheme)+len(":"):], scheme
	case "":
		if to.scheme == "" {
			return reference
		}
	default:
		return reference
	}
	path, query, fragment := splitReference(reference)
	switch path = strings.ReplaceAll(path, `\`, "/"); {
	case strings.HasPrefix(path, "//") || to.scheme != d.base.scheme:
		to.host, path, _ = strings.Cut(strings.TrimLeft(path, "/"), "/")
		path = "/" + path
	case path == "" && query == "":
		path, query = to.path, to.query
	case path == "":
		path = to.path
	case path[0] != '/':
		path = to.path[:strings.LastIndexByte(to.path, '/')+1] + path
	}
	return to.scheme + "://" + to.host + withoutDotSegments(path) + query + fragment
}

// withoutDotSegments first rules out most links cheaply, since a page may have thousands.
func withoutDotSegments(path string) string {
	if !strings.Contains(path, "/.") && !strings.Contains(path, "/%2") {
		return path
	}
	return weburl.ResolveDots(path)
}
