// Package direct sends a site's requests from this process, and adds
// credentials that the caller never sees.
package direct

import (
	"fmt"
	"net/http"
	"time"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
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

// Route sends one direct site's requests. It is safe for concurrent use, and its errors are *bridge.Error.
type Route struct {
	name    string
	site    *config.Site
	options Options
	rules   scope.Scope // only its Rules and GraphQL

	credentials []*credential
	masked      redact.Secrets
	sender      *sender
	log         *requestLog
}

// New does no I/O, and reads no secret.
func New(name string, site *config.Site, options Options) *Route {
	r := &Route{name: name, site: site, options: options, log: newRequestLog(options.Dirs, options.Warn)}
	r.rules, _ = scope.NormalizeRules(site.ScopeRules(), site.GraphQL) // Package config has checked them.
	r.sender = newSender(options.network, site.AllowPrivate, options.HeaderTimeout, &r.masked)
	for i := range site.Credentials {
		r.credentials = append(r.credentials, r.newCredential(&site.Credentials[i]))
	}
	return r
}

// Send sends one request. Each hop of a redirect is another.
func (r *Route) Send(req *http.Request) (*redirect.Hop, error) {
	started, hop := time.Now(), new(redirect.Hop)
	err := r.send(req, hop)
	if hop.Class == "" { // It failed before it was classed.
		hop.Class = class.Of(class.Head(req), &r.rules).Class
	}
	r.record(req, started, hop, err)
	if err != nil {
		if req.Body != nil {
			_ = req.Body.Close()
		}
		return nil, failure.FromNetwork(err)
	}
	hop.Request = req // The one that was sent holds the credentials.
	return hop, nil
}

// send takes the steps of a request in order, and fills in hop as it goes.
func (r *Route) send(typed *http.Request, hop *redirect.Hop) error {
	req, err := r.checkScope(typed)
	if err != nil {
		return err
	}
	verdict, err := r.classify(req)
	if err != nil {
		return err
	}
	hop.Class = verdict.Class
	if hop.Note, err = r.approve(req, verdict); err != nil {
		return err
	}
	if hop.Response, err = r.sendWithCredentials(req, verdict.Class != class.Read); err != nil {
		return err
	}
	return r.checkLocation(req, hop)
}

// Render always fails, because this route has no browser.
func (r *Route) Render(*http.Request) (*redirect.Hop, error) {
	return nil, failure.New(failure.CodeCapabilityDenied, fmt.Sprintf("site %q takes the direct route, so it has no browser that could render a page", r.name),
		"Fetch the URL without render.")
}

// Secrets are those that the route has used so far.
func (r *Route) Secrets() *redact.Secrets { return &r.masked }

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
