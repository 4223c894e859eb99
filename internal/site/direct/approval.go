package direct

import (
	"fmt"
	"net/http"
	"net/url"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
)

// approve applies the site's writes setting.
func (r *Route) approve(req *http.Request, next http.RoundTripper) (*http.Response, error) {
	switch {
	case !isWrite(req) || r.site.Writes == "allow":
		return next.RoundTrip(req)
	case r.site.Writes != "ask":
		return nil, failure.New(failure.CodePolicyDenied, fmt.Sprintf("%s may only read, and this %s is %s", r.name, req.Method, verdictOf(req).Describe()),
			fmt.Sprintf(`To let it write, the user sets writes = "ask" or "allow" for %s in %s. %s`, r.name, r.site.Path(), class.RuleAdvice))
	}
	stated := intent.Of(req.Context())
	stated.Class = verdictOf(req).Class
	note, err := r.options.Authorize(withFreshBody(intent.With(req.Context(), stated), req))
	if err != nil {
		return nil, err
	}
	resp, err := next.RoundTrip(req)
	if err == nil && note != "" {
		resp.Header.Set(bridge.HeaderNote, url.PathEscape(note))
	}
	return resp, err
}
