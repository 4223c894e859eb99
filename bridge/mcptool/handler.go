package mcptool

import (
	"net/http"
	"net/http/httptest"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/client"
)

// WithHandler is an option for testing a server with no browser: site answers each request, in this process.
//
// Requests are checked and classed as usual, so one that leaves the site's domains, or that writes from a
// read-only tool, is refused. Whatever would raise a card is allowed. No cookie or token is added, and
// whatever needs a real browser, such as [bridge.Client.Cookies], fails with [bridge.CodeUnsupported].
func WithHandler(site http.Handler) bridge.Option {
	return func(o *client.Options) {
		o.Site = func(req *http.Request) *http.Response {
			req.Host, req.RequestURI = req.URL.Host, req.URL.RequestURI()
			recorder := httptest.NewRecorder()
			site.ServeHTTP(recorder, req)
			return recorder.Result()
		}
	}
}
