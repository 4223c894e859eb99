package answer

import (
	"net/http"
	"slices"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/redirect"
)

const (
	laterGETHint       = "The site answered the %s with %d. This is its answer to the later GET that followed that redirect."
	refusalAdvice      = "Check the request against the site's answer."
	emptyRefusalAdvice = "Its answer has no body. Check the URL and the request."
	// Without it, a refusal that the caller has no check for looks the same as a success.
	nothingFoundAdvice = "The select or jq found nothing in the site's answer, so check whether the request took effect."
)

// Advice is the remedy of r's error, for a caller that shows the body. It is "" if that remedy only points to the body.
func (r *Result) Advice() string {
	if r.Err == nil {
		return ""
	}
	if remedy := failure.From(r.Err).Remedy; remedy != refusalAdvice && remedy != emptyRefusalAdvice {
		return remedy
	}
	return ""
}

var tokenAdvice = map[string]string{
	"none":  "The request carried no token. If the site wants a CSRF or bearer token, declare one in the site's tokens.",
	"fresh": "The request carried a token that had just been read, so a retry would not have a better one.",
	"old":   "The site's token may have expired. The request was not sent again, but a retry would carry a new token.",
	"kept":  "The site's token may have expired, but its page has been loaded often for that reason. A retry would carry a new token only after a minute.",
}

func signInAdvice(viaBrowser bool) string {
	if viaBrowser {
		return "Sign in to the site in the browser, then try again. If you are signed in already, this URL may want a token or an API key instead. " +
			"Or the site may use partitioned cookies: set in_tab = true for it."
	}
	return "Check the site's credential, which may not be valid for its pages."
}

func scriptAdvice(viaBrowser bool) string {
	const problem = "The page's script builds its content, so little of it is here. "
	if viaBrowser {
		return problem + "Use render to read the page as the browser shows it."
	}
	return problem + "Only a site on the browser route can use render."
}

// These statuses have a plainer cause than a site's check for forged links.
var notForForgedLinks = []int{http.StatusNotFound, http.StatusGone, http.StatusTooManyRequests}

func doubtAdvice(hop *redirect.Hop) string {
	if hop.Doubt == nil || hop.StatusCode/100 != 4 || slices.Contains(notForForgedLinks, hop.StatusCode) {
		return ""
	}
	return "This URL may change something, so it was sent as if typed into the address bar, and the site may refuse that. " + hop.Doubt.ReadAdvice()
}
