package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tabwire/tabwire/crypto"
	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/protocol"
)

// exchangeTime bounds how long a browser can keep the ledger locked.
const exchangeTime = 15 * time.Second

// PairOptions has the fields of bridge.PairOptions, which documents them.
type PairOptions struct {
	OnCode         func(code string)
	ConfirmBrowser func(Browser) bool
}

// Pair raises the site's card, and waits until the user has answered it.
func (c *Client) Pair(ctx context.Context, opts PairOptions) error {
	return c.withCard(ctx, opts, func(conn *connection, card string) error { return c.awaitApproval(ctx, conn, card) })
}

// withCard raises the site's card, shows its code, and calls await. The card is "" if the site is approved as it stands.
func (c *Client) withCard(ctx context.Context, opts PairOptions, await func(conn *connection, card string) error) (err error) {
	only, shown := "", ""
	try := func() error {
		conn, err := c.connect(ctx, only, opts.ConfirmBrowser)
		if err != nil {
			return err
		}
		only = conn.Browser.ID
		raised, err := c.raiseCard(ctx, conn)
		if err != nil {
			return err
		}
		if raised.Code != "" && raised.Code != shown && opts.OnCode != nil {
			shown = raised.Code
			opts.OnCode(shown)
		}
		return await(conn, raised.Card)
	}
	for range maxTries {
		if err = try(); !errors.Is(err, session.ErrLost) {
			break
		}
	}
	return failure.Wrap(err)
}

func (c *Client) awaitApproval(ctx context.Context, conn *connection, card string) error {
	// With no card this still waits for the browser's own permission prompt.
	err := conn.Call(ctx, protocol.Head{Op: protocol.OpAwaitPairing, Card: card}, new(protocol.Standing), nil)
	if card == "" || err != nil && !errors.As(err, new(*protocol.Failure)) {
		return err
	}
	_, recordErr := c.withLedger(ctx, conn, nil)
	if err != nil {
		return err
	}
	return recordErr
}

// admit lets requests go to a browser once it has approved the site.
func (c *Client) admit(ctx context.Context, conn *connection) error {
	if conn.admitted.Load() {
		return nil
	}
	if conn.standing.Pairing == protocol.Paired && c.openExchange(conn) == nil {
		return c.recordApproval(ctx, conn)
	}
	err := c.demandPairing(ctx, conn)
	if err == nil || !conn.admitted.Load() {
		return err
	}
	// The scope has changed. Until the new card is approved, requests may use what both the old and the new scope allow.
	if code := failure.From(err).PairCode; code != "" {
		c.options.Logger.Warn("the site's scope has changed; approve the card with this code", "site", c.declaration.Name, "pair_code", code)
		if c.options.OnScopeChange != nil {
			c.options.OnScopeChange(c.declaration.Name, code)
		}
	}
	return nil
}

// openExchange peeks at the ledger. withLedger reports one that is damaged.
func (c *Client) openExchange(conn *connection) *identity.Exchange {
	ledger, err := c.store.Ledger(conn.keys.Fingerprint())
	if err != nil {
		return nil
	}
	return ledger.Open(conn.Browser.ID, c.declaration.Hash())
}

func (c *Client) recordApproval(ctx context.Context, conn *connection) error {
	err := c.store.RecordApproval(ctx, conn.Browser.ID, conn.Browser.Name, conn.keys.Fingerprint())
	if errors.Is(err, identity.ErrUnknownBrowser) {
		return browserUnknown(identity.Browsers{{ID: conn.Browser.ID, Name: conn.Browser.Name}})
	}
	conn.admitted.Store(err == nil)
	return err
}

// demandPairing returns pairing_required with the card's code, or nil if the site is approved.
func (c *Client) demandPairing(ctx context.Context, conn *connection) error {
	card, err := c.raiseCard(ctx, conn)
	if err != nil || card.Code == "" {
		return err
	}
	return &failure.Error{
		Code:     failure.CodePairingRequired,
		Message:  fmt.Sprintf("site %q needs approval in the browser %q; the code is %s", c.declaration.Name, conn.Browser.Name, card.Code),
		Remedy:   fmt.Sprintf("Open the tabwire popup there, check that the card shows %s, and approve it. Then try again.", card.Code),
		PairCode: card.Code,
	}
}

// raiseCard returns the exchange whose card is open, which another process may
// have made. It returns none if the site is approved.
func (c *Client) raiseCard(ctx context.Context, conn *connection) (identity.Exchange, error) {
	return c.withLedger(ctx, conn, c.exchange)
}

// withLedger asks the browser how the site stands, and brings the ledger up to date with that.
// If the site then needs a card and has none, it calls raise to make one. raise may be nil.
func (c *Client) withLedger(
	ctx context.Context, conn *connection, raise func(context.Context, *connection, *identity.Ledger) (identity.Exchange, error),
) (none identity.Exchange, err error) {
	ctx, cancel := context.WithTimeout(ctx, exchangeTime)
	defer cancel()
	unlock, err := c.store.LockLedger(ctx, conn.keys.Fingerprint())
	if err != nil {
		return none, err
	}
	defer unlock()
	ledger, err := c.store.Ledger(conn.keys.Fingerprint())
	if err != nil {
		return none, err
	}
	var standing protocol.Standing
	if err := conn.Call(ctx, protocol.Head{Op: protocol.OpStatus}, &standing, nil); err != nil {
		return none, err
	}
	paired := standing.Pairing == protocol.Paired
	if paired || standing.Pairing == protocol.Changed {
		if err := c.recordApproval(ctx, conn); err != nil {
			return none, err
		}
	}
	denied := false
	if open := ledger.Open(conn.Browser.ID, c.declaration.Hash()); open != nil {
		if !paired && open.Card == standing.Card {
			return *open, nil
		}
		denied = open.Card == standing.Denied
		open.Card, open.Code, open.Approved = "", "", paired
		if err := ledger.Save(); err != nil {
			return none, err
		}
	}
	switch {
	case paired || raise == nil:
		return none, nil
	case denied:
		return none, &failure.Error{
			Code:    failure.CodePairingDenied,
			Message: fmt.Sprintf("the user canceled the card for site %q", c.declaration.Name),
			Remedy:  "If that was a mistake, try again for a new card.",
		}
	}
	return raise(ctx, conn, ledger)
}

// exchange commits to a nonce, learns the browser's, reveals its own and derives the code.
func (c *Client) exchange(ctx context.Context, conn *connection, ledger *identity.Ledger) (none identity.Exchange, err error) {
	exchange, wait := ledger.Begin(conn.Browser.ID, c.declaration.Hash())
	if exchange == nil {
		return none, &failure.Error{
			Code:    failure.CodeRateLimited,
			Message: fmt.Sprintf("site %q has started too many pairings in ten minutes", c.declaration.Name),
			Remedy:  fmt.Sprintf("Try again in %v. If you did not cause them, another program may be fishing for a code.", wait.Round(time.Second)),
		}
	}
	nonce := crypto.Random[crypto.ClientNonce]()
	head := protocol.Head{Op: protocol.OpPair, Commitment: crypto.Commitment(conn.HandshakeHash, nonce)}
	if c.options.Tools != nil {
		head.SiteTools = c.options.Tools()
	}
	if !fits(head) {
		head.SiteTools = nil
	}
	stream, err := conn.Open(ctx, head, nil, false)
	if err != nil {
		return none, err
	}
	defer stream.Close()
	var standing protocol.Standing
	err = stream.Answer(ctx, &standing, func(notice protocol.Notice) {
		if exchange.Code != "" || len(notice.Nonce) != len(crypto.BrowserNonce{}) {
			return
		}
		// Counted before the reveal, so that no crash or hang-up earns a free guess.
		if err := ledger.Save(); err != nil {
			stream.Abort(err)
			return
		}
		exchange.Code = crypto.PairCode(conn.HandshakeHash, nonce, crypto.BrowserNonce(notice.Nonce), conn.introduction)
		stream.End(nonce[:])
	})
	if exchange.Code == "" {
		return none, cmp.Or(err, protocol.ErrMalformed)
	}
	if err != nil {
		return none, &failure.Error{
			Code:     failure.CodePairingRequired,
			Message:  fmt.Sprintf("the pairing with the code %s broke off: %s", exchange.Code, failure.From(err).Message),
			Remedy:   "Try again for a new code.",
			PairCode: exchange.Code,
		}
	}
	exchange.Card = standing.Card
	return *exchange, ledger.Save()
}
