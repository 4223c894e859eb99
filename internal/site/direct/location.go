package direct

import (
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// Any other header may repeat a Location that is withheld, as Refresh and Link do.
var keptWhenWithheld = []string{"Date", "Content-Type", "Cache-Control", "Retry-After", bridge.HeaderNote}

// checkLocation withholds a redirect that leaves the scope, as the extension
// does: it can carry a sign-in code for another site.
func (r *Route) checkLocation(req *http.Request, resp *http.Response) (*http.Response, error) {
	host := r.hostOutside(req, resp)
	if host == "" {
		return resp, nil
	}
	_ = resp.Body.Close() // it usually repeats the location
	if !isWrite(req) {
		failed := r.outside("the site redirects to %q, which is outside the domains of %s", host)
		failed.Sent = true
		return nil, failed
	}
	maps.DeleteFunc(resp.Header, func(name string, _ []string) bool { return !slices.Contains(keptWhenWithheld, name) })
	resp.Header.Set(bridge.HeaderWithheldHost, host)
	resp.Status = fmt.Sprint(resp.StatusCode, " ", http.StatusText(resp.StatusCode))
	resp.Body, resp.ContentLength = http.NoBody, 0
	return resp, nil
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
