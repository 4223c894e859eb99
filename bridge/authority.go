package bridge

import (
	"context"
	"net/http"
	"time"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/client"
	"github.com/tabwire/tabwire/protocol"
)

// The classes of a request, from the least authority to the most.
const (
	ClassRead        = class.Read
	ClassWrite       = class.Write
	ClassDestructive = class.Destructive
)

// Intent is what a program says of its own request. The card and the log show
// it as the program's claim.
type Intent struct {
	// Tool names what makes the request, such as an MCP tool.
	Tool string
	// Summary says in a sentence what the request is for.
	Summary string
	// Class can make the extension stricter about the request, and never laxer.
	Class string
	// ReadOnly refuses any hop that is not a read, with [CodePolicyDenied] and no
	// card, whatever the user allows for the site. Set it when you follow a link
	// that somebody else chose.
	ReadOnly bool
}

// WithIntent attaches an intent to the requests made with the returned context.
func WithIntent(ctx context.Context, stated Intent) context.Context {
	return intent.With(ctx, intent.Intent(stated))
}

// WithApprovalNotice calls notify whenever a call made with the returned context
// starts to wait for the user's answer to a card. notify must not block.
func WithApprovalNotice(ctx context.Context, notify func()) context.Context {
	return intent.WithWaitNotice(ctx, notify)
}

// GrantRequest asks for authority ahead of a job.
type GrantRequest struct {
	// Class is [ClassRead] or [ClassWrite]. No timed grant covers a destructive request.
	Class string
	// Duration is up to 8 hours. Zero means 30 minutes. The user may change it.
	Duration time.Duration
	// Reason is shown on the card as the program's claim.
	Reason string
	// Paths, if any, narrow the grant to URL paths with these prefixes.
	Paths []string
	// Tools, if any, narrow the grant to requests whose [Intent] names one of them.
	Tools []string
}

// Grant is timed authority that the user has given.
type Grant struct {
	Class   string    `json:"class"`
	Expires time.Time `json:"expires"`
	Note    string    `json:"note,omitempty"` // from the user
	Paths   []string  `json:"paths,omitempty"`
	Tools   []string  `json:"tools,omitempty"`
}

func newGrant(grant protocol.Grant) Grant {
	return Grant{grant.Class, time.UnixMilli(grant.Expires), grant.Note, grant.Paths, grant.Tools}
}

// RequestGrant raises a card and waits for the user as a write does. After
// [CodeApprovalRequired], the same request collects a yes that came later.
func (c *Client) RequestGrant(ctx context.Context, request GrantRequest) (Grant, error) {
	grant, err := c.workings().RequestGrant(ctx, client.GrantRequest(request))
	if err != nil {
		return Grant{}, err
	}
	return newGrant(grant), nil
}

// Authorize asks the user about a request that the program will send itself,
// with the usual card, and returns the user's note. It needs the "authorize"
// capability, consumes and closes req.Body, and sends nothing to the site.
func (c *Client) Authorize(req *http.Request) (note string, err error) {
	return c.workings().Authorize(req)
}
