// Package fakeroute is for tests: a browser route that has no browser, and allows everything.
package fakeroute

import (
	"net/http"

	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/redact"
	"github.com/tabwire/tabwire/internal/site/route"
)

// Over returns a route that sends with site, and classes each request by its method and URL.
func Over(site http.RoundTripper) *route.Route {
	send := func(req *http.Request) (*redirect.Hop, error) {
		resp, err := site.RoundTrip(req)
		return redirect.HopOf(resp), err
	}
	return &route.Route{Site: "shop", Config: &config.Site{Via: config.ViaBrowser}, Fetch: send, Render: send, Secrets: new(redact.Secrets)}
}
