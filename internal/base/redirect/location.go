package redirect

import (
	"net/http"
	"net/url"

	"github.com/tabwire/tabwire/internal/base/weburl"
)

// http.Client reads Location with net/url before any code of ours sees the next
// request, and gives up if it cannot. So where net/url would fail or go to another
// place than a browser, the response gets a Location that net/url reads rightly.
// The one thing that no such Location can say is a lone percent sign, as in /100%.

// A standIn records that a response's Location was replaced.
type standIn struct {
	original string
	target   *url.URL
}

func (h *Hop) mendLocation() {
	location := h.Header.Get("Location")
	if h.StatusCode/100 != 3 || location == "" {
		return
	}
	target, err := weburl.Parse(location, h.Request.URL)
	if err != nil {
		return
	}
	if read, err := h.Request.URL.Parse(location); err == nil && read.String() == weburl.String(target) {
		return
	}
	h.Header.Set("Location", weburl.Strict(target).String())
	h.location = &standIn{location, target}
}

// exact returns req, or if h's Location was replaced, a copy with the URL that
// the site gave. h then gets its own Location back.
func (h *Hop) exact(req *http.Request) *http.Request {
	if h == nil || h.location == nil || req.URL.String() != weburl.Strict(h.location.target).String() {
		return req
	}
	h.Header.Set("Location", h.location.original)
	exact := *req
	exact.URL = h.location.target
	return &exact
}
