// Package redirect is the one policy for following redirects, on both routes.
//
// A route sends one hop at a time, so each hop is checked like any request. This
// package joins the hops. It limits their number, and it keeps the result
// honest in both directions: a failure on a later hop does not hide a write that
// the site has answered, and a success does not hide one that the site ignored.
package redirect

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
)

const maxRedirects = 5

// Client returns a client that sends through route and follows redirects.
func Client(route http.RoundTripper) *http.Client {
	return &http.Client{Transport: route, CheckRedirect: check}
}

func check(next *http.Request, earlier []*http.Request) error {
	if err := checkNotLost(next.Response, next.URL); err != nil {
		return err
	}
	if len(earlier) > maxRedirects {
		return HopFailed(next, failure.New(failure.CodeTooManyRedirects,
			fmt.Sprintf("%s redirected more than %d times", earlier[0].URL.Host, maxRedirects),
			"Open the URL in the browser. A loop often means that you need to sign in, or that the site refuses the credential."))
	}
	// net/http makes a Referer out of the last URL, and its query may be private.
	if earlier[0].Referer() == "" {
		next.Header.Del("Referer")
	}
	return nil
}

type writeKey struct{}

// Answered sets resp.Request, and makes a redirect ready for http.Client to follow.
// A route calls it for each hop, with whether that hop was a write.
func Answered(resp *http.Response, req *http.Request, wasWrite bool) *http.Response {
	resp.Request = req
	if wasWrite {
		resp.Request = req.WithContext(context.WithValue(req.Context(), writeKey{}, resp))
	}
	mendLocation(resp)
	return resp
}

// LastWrite returns the answer to the last write among resp and the redirects that led to it, or nil.
func LastWrite(resp *http.Response) *http.Response {
	for ; resp != nil && resp.Request != nil; resp = resp.Request.Response {
		if resp.Request.Context().Value(writeKey{}) == resp {
			return resp
		}
	}
	return nil
}

// HopFailed adds to the failure of one hop what the hops before it did.
func HopFailed(req *http.Request, failed *failure.Error) *failure.Error {
	failed.Sent = failed.Sent || req.Response != nil
	if write := LastWrite(req.Response); write != nil {
		// A program may print only the message.
		failed.Message += fmt.Sprintf("; this came after the site had answered the %s", write.Request.Method)
		if failed.Timeout() {
			failed.Code = failure.CodeNetwork // Code that retries after a timeout would repeat the write.
		}
	}
	return AfterAnswer(req.Response, failed)
}

// AfterAnswer is for an error that came after resp, which may be nil. If resp or
// a redirect before it answered a write, the remedy says so, once.
func AfterAnswer(resp *http.Response, err error) *failure.Error {
	failed, write := failure.From(err), LastWrite(resp)
	if write == nil {
		return failed
	}
	warning := fmt.Sprintf("The site had already answered the %s with status %d, so do not repeat it before you have checked whether it took effect.",
		write.Request.Method, write.StatusCode)
	failed.Sent = true
	if !strings.Contains(failed.Remedy, warning) {
		failed.Remedy = strings.TrimSpace(failed.Remedy + " " + warning)
	}
	return failed
}
