// Package redirect is the one policy for following redirects, on both routes.
//
// A route sends one hop at a time, so each hop is checked like any request. This
// package joins the hops. It limits their number, and it keeps the result
// honest in both directions: a failure on a later hop does not hide a write that
// the site has answered, and a success does not hide one that the site ignored.
package redirect

import (
	"fmt"
	"net/http"

	"github.com/tabwire/tabwire/internal/base/failure"
)

const maxRedirects = 5

// Follow sends req and each redirect after it. It returns the last hop that was answered, also with an
// error, and that may be nil. Without an error, the caller must close the hop's body.
func Follow(req *http.Request, send Sender) (last *Hop, err error) {
	client := http.Client{
		Transport: transport(func(req *http.Request) (*http.Response, error) {
			hop, err := last.next(req, send)
			if err != nil {
				return nil, err
			}
			last = hop
			return hop.Response, nil
		}),
		CheckRedirect: func(next *http.Request, sent []*http.Request) error { return last.check(next, sent) },
	}
	if _, err := client.Do(req); err != nil {
		return last, failure.From(err)
	}
	return last, nil
}

// Once sends req, and leaves a redirect to the caller.
func Once(req *http.Request, send Sender) (*Hop, error) { return (*Hop)(nil).next(req, send) }

// next sends the request that follows h, which is nil before the first.
func (h *Hop) next(req *http.Request, send Sender) (*Hop, error) {
	hop, err := send(h.exact(req))
	if err != nil {
		return nil, h.nextFailed(err)
	}
	hop.Earlier = h
	hop.addHeaders()
	hop.mendLocation()
	return hop, nil
}

// check decides whether h, a redirect, is followed.
func (h *Hop) check(next *http.Request, sent []*http.Request) error {
	if err := checkNotLost(h.Response, next.URL); err != nil {
		return err
	}
	if len(sent) > maxRedirects {
		return h.nextFailed(failure.New(failure.CodeTooManyRedirects,
			fmt.Sprintf("%s redirected more than %d times", sent[0].URL.Host, maxRedirects),
			"Open the URL in the browser. A loop often means that you need to sign in, or that the site refuses the credential."))
	}
	// net/http makes a Referer out of the last URL, and its query may be private.
	if sent[0].Referer() == "" {
		next.Header.Del("Referer")
	}
	return nil
}

// nextFailed adds to the failure of a request what the hops before it did.
func (h *Hop) nextFailed(err error) *failure.Error {
	failed := h.Then(err)
	failed.Sent = failed.Sent || h != nil
	if write := h.LastWrite(); write != nil {
		// A program may print only the message.
		failed = failure.Within("after the site had answered the "+write.Request.Method, failed)
		if failed.Timeout() {
			failed.Code = failure.CodeNetwork // Code that retries after a timeout would repeat the write.
		}
	}
	return failed
}

type transport func(*http.Request) (*http.Response, error)

func (t transport) RoundTrip(req *http.Request) (*http.Response, error) { return t(req) }
