// Package answer sends a request for a site, and says what happened.
//
// Every command and tool calls [Caller.Send], and only prints the [Result]. So they all give
// the same verdict and the same advice for the same answer, and none can forget to mask a secret.
package answer

import (
	"context"
	"net/http"
	"sync"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/site/route"
)

// A Caller sends requests to one site.
type Caller struct {
	*route.Route
	// AwaitPairing, if it is set, waits for the card that a pairing_required error names. The request then goes on.
	AwaitPairing func(ctx context.Context, required error) error
	// OnWait, if it is set, hears of each hop that waits for the user's yes. It must not block.
	OnWait func(*http.Request)
}

// A Request is what to send, and how to take its answer.
type Request struct {
	*http.Request
	// Render asks for the page as the browser shows it.
	Render bool

	// Read takes the body, and returns it for the judgement, or nil if it cannot. The default is [convert.ReadSoFar].
	Read func(*http.Response) (*convert.Body, error)
	// LeaveOpen judges a success by the start of its body, and leaves all of that for the caller to read and close.
	LeaveOpen bool
	// ShowsBody is true if the caller shows the body of a refusal too, so that the failure need not quote it.
	ShowsBody bool

	// Fail finds the site's own words of refusal, whatever the status. See [convert.Body.Refusal].
	Fail     string
	FailArgs map[string]any
	// GraphQL is true of a GraphQL request, even if the site does not declare its path.
	GraphQL bool
	// HasToken is true if the request carries a token of its own, as a form does.
	HasToken bool
}

// Send sends a request, follows its redirects, reads the answer and judges it.
func (c Caller) Send(req Request) *Result {
	send := c.Route.Send
	if req.Render {
		send = c.SendToTab
	}
	last, err := redirect.Follow(req.Request, func(hop *http.Request) (*redirect.Hop, error) {
		hop = c.withWaitNotice(hop)
		answered, err := send(hop)
		if err == nil || c.AwaitPairing == nil || failure.From(err).Code != failure.CodePairingRequired {
			return answered, err
		}
		// Only this hop is sent again, so that waiting never repeats an earlier one.
		if err := c.AwaitPairing(hop.Context(), err); err != nil {
			return nil, err
		}
		if hop, err = rewound(hop); err != nil {
			return nil, err
		}
		return send(hop)
	})
	if err != nil {
		return c.newResult(last).Failed(err)
	}
	return c.Judge(last, req)
}

func (c Caller) withWaitNotice(hop *http.Request) *http.Request {
	if c.OnWait == nil {
		return hop
	}
	return hop.WithContext(intent.WithWaitNotice(hop.Context(), sync.OnceFunc(func() { c.OnWait(hop) })))
}

func rewound(hop *http.Request) (again *http.Request, err error) {
	again = hop.Clone(hop.Context())
	if hop.GetBody != nil {
		again.Body, err = hop.GetBody()
	}
	return again, err
}
