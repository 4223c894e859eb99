package draft

import (
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
)

var (
	trackingWords  = strings.Fields(`analytics telemetry metrics collect beacon track tracking pageview pageviews rum vitals sentry envelope matomo piwik`)
	keepAliveWords = strings.Fields(`heartbeat ping keepalive`)
	// A page that posts to one of these by itself, again and again, is reporting on its use.
	loggingWords = strings.Fields(`event events log logs stats errors report`)
	trackingHost = regexp.MustCompile(`analytics|telemetry|metrics|tracking|doubleclick|tagmanager|adservice|syndication|` +
		`(^|\.)(sentry|segment|mixpanel|amplitude|hotjar|posthog|plausible|clarity|nr-data|bugsnag|fullstory|stats|cdn|fonts)\.|datadoghq`)
)

func isTrackingHost(host string) bool { return trackingHost.MatchString(host) }

// isNoise reports whether a request is nothing that a user would want to make: it reports on their use of the
// site, keeps their session alive, or signs them out.
func isNoise(r *request) bool {
	if u := r.url(r.Address.Query); u == nil || class.SignsOut(u) {
		return true
	}
	switch {
	case r.Navigates:
		return false
	case r.Method == http.MethodGet && strings.Contains(r.Type, "json"):
		return r.endsIn(keepAliveWords) // The figures at /api/metrics are the site's own.
	case r.Method != http.MethodGet && r.Method != http.MethodPost:
		return false
	}
	inFolder := slices.ContainsFunc(wordsOf(r.Address.Path), func(word string) bool { return word == "analytics" || word == "telemetry" })
	isLog := r.Method == http.MethodPost && r.Count >= 3 && len(r.Typed) == 0 && r.action() == "" && r.endsIn(loggingWords)
	return inFolder || isLog || r.endsIn(trackingWords) || r.endsIn(keepAliveWords)
}

// endsIn reports whether a request's action, or else the end of its path, is one of the words.
func (r *request) endsIn(words []string) bool {
	own := wordsOf(r.action())
	if len(own) == 0 {
		own = wordsOf(class.WithoutScriptEnding(r.Address.Path))
	}
	return len(own) > 0 && slices.Contains(words, own[len(own)-1])
}
