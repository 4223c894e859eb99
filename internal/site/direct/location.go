package direct

import (
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// Any other header may repeat a Location that is withheld, as Refresh and Link do.
var keptWhenWithheld = []string{"Date", "Content-Type", "Cache-Control", "Retry-After"}

// checkLocation withholds a redirect that leaves the scope, as the extension
// does: it can carry a sign-in code for another site.
func (r *Route) checkLocation(req *http.Request, hop *redirect.Hop) error {
	if hop.Withheld = r.hostOutside(req, hop.Response); hop.Withheld == "" {
		return nil
	}
	_ = hop.Body.Close() // it usually repeats the location
	if hop.Class == class.Read {
		failed := r.outside("the site redirects to %q, which is outside the domains of %s", hop.Withheld)
		failed.Sent = true
		return failed
	}
	maps.DeleteFunc(hop.Header, func(name string, _ []string) bool { return !slices.Contains(keptWhenWithheld, name) })
	hop.Status = fmt.Sprint(hop.StatusCode, " ", http.StatusText(hop.StatusCode))
	hop.Body, hop.ContentLength = http.NoBody, 0
	return nil
}

// hostOutside names where a redirect leads, if that is outside the scope.
func (r *Route) hostOutside(req *http.Request, resp *http.Response) string {
	if resp.StatusCode/100 != 3 {
		return ""
	}
	for _, location := range resp.Header.Values("Location") {
		if target, err := weburl.Parse(location, req.URL); err != nil {
			return "no host"
		} else if !covers(r.site, target) {
			return fmt.Sprintf("%.260s", target.Host)
		}
	}
	return ""
}
