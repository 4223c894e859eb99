package redirect

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// After a 301, 302 or 303, a client sends a GET and leaves the body out. That is
// right when the site has acted and points to the result. When the site has only
// said where to send the request, the GET's success would hide that nothing happened.

// ErrSignIn is the cause of the failure for a write that the site redirected to its sign-in page.
var ErrSignIn = errors.New("the site wants the user to sign in")

func losesItsMethod(resp *http.Response) bool {
	method := resp.Request.Method
	return method != "" && method != http.MethodGet && method != http.MethodHead &&
		resp.StatusCode >= http.StatusMovedPermanently && resp.StatusCode <= http.StatusSeeOther
}

// replaced returns the redirect, at or before resp, after which a GET took the place of another method. It may be nil.
func replaced(resp *http.Response) *http.Response {
	for ; resp != nil && resp.Request != nil; resp = resp.Request.Response {
		if losesItsMethod(resp) {
			return resp
		}
	}
	return nil
}

// checkNotLost fails if resp, a redirect to target, shows that the site did not act on the request.
func checkNotLost(resp *http.Response, target *url.URL) error {
	first := replaced(resp)
	if first == nil {
		return nil
	}
	from, method := first.Request.URL, first.Request.Method
	// The query is left out, because that of a sign-in page can hold a secret.
	shown := weburl.String(&url.URL{Scheme: target.Scheme, Host: target.Host, Path: target.Path, RawPath: target.RawPath})
	switch {
	case leadsToSignIn(from, target) && !class.SignsOut(from):
		return failure.NotActedOn(&failure.Error{
			Code: failure.CodeSiteError, Err: ErrSignIn,
			Message: fmt.Sprintf("the site answered the %s with a redirect to its sign-in page, %s", method, shown),
			Remedy:  "It most likely did not take effect. Sign in to the site, and check that before you send it again.",
		})
	case first == resp && (resp.StatusCode == http.StatusMovedPermanently || resp.StatusCode == http.StatusFound && onlyRespells(from, target)):
		return failure.NotActedOn(failure.New(failure.CodeSiteError,
			fmt.Sprintf("the site answered the %s with %d, and gave its new URL as %s", method, resp.StatusCode, strings.TrimPrefix(withQuery(shown, target), "//")),
			"Such a redirect nearly always means that the site did not act on the request. If so, send it to the new URL."))
	}
	return nil
}

func withQuery(shown string, target *url.URL) string {
	if target.RawQuery == "" {
		return shown
	}
	return shown + "?" + target.RawQuery
}

// onlyRespells reports whether to is from with another scheme or host, or with a
// slash added. A redirect to the very same URL is how many sites confirm a form.
func onlyRespells(from, to *url.URL) bool {
	fromPath, toPath := "/"+strings.TrimPrefix(from.Path, "/"), "/"+strings.TrimPrefix(to.Path, "/")
	otherOrigin := from.Scheme != to.Scheme || !strings.EqualFold(from.Host, to.Host)
	return from.RawQuery == to.RawQuery && (toPath == fromPath+"/" || toPath == fromPath && otherOrigin)
}

// CheckWithheld is for a last hop. It fails if that is a redirect out of
// the site's domains which shows that the site did not act on the request.
func (h *Hop) CheckWithheld() error {
	if h.Withheld == "" {
		return nil
	}
	return checkNotLost(h.Response, &url.URL{Host: h.Withheld, Path: "/..."})
}

// Replaced returns the redirect before h after which a GET took the place of the request that was made, or nil.
func (h *Hop) Replaced() *http.Response { return replaced(h.Request.Response) }
