package client

import (
	"cmp"
	"net/http"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/protocol"
)

// Render is like [Client.Send], but loads the URL in a tab, and answers with the page as the browser shows it.
func (c *Client) Render(req *http.Request) (*redirect.Hop, error) {
	r := &request{client: c, req: req, body: newUpload(req)}
	defer r.body.close()
	if err := cmp.Or(c.need(scope.ReadPage), c.CheckURL(req.URL)); err != nil {
		return nil, err
	}
	if req.Method != "" && req.Method != http.MethodGet || req.Body != nil && req.Body != http.NoBody {
		return nil, failure.BadRequest("only a GET can be rendered", "Leave out the method and the body, or do not render.")
	}
	// A tab sends its own headers.
	r.req = req.Clone(req.Context())
	r.req.Header = http.Header{}
	// As in a browser, a fragment lasts through a redirect that has none.
	for hop := req.Response; r.req.URL.Fragment == "" && hop != nil; hop = hop.Request.Response {
		r.req.URL.Fragment, r.req.URL.RawFragment = hop.Request.URL.Fragment, hop.Request.URL.RawFragment
	}
	hop, err := r.hop(protocol.OpReadPage)
	if err != nil {
		return nil, err
	}
	hop.Class = class.Read // The extension loads nothing else in a tab.
	if ended, err := weburl.Parse(r.answer.PageURL, nil); err == nil {
		hop.Request.URL = ended
	}
	return hop, nil
}
