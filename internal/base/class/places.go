package class

import (
	"net/url"
	"path"
	"regexp"
	"strings"

	"github.com/tabwire/tabwire/internal/base/weburl"
)

// A place is a path that may end in *, and may have an origin before it. An
// entry is a method, a space and a place. Servers route many spellings of a path
// to one handler, so there are two ways to match: a laxer class needs surelyAt,
// and for a stricter class maybeAt is enough.

func splitPlace(place string) (origin, prefix string, isPrefix bool) {
	if _, rest, hasOrigin := strings.Cut(place, "://"); hasOrigin && place[0] != '/' {
		origin = place[:len(place)-len(rest)+strings.Index(rest, "/")]
	}
	prefix, isPrefix = strings.CutSuffix(place[len(origin):], "*")
	return origin, prefix, isPrefix
}

var climbs = regexp.MustCompile(`[/\\]\.\.([/\\;]|$)`)

func decodeTwice(text string) string {
	if !strings.Contains(text, "%") {
		return text
	}
	return decodePercent([]byte(decodePercent([]byte(text))))
}

// surelyAt reports whether every server takes u for the place. One that decodes
// before it resolves takes /query/..%2Fpay out of /query/, so that does not count.
func surelyAt(place string, u *url.URL) bool {
	origin, wanted, isPrefix := splitPlace(place)
	if origin != "" && origin != u.Scheme+"://"+u.Host {
		return false
	}
	if !isPrefix {
		return weburl.Path(u) == wanted
	}
	return strings.HasPrefix(weburl.Path(u), wanted) && !climbs.MatchString(decodeTwice(weburl.Path(u)))
}

// maybeAt reports whether some server takes u for the place. For /api.php that
// includes /API.php, //api.php, /%61pi.php, /api.php;x, /api.php.json and /api.php/more.
func maybeAt(place string, u *url.URL) bool {
	_, written, isPrefix := splitPlace(place)
	wanted := loosePath(written)
	given := loosePath(weburl.Path(u))
	rest, found := strings.CutPrefix(given, wanted)
	switch {
	case withoutIndex(given) == withoutIndex(wanted):
		return true
	case !found:
		return isPrefix && strings.HasPrefix(weburl.Path(u), written)
	case isPrefix:
		return rest[0] == '/' || !strings.HasSuffix(written, "/")
	case rest[0] == '/':
		return path.Ext(wanted) != ""
	}
	return rest[0] == '.' && !strings.Contains(rest, "/")
}

// withoutIndex turns /wiki/index.php into /wiki, which runs the same script.
func withoutIndex(loose string) string {
	if folder, file := path.Split(loose); strings.HasPrefix(file, "index.") {
		return strings.TrimSuffix(folder, "/")
	}
	return loose
}

var pathParameter = regexp.MustCompile(`;[^/]*`)

// loosePath has no slash at its end, so the root is "".
func loosePath(escaped string) string {
	plain := strings.ReplaceAll(strings.ToLower(decodeTwice(escaped)), `\`, "/")
	if strings.Contains(plain, ";") {
		plain = pathParameter.ReplaceAllString(plain, "")
	}
	return strings.TrimSuffix(path.Clean(plain), "/")
}

// SurelyCovers reports whether an entry such as "GET /admin/*" covers a request, however a server reads
// its path. u comes from [scope.Canonical].
func SurelyCovers(entry, method string, u *url.URL) bool {
	wanted, place, _ := strings.Cut(entry, " ")
	return (wanted == "*" || wanted == method) && surelyAt(place, u)
}

// maybeCovers takes HEAD and OPTIONS for a GET, since PHP runs the same script for all three.
func maybeCovers(entry, method string, u *url.URL) bool {
	wanted, place, _ := strings.Cut(entry, " ")
	return (wanted == "*" || wanted == method || wanted == "GET" && isSafe(method)) && maybeAt(place, u)
}
