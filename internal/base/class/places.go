package class

import (
	"math"
	"net/url"
	"path"
	"regexp"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// A place is a path that may end in *, and may have an origin before it. An
// entry is a method, a space and a place. Servers give many spellings of a path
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
// For /pay it includes /index.php/pay.
func maybeAt(place string, u *url.URL) bool {
	_, written, isPrefix := splitPlace(place)
	leadsTo := func(wanted, given string) bool {
		rest, found := strings.CutPrefix(given, wanted)
		switch {
		case withoutIndex(given) == withoutIndex(wanted):
			return true
		case !found:
			return false
		case isPrefix:
			return rest[0] == '/' || !strings.HasSuffix(written, "/")
		case rest[0] == '/':
			return path.Ext(wanted) != ""
		}
		return rest[0] == '.' && !strings.Contains(rest, "/")
	}
	wanted, given := loosePath(written), loosePath(weburl.Path(u))
	return leadsTo(wanted, given) ||
		leadsTo(strings.Replace(wanted, "/index.php/", "/", 1), withoutFrontScript(given)) ||
		isPrefix && strings.HasPrefix(weburl.Path(u), written)
}

var frontScript = pattern(shared.FrontScript)

func withoutFrontScript(loose string) string {
	if script := frontScript().FindString(loose); script != "" {
		return strings.Replace(loose, script, "/", 1)
	}
	return loose
}

// withoutIndex turns /wiki/index.php into /wiki, which runs the same script.
func withoutIndex(loose string) string {
	if folder, file := path.Split(loose); strings.HasPrefix(file, "index.") {
		return strings.TrimSuffix(folder, "/")
	}
	return loose
}

// loosePath is a path as the most forgiving server reads it. It has no slash at its end, so the root is "".
func loosePath(escaped string) string {
	return strings.ToLower(strings.Join(append([]string{""}, looseSegments(escaped)...), "/"))
}

// looseSegments returns the parts of a path as the most forgiving server reads them, with their capitals.
func looseSegments(escaped string) (segments []string) {
	for written := range strings.FieldsFuncSeq(withPlainLetters(decodeTwice(escaped)), func(r rune) bool { return r == '/' || r == '\\' }) {
		switch segment, _, _ := strings.Cut(written, ";"); segment {
		case "", ".":
		case "..":
			segments = segments[:max(0, len(segments)-1)]
		default:
			segments = append(segments, segment)
		}
	}
	return segments
}

const allSegments = math.MaxInt

// segmentsNamedBy returns how many parts of a path an entry spells out. An entry with no * spells out all of them.
func segmentsNamedBy(entry string) int {
	_, place, _ := strings.Cut(entry, " ")
	if _, prefix, isPrefix := splitPlace(place); isPrefix {
		return len(looseSegments(prefix[:strings.LastIndex(prefix, "/")]))
	}
	return allSegments
}

// surelyCovers reports whether an entry such as "GET /admin/*" covers a request, however a server reads
// its path. u comes from [scope.Canonical].
func surelyCovers(entry, method string, u *url.URL) bool {
	wanted, place, _ := strings.Cut(entry, " ")
	return (wanted == "*" || wanted == method) && surelyAt(place, u)
}

// maybeCovers takes HEAD and OPTIONS for a GET, since PHP runs the same script for all three.
func maybeCovers(entry, method string, u *url.URL) bool {
	wanted, place, _ := strings.Cut(entry, " ")
	return (wanted == "*" || wanted == method || wanted == "GET" && isSafe(method)) && maybeAt(place, u)
}
