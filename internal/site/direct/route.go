// Package direct sends a site's requests from this process, and adds
// credentials that the caller never sees.
package direct

import (
	"fmt"
	"net/http"
	"time"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/policy"
	"github.com/tabwire/tabwire/internal/site/redact"
	"github.com/tabwire/tabwire/internal/site/vault"
)

// Options is what a route needs besides its site's table.
type Options struct {
	Dirs  home.Dirs
	Vault *vault.Vault
	// Policy is nil if the site has none.
	Policy *policy.Policy
	// Authorize raises a card for a write, and is needed if the site asks.
	Authorize func(*http.Request) (note string, err error)
	// HeaderTimeout is the wait for response headers. Zero means 30 s.
	HeaderTimeout time.Duration
	// Warn hears, once, if the log of requests cannot be written. It may be nil.
	Warn func(Warning)

	network network // the zero value is the real one
}

// Route is one direct site's http.RoundTripper. It is safe for concurrent use,
// and its errors are *bridge.Error.
type Route struct {
	name    string
	site    *config.Site
	options Options
	rules   scope.Scope // only its Rules and GraphQL

	first       http.RoundTripper
	credentials []*credential
	masked      redact.Secrets
	sender      *sender
	log         *requestLog
}

// A step is one stage of a route, which passes the request to next or refuses it.
type step func(req *http.Request, next http.RoundTripper) (*http.Response, error)

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(req *http.Request) (*http.Response, error) { return f(req) }

func (s step) before(next http.RoundTripper) http.RoundTripper {
	return roundTripper(func(req *http.Request) (*http.Response, error) { return s(req, next) })
}

// New does no I/O, and reads no secret.
func New(name string, site *config.Site, options Options) *Route {
	r := &Route{name: name, site: site, options: options, log: newRequestLog(options.Dirs, options.Warn)}
	r.rules, _ = scope.NormalizeRules(site.ScopeRules(), site.GraphQL) // Package config has checked them.
	r.sender = newSender(options.network, site.AllowPrivate, options.HeaderTimeout, &r.masked)
	for i := range site.Credentials {
		r.credentials = append(r.credentials, r.newCredential(&site.Credentials[i]))
	}
	// The answer is redacted as it leaves the sender, so no other step sees an echo.
	steps := []step{r.record, r.checkScope, r.classify, r.approve, r.addCredentials, r.checkPolicy, r.redact}
	r.first = r.sender
	for i := len(steps) - 1; i >= 0; i-- {
		r.first = steps[i].before(r.first)
	}
	return r
}

// RoundTrip sends one request. Each hop of a redirect is another.
func (r *Route) RoundTrip(req *http.Request) (*http.Response, error) {
	if intent.WantsRender(req.Context()) {
		return nil, failure.New(failure.CodeCapabilityDenied, fmt.Sprintf("site %q takes the direct route, so it has no browser that could render a page", r.name),
			"Fetch the URL without render.")
	}
	req = redirect.Exact(req)
	classed := r.withVerdict(req)
	resp, err := r.first.RoundTrip(classed)
	if err != nil {
		if req.Body != nil {
			_ = req.Body.Close()
		}
		return nil, redirect.HopFailed(req, failure.FromNetwork(err))
	}
	// The caller gets its own request back, because the one that was sent holds the credentials.
	return redirect.Answered(resp, req.WithContext(redact.WithSecrets(req.Context(), &r.masked)), isWrite(classed)), nil
}

// HTTPClient follows redirects through the route.
func (r *Route) HTTPClient() *http.Client { return redirect.Client(r) }

// Close waits until renewed tokens are saved, and closes idle connections.
func (r *Route) Close() {
	for _, c := range r.credentials {
		if c.tokens != nil {
			c.tokens.Close()
		}
	}
	r.sender.reads.CloseIdleConnections()
	r.log.flush()
}

func (r *Route) checkPolicy(req *http.Request, next http.RoundTripper) (*http.Response, error) {
	if r.options.Policy != nil {
		if err := r.options.Policy.Check(req); err != nil {
			return nil, err
		}
	}
	return next.RoundTrip(req)
}
