package redirect

import (
	"net/http"
	"net/url"
	"runtime"
	"sync"
	"weak"

	"github.com/tabwire/tabwire/internal/base/class"
)

// A Go program sends through net/http's own types, which have no room for a Hop. So the rest
// of each hop is kept here, under its response, for as long as the program keeps that response.
var handedOut sync.Map // from weak.Pointer[http.Response] to Hop

// Client returns a client for a Go program, which follows redirects. Its route is a [Sender], or calls one.
func Client(route http.RoundTripper) *http.Client {
	return &http.Client{
		Transport:     route,
		CheckRedirect: func(next *http.Request, sent []*http.Request) error { return HopOf(next.Response).check(next, sent) },
	}
}

// RoundTrip makes a Sender an [http.RoundTripper].
func (send Sender) RoundTrip(req *http.Request) (*http.Response, error) {
	hop, err := HopOf(req.Response).next(req, send)
	if err != nil {
		return nil, err
	}
	key, rest := weak.Make(hop.Response), *hop
	rest.Response = nil
	handedOut.Store(key, rest)
	runtime.AddCleanup(hop.Response, func(key weak.Pointer[http.Response]) { handedOut.Delete(key) }, key)
	return hop.Response, nil
}

// HopOf returns the hop of a response from [Sender.RoundTrip]. For a response that a program made or
// copied, it returns what the response itself shows. For nil it returns nil.
func HopOf(resp *http.Response) *Hop {
	if resp == nil {
		return nil
	}
	if kept, found := handedOut.Load(weak.Make(resp)); found {
		hop := kept.(Hop)
		hop.Response = resp
		return &hop
	}
	if resp.Request == nil {
		resp.Request = &http.Request{Method: http.MethodGet, URL: new(url.URL)}
	}
	return &Hop{Response: resp, Class: class.Of(class.Head(resp.Request), nil).Class, Earlier: HopOf(resp.Request.Response)}
}
