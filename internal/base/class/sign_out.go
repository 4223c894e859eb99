package class

import (
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

var (
	signOutAction = pattern(shared.SignOutAction)
	signOutName   = pattern(shared.SignOutName)
	manualPage    = pattern(shared.ManualPage)
	scriptEnding  = pattern(shared.ScriptEnding)
)

func meansSignOut(value string) bool {
	value = withPlainLetters(trimSpace(value))
	value = value[:min(len(value), shared.LongestSignOut)]
	return signOutAction().MatchString(strings.ToLower(value)) || signOutAction().MatchString(strings.ToLower(splitCamelCase(value)))
}

// SignsOut reports whether a URL's path or one of its fields means signing out.
func SignsOut(u *url.URL) bool {
	e := examination{contents: readContents(Request{URL: u}, nil)}
	e.otherPaths = otherPathsOf(e.contents)
	return isSignOutPath(weburl.Path(u)) || e.otherPathSignsOut() ||
		slices.ContainsFunc(e.actions(), func(f field) bool { return meansSignOut(f.action()) })
}

func (e *examination) otherPathSignsOut() bool {
	return slices.ContainsFunc(e.otherPaths, func(other otherPath) bool {
		return isSignOutPath(other.path) && !slices.Contains(e.vouched, other.field.name)
	})
}

// WithoutScriptEnding turns "logout.php" into "logout".
func WithoutScriptEnding(name string) string {
	if !strings.Contains(name, ".") {
		return name
	}
	return scriptEnding().ReplaceAllString(name, "")
}

func isSignOutPath(escaped string) bool {
	loose := loosePath(escaped)
	name := WithoutScriptEnding(path.Base(loose))
	letters := strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r < 'a' || r > 'z' }), "")
	// The pattern is slow, and nearly every path lacks these.
	mayMatch := strings.Contains(letters, "out") || strings.Contains(letters, "off") || strings.Contains(letters, "session")
	return mayMatch && signOutName().MatchString(letters) && !repositoryFile().MatchString(loose) && !manualPage().MatchString(loose)
}
