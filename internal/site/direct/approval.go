package direct

import (
	"fmt"
	"net/http"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
)

// approve applies the request's intent and the site's writes setting, and returns the user's note.
func (r *Route) approve(req *http.Request, verdict class.Verdict) (note string, err error) {
	stated := intent.Of(req.Context())
	switch {
	case verdict.Class == class.Read:
		return "", nil
	case stated.ReadOnly:
		return "", verdict.RefuseReadOnly(req.Method)
	case r.site.Writes == "allow":
		return "", nil
	case r.site.Writes != "ask":
		return "", failure.New(failure.CodePolicyDenied, fmt.Sprintf("%s may only read, and this %s is %s", r.name, req.Method, verdict.Describe()),
			fmt.Sprintf(`To let it write, the user sets writes = "ask" or "allow" for %s in %s. %s`, r.name, r.site.Path(), verdict.ReadAdvice()))
	}
	stated.Class = verdict.Class
	return r.options.Authorize(withFreshBody(intent.With(req.Context(), stated), req))
}
