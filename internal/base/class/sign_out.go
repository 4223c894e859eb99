package class

import (
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/weburl"
)

var (
	signOutAction = regexp.MustCompile(`(?:^|[^a-z]|user)(?:(?:log|sign)[^a-z]?(?:out|off)|end[^a-z]?session)(?:[^a-z]|$)`)
	scriptEnding  = regexp.MustCompile(`\.(php\d?|aspx?|ashx|jspa?|do|action|cgi|pl|cfm|html?|json)$`)
	// A name counts only if it has nothing but these beside the word, so /blog/logout-tips is not a way to sign out.
	signOutName = regexp.MustCompile(`^(?:special|user|account|customer|member|admin|session|do|force|global|single|sso|saml|oidc|cas|auth|ajax|wp|jspringsecurity)*` +
		`(?:(?:log|sign)(?:out|off)|endsession)(?:all|everywhere|now|user|sessions?)*$`)
)

// longestSignOut is how much of an action is searched. Anything longer is prose.
const longestSignOut = 256

func meansSignOut(value string) bool {
	value = strings.TrimSpace(value)
	value = value[:min(len(value), longestSignOut)]
	return signOutAction.MatchString(strings.ToLower(value)) || signOutAction.MatchString(strings.ToLower(splitCamelCase(value)))
}

// SignsOut reports whether a URL's path or one of its fields means signing out.
func SignsOut(u *url.URL) bool {
	e := examination{contents: readContents(Request{URL: u}, nil)}
	e.routes = routesOf(e.contents)
	return isSignOutPath(weburl.Path(u)) || e.routeSignsOut() ||
		slices.ContainsFunc(e.actions(), func(f field) bool { return meansSignOut(f.value) })
}

func (e *examination) routeSignsOut() bool {
	return slices.ContainsFunc(e.routes, func(r route) bool { return isSignOutPath(r.path) && !slices.Contains(e.vouched, r.field) })
}

// WithoutScriptEnding turns "logout.php" into "logout".
func WithoutScriptEnding(name string) string {
	if !strings.Contains(name, ".") {
		return name
	}
	return scriptEnding.ReplaceAllString(name, "")
}

func isSignOutPath(escaped string) bool {
	name := WithoutScriptEnding(path.Base(loosePath(escaped)))
	return signOutName.MatchString(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r < 'a' || r > 'z' }), ""))
}
