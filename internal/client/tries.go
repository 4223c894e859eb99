package client

import (
	"context"
	"errors"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/protocol"
)

// maxTries bounds how often one call starts over on a new session.
const maxTries = 4

// tries keeps track of one call across the sessions in which it is tried. All
// of them are with the same browser, since another one may be another account.
type tries struct {
	client  *Client
	count   int
	browser string      // its ID, once one is chosen
	conn    *connection // of the latest try; nil if there was none to be had
}

// pairedSession begins a try. It returns a session with a browser that has approved the site.
func (t *tries) pairedSession(ctx context.Context) (_ *connection, err error) {
	t.count++
	if t.conn, err = t.client.connect(ctx, t.browser, nil); err != nil {
		return nil, err
	}
	t.browser = t.conn.Browser.ID
	return t.conn, t.client.admit(ctx, t.conn)
}

// conclude ends a try that gave err. It reports whether to try again, and otherwise the call's error.
func (t *tries) conclude(ctx context.Context, err error) (again bool, _ error) {
	if refusal, ok := errors.AsType[*protocol.Failure](err); ok && refusal.Code == failure.CodePairingRequired && t.conn != nil {
		// The approval was revoked, or the call needs the part of the scope that has changed.
		if err = t.client.demandPairing(ctx, t.conn); err == nil {
			err = &failure.Error{Code: failure.CodePairingRequired, Message: "the site was approved a moment too late", Remedy: "Try again."}
		}
	}
	// A lost session that has been turned into an *failure.Error is final, such as a write whose outcome is unknown.
	return errors.Is(err, session.ErrLost) && !errors.As(err, new(*failure.Error)) && t.count < maxTries, err
}
