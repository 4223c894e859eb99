package sites

import (
	"net/http"
	"strings"

	"github.com/tabwire/tabwire/internal/site/config"
)

// fixedHeaders adds a site's headers to each request, and so to each hop of a redirect by itself.
// It comes before the route, so a policy and a card see them like the caller's own.
type fixedHeaders struct {
	site *config.Site
	next http.RoundTripper
}

func (f fixedHeaders) RoundTrip(req *http.Request) (*http.Response, error) {
	out := req.Clone(req.Context())
	if out.Header == nil {
		out.Header = http.Header{}
	}
	for name, value := range f.site.HeadersFor(req.URL) {
		if !hasHeader(req.Header, name) {
			out.Header.Set(name, value)
		}
	}
	return f.next.RoundTrip(out)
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
