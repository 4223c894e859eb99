package client

import (
	"bytes"
	"cmp"
	"io"
	"net/http"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/protocol"
)

var errLocal = failure.Sentinel(failure.CodeUnsupported, "this client sends its requests to a handler, so it has no browser",
	"Leave out WithHandler to use the browser.")

// answerLocally has Options.Site answer. It refuses what the extension would refuse, and allows what that would ask the user about.
func (c *Client) answerLocally(op string, req *http.Request) (*redirect.Hop, error) {
	head, err := c.requestHead(op, req)
	if err := cmp.Or(err, req.Context().Err()); err != nil {
		return nil, failure.From(err)
	}
	described := class.Head(req)
	described.Rendered = op == protocol.OpReadPage
	if described.Unread {
		if described.Body, err = io.ReadAll(req.Body); err != nil {
			return nil, unreadableBody(err)
		}
		described.Unread = false
	}
	verdict := class.Of(described, &c.declaration.Scope)
	if intent.Of(req.Context()).ReadOnly && verdict.Class != class.Read {
		return nil, verdict.RefuseReadOnly(head.Method)
	}
	sent := req.Clone(req.Context())
	sent.Method, sent.Body, sent.ContentLength = head.Method, io.NopCloser(bytes.NewReader(described.Body)), int64(len(described.Body))
	resp := c.options.Site(sent)
	resp.Request = req
	resp.Header.Del("Set-Cookie")
	return &redirect.Hop{Response: resp, Class: verdict.Class}, nil
}
