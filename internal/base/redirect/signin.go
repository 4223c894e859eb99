package redirect

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tabwire/tabwire/internal/base/class"
)

// firstURL is that of the request which led to h.
func (h *Hop) firstURL() *url.URL {
	first := h.Request
	for first.Response != nil && first.Response.Request != nil {
		first = first.Response.Request
	}
	return first.URL
}

// LedToSignIn reports whether h is a redirect to a sign-in page, or came after one.
func (h *Hop) LedToSignIn() bool {
	last := h.Request.URL
	if h.Withheld != "" {
		last = &url.URL{Host: h.Withheld}
	} else if next, err := h.Location(); err == nil && h.StatusCode/100 == 3 {
		last = next
	}
	return leadsToSignIn(h.firstURL(), last)
}

// AskedForSignIn reports whether a sign-in page is the answer to expect: the request signs out, or it reads that very page.
func (h *Hop) AskedForSignIn() bool {
	first := h.firstURL()
	names := []string{first.Path}
	for _, values := range first.Query() {
		// A value with a slash is a place to return to.
		names = append(names, slices.DeleteFunc(values, func(value string) bool { return strings.Contains(value, "/") })...)
	}
	return class.SignsOut(first) || h.LastWrite() == nil && slices.ContainsFunc(names, signInEnding.MatchString)
}

var signInEnding = regexp.MustCompile(`(?i)(log[-_]?[io]n|sign[-_]?[io]n|/sessions?/new|/(sso|auth))(\.\w+)?/?$`)

// leadsToSignIn reports whether a request for from was sent to a sign-in page at to.
func leadsToSignIn(from, to *url.URL) bool {
	// Django's /admin/auth/user/ only looks like a sign-in page. The real one names it as the place to return to.
	leadsBack := strings.Contains(strings.ReplaceAll(to.RawQuery, "%2F", "/"), "="+from.Path) && to.Path != from.Path
	return isSignIn(to) && (!isSignIn(from) || leadsBack)
}

var signInWords = strings.Fields("login logon signin signon sso auth authorize authenticate oauth oauth2 saml servicelogin wplogin")

// isSignIn goes by whole path segments and the host's first label, so /blog/login-tips is no sign-in page.
func isSignIn(address *url.URL) bool {
	label, _, _ := strings.Cut(address.Hostname(), ".")
	if label == "accounts" || strings.HasSuffix(address.Path, "/session/new") || strings.HasSuffix(address.Path, "/sessions/new") {
		return true
	}
	return slices.ContainsFunc(append(strings.Split(address.Path, "/"), label), func(segment string) bool {
		name, _, _ := strings.Cut(segment, ".")
		name, _, _ = strings.Cut(name, ";")
		return slices.Contains(signInWords, strings.Map(func(r rune) rune {
			if r == '-' || r == '_' {
				return -1
			}
			return unicode.ToLower(r)
		}, name))
	})
}
