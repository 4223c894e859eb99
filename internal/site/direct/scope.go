package direct

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/version"
	"github.com/tabwire/tabwire/internal/site/config"
)

const userAgent = "tabwire/" + version.Number

// Transport headers that HTTP libraries set unasked. They are left out; the others are refused.
var ignoredHeaders = []string{"Accept-Encoding", "Connection", "Content-Length", "User-Agent"}

func covers(site *config.Site, u *url.URL) bool { return scope.HasHost(u) && site.Covers(u) }

// checkScope returns a copy of the request in one spelling, so that the card,
// the credentials, the policy and the site all see the same.
func (r *Route) checkScope(req *http.Request) (*http.Request, error) {
	u := req.URL
	switch {
	case u.User != nil:
		return nil, failure.New(bridge.CodeBadRequest, "a URL cannot have a user name or password", "Put them in a credential of type basic.")
	case u.Opaque != "" || u.Host == "" || u.Scheme != "http" && u.Scheme != "https":
		return nil, failure.New(bridge.CodeBadRequest, "this is not a full http or https URL", "Write it like https://api.tracker.example/issues.")
	case !covers(r.site, u):
		return nil, r.outside("%q is outside the domains of %s", u.Host)
	}
	return canonicalRequest(req)
}

func (r *Route) outside(format, host string) *bridge.Error {
	return failure.New(bridge.CodeDomainDenied, fmt.Sprintf(format, host, r.name),
		fmt.Sprintf("If it should be reached, add it to the domains of %s in %s.", r.name, r.site.Path()))
}

func canonicalRequest(req *http.Request) (*http.Request, error) {
	const leaveOut = "Leave that header out."
	out := req.WithContext(req.Context())
	out.Method, out.URL, out.Host, out.Trailer = method(req), scope.Canonical(req.URL), "", nil
	// TRACE would echo the credentials, and CONNECT would open a tunnel.
	if !httpguts.ValidHeaderFieldName(out.Method) || slices.Contains([]string{"CONNECT", "TRACE", "TRACK"}, out.Method) {
		return nil, failure.New(bridge.CodeBadRequest, fmt.Sprintf("the method %q cannot be sent", out.Method), "Use a method such as GET or POST.")
	}
	if req.Host != "" && !strings.EqualFold(req.Host, req.URL.Host) {
		return nil, failure.New(bridge.CodeBadRequest, "the header Host cannot be set", leaveOut)
	}
	out.Header = http.Header{"User-Agent": {userAgent}}
	for name, values := range req.Header {
		name = http.CanonicalHeaderKey(name)
		malformed := slices.ContainsFunc(values, func(value string) bool { return !httpguts.ValidHeaderFieldValue(value) })
		switch {
		case slices.Contains(ignoredHeaders, name):
		case scope.TransportHeader(name):
			return nil, failure.New(bridge.CodeBadRequest, fmt.Sprintf("the header %s cannot be set", name), leaveOut)
		case malformed || !httpguts.ValidHeaderFieldName(name):
			return nil, failure.New(bridge.CodeBadRequest, fmt.Sprintf("the header %q is malformed", name), "Write it as Name: value, on one line.")
		default:
			out.Header[name] = append(out.Header[name], values...)
		}
	}
	return out, nil
}

func method(req *http.Request) string { return strings.ToUpper(cmp.Or(req.Method, http.MethodGet)) }
