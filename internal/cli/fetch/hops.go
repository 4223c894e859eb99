package fetch

import (
	"io"
	"net/http"
	"net/url"
	"sync"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/cli/pairing"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/sites"
)

// Client returns the site's client for a command. If wait is true it waits for pairing, and says what it waits for.
func Client(site *sites.Site, wait bool, stderr io.Writer) *http.Client {
	client := *site.HTTPClient()
	client.Transport = &hopSender{site: site, next: client.Transport, wait: wait, stderr: stderr}
	return &client
}

// A hopSender sends each hop of a request, waits for any card, and tells the user
// about it. It works hop by hop, so that waiting for a pairing never repeats an earlier hop.
type hopSender struct {
	site   *sites.Site
	next   http.RoundTripper
	wait   bool
	stderr io.Writer
}

func (h *hopSender) RoundTrip(req *http.Request) (*http.Response, error) {
	resp, err := h.send(req)
	if err != nil && h.wait {
		if err = pairing.Resolve(req.Context(), h.site, h.stderr, err); err == nil {
			resp, err = h.sendAgain(req)
		}
	}
	if err != nil {
		return nil, redirect.HopFailed(req, failure.From(err))
	}
	if note, err := url.PathUnescape(resp.Header.Get(bridge.HeaderNote)); err == nil && note != "" {
		terminal.Say(h.stderr, "Note from the user: %s", note)
	}
	return resp, nil
}

func (h *hopSender) send(req *http.Request) (*http.Response, error) {
	if h.wait {
		target := req.Method + " " + req.URL.Host + weburl.Path(req.URL)
		req = req.WithContext(bridge.WithApprovalNotice(req.Context(), sync.OnceFunc(func() {
			terminal.Say(h.stderr, "Waiting for you to allow %s in the browser's tabwire popup...", target)
		})))
	}
	return h.next.RoundTrip(req)
}

func (h *hopSender) sendAgain(req *http.Request) (resp *http.Response, err error) {
	again := req.Clone(req.Context())
	if req.GetBody != nil {
		if again.Body, err = req.GetBody(); err != nil {
			return nil, err
		}
	}
	return h.send(again)
}
