package client

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/tabwire/tabwire/crypto"
	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/link"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/protocol"
)

// connection is a session in which the client has introduced itself.
type connection struct {
	*session.Session
	keys         *crypto.Keys
	introduction protocol.Head
	standing     protocol.Standing // as of the introduction
	admitted     atomic.Bool       // the browser is known and has approved the site, so requests may go to it
}

// connect returns a session with the browser that should serve the site. If only
// is set, it must be that browser. confirm, if set, may accept one that is not known.
func (c *Client) connect(ctx context.Context, only string, confirm func(Browser) bool) (*connection, error) {
	if c.options.Site != nil {
		return nil, errLocal
	}
	current := c.connection()
	if view, _ := c.link.Watch(); current.serves(view, only) {
		return current, nil
	}
	// A takeover hides the browser for a moment, which is no reason to choose again.
	if only == "" && confirm == nil && current != nil && current.Err() == nil && current.admitted.Load() {
		only = current.Browser.ID
	}
	keys, err := c.store.EnsureKeys(ctx, c.name)
	if err != nil {
		return nil, err
	}
	chosen, view, err := c.findBrowser(ctx, criteria{site: keys.Fingerprint(), browser: c.browser, only: only, mayAdd: confirm != nil})
	if err != nil {
		return nil, err
	}
	if chosen.unknown {
		if !confirm(Browser{ID: chosen.ID, Name: chosen.Name, Version: chosen.Version, Connected: true}) {
			return nil, browserUnknown(identity.Browsers{{ID: chosen.ID, Name: chosen.Name}})
		}
		if err := c.store.AddBrowser(ctx, chosen.ID, chosen.Name); err != nil {
			return nil, err
		}
	}
	return c.sessionWith(ctx, view, chosen.Browser, keys)
}

func (c *Client) connection() *connection {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.current
}

func (conn *connection) serves(view link.View, only string) bool {
	return conn.reaches(view, only) && conn.admitted.Load()
}

// reaches reports whether the session is alive and its browser is in the view.
func (conn *connection) reaches(view link.View, only string) bool {
	if conn == nil || conn.Err() != nil || only != "" && only != conn.Browser.ID {
		return false
	}
	i := indexOf(view.Browsers, conn.Browser.ID)
	return i >= 0 && view.Browsers[i].Instance == conn.Browser.Instance
}

func (c *Client) findBrowser(ctx context.Context, want criteria) (chosen choice, view link.View, err error) {
	known, err := c.store.Browsers()
	if err != nil {
		return chosen, view, err
	}
	var chooseErr error
	view, err = c.link.Await(ctx, func(view link.View) bool {
		chosen, chooseErr = want.choose(known, view)
		return chosen.sure
	})
	if err != nil {
		return chosen, view, err
	}
	return chosen, view, chooseErr
}

// sessionWith keeps the present session if it is with browser, and otherwise replaces it.
func (c *Client) sessionWith(ctx context.Context, view link.View, browser protocol.Browser, keys *crypto.Keys) (*connection, error) {
	select {
	case c.dialing <- struct{}{}:
		defer func() { <-c.dialing }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	previous := c.connection()
	if latest, _ := c.link.Watch(); previous.reaches(view, browser.ID) || previous.reaches(latest, browser.ID) {
		return previous, nil
	}
	if previous != nil {
		previous.End(session.ErrLost)
	}
	opened, err := session.Dial(ctx, c.link, view, browser, keys.Exchange)
	if err != nil {
		return nil, err
	}
	if err := c.checkFeatures(opened); err != nil {
		opened.End(err)
		return nil, err
	}
	conn := &connection{Session: opened, keys: keys, introduction: protocol.Head{
		Op:          protocol.OpIntroduce,
		Key:         keys.SigningPublic(),
		Declaration: c.declared,
		Signature:   keys.SignDeclaration(opened.HandshakeHash, c.declared),
	}}
	err = conn.Call(ctx, conn.introduction, &conn.standing, nil)
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil && c.closed {
		err = link.ErrClosed
	}
	if err != nil {
		conn.End(err)
		return nil, err
	}
	c.current = conn
	return conn, nil
}

// checkFeatures keeps a scope away from an extension that would ignore a part of it.
func (c *Client) checkFeatures(opened *session.Session) error {
	for _, feature := range c.declaration.Features() {
		if !slices.Contains(opened.Features, feature) {
			return failure.New(failure.CodeVersionMismatch, fmt.Sprintf("site %q needs the feature %q, and the extension in %q (version %q) does not have it",
				c.declaration.Name, feature, opened.Browser.Name, opened.Browser.Version), updateExtension)
		}
	}
	return nil
}
