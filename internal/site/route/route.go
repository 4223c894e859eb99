// Package route is the way to one site: through the browser, or directly.
package route

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/policy"
	"github.com/tabwire/tabwire/internal/site/redact"
)

// A Route sends one site's requests. It is safe for concurrent use.
type Route struct {
	Site   string
	Config *config.Site
	// Policy is nil if there is none, and on the direct route, which applies it after it has added the credentials.
	Policy *policy.Policy
	// Admit, if it is set, may refuse a URL that the site covers.
	Admit func(*url.URL) error
	// Fetch asks for the site's own answer, and Render for the page as the browser shows it.
	Fetch, Render redirect.Sender
	// Secrets are masked in each answer. Mask them again in any text that is made from one: decoding a
	// character set, dropping tags or running a filter can put together a secret that the body did not show.
	Secrets *redact.Secrets
}

// ViaBrowser reports whether this is the browser route.
func (r *Route) ViaBrowser() bool { return r.Config.Via == config.ViaBrowser }

// Send sends one request, and follows no redirect.
func (r *Route) Send(req *http.Request) (*redirect.Hop, error) { return r.send(req, r.Fetch) }

// SendToTab is like Send, but renders the page.
func (r *Route) SendToTab(req *http.Request) (*redirect.Hop, error) { return r.send(req, r.Render) }

func (r *Route) send(req *http.Request, send redirect.Sender) (*redirect.Hop, error) {
	req = withoutClaimOnResult(req)
	// The site's headers are added here, so that a policy and a card see them like the caller's own.
	req = withHeaders(req, r.Config.HeadersFor(req.URL))
	if err := r.check(req); err != nil {
		if req.Body != nil {
			_ = req.Body.Close()
		}
		return nil, err
	}
	return send(req)
}

func (r *Route) check(req *http.Request) (err error) {
	if r.Admit != nil {
		err = r.Admit(req.URL)
	}
	if err == nil && r.Policy != nil {
		err = r.Policy.Check(req)
	}
	return err
}

// withoutClaimOnResult keeps a tool's class and title off the GET that fetches the result
// after a redirect. That GET would otherwise raise a second card, and pass for the change itself.
func withoutClaimOnResult(hop *http.Request) *http.Request {
	if hop.Response == nil || hop.Method != http.MethodGet {
		return hop
	}
	stated := intent.Of(hop.Context())
	stated.Class = ""
	return hop.WithContext(intent.WithTitle(intent.With(hop.Context(), stated), ""))
}

func withHeaders(req *http.Request, fixed map[string]string) *http.Request {
	if len(fixed) == 0 {
		return req
	}
	out := req.Clone(req.Context())
	if out.Header == nil {
		out.Header = http.Header{}
	}
	for name, value := range fixed {
		if !hasHeader(req.Header, name) {
			out.Header.Set(name, value)
		}
	}
	return out
}

// hasHeader counts a name with no values, which is how a caller asks for a header to be left out.
func hasHeader(header http.Header, name string) bool {
	for present := range header {
		if strings.EqualFold(present, name) {
			return true
		}
	}
	return false
}
