package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/protocol"
)

// GrantRequest has the fields of bridge.GrantRequest, which documents them.
type GrantRequest struct {
	Class    string
	Duration time.Duration
	Reason   string
	Paths    []string
	Tools    []string
}

// RequestGrant raises a card and waits for the user as a write does.
func (c *Client) RequestGrant(ctx context.Context, request GrantRequest) (grant protocol.Grant, err error) {
	if request.Class != class.Read && request.Class != class.Write {
		return grant, failure.BadRequest(fmt.Sprintf("a grant cannot have the class %q", request.Class),
			"Ask for read or write. A destructive request is approved each time.")
	}
	if request.Duration < 0 || request.Duration > 8*time.Hour {
		return grant, failure.BadRequest(fmt.Sprintf("a grant cannot last %v", request.Duration), "Ask for up to 8 hours.")
	}
	err = c.ask(ctx, protocol.Head{
		Op:         protocol.OpGrant,
		Class:      request.Class,
		DurationMS: milliseconds(cmp.Or(request.Duration, 30*time.Minute)),
		Reason:     request.Reason,
		Paths:      request.Paths,
		Tools:      request.Tools,
	}, &grant)
	return grant, err
}

// Cookies returns the cookies that a page at rawURL could read.
func (c *Client) Cookies(ctx context.Context, rawURL string) (cookies protocol.Cookies, err error) {
	u, _ := weburl.Parse(rawURL, nil) // CheckURL refuses nil
	if err := cmp.Or(c.need(scope.ReadCookies), c.CheckURL(u)); err != nil {
		return cookies, err
	}
	err = c.ask(ctx, protocol.Head{Op: protocol.OpCookies, URL: weburl.String(u), Intent: intentOf(ctx)}, &cookies)
	return cookies, err
}

// ask runs an operation that has no body and may wait for the user.
func (c *Client) ask(ctx context.Context, head protocol.Head, answer any) (err error) {
	head.WaitMS = milliseconds(c.options.ApprovalWait)
	waiting := false
	noticed := func(notice protocol.Notice) {
		if waiting = notice.Waiting; waiting {
			intent.AnnounceWait(ctx)
		}
	}
	tries := tries{client: c}
	for again := true; again; {
		var conn *connection
		if conn, err = tries.pairedSession(ctx); err == nil {
			err = conn.Call(ctx, head, answer, noticed)
		}
		again, err = tries.conclude(ctx, err)
	}
	if waiting && errors.Is(err, context.DeadlineExceeded) {
		return unanswered(ctx)
	}
	return failure.Wrap(err)
}

// Authorize raises the card for a request that the caller will send itself, and returns the user's note.
func (c *Client) Authorize(req *http.Request) (note string, err error) {
	r := &request{client: c, req: req, body: newUpload(req)}
	defer r.body.close()
	if err := c.need(scope.Authorize); err != nil {
		return "", err
	}
	if err := r.send(protocol.OpAuthorize); err != nil {
		return "", failure.Wrap(err)
	}
	r.stream.Close()
	return r.answer.Note, nil
}
