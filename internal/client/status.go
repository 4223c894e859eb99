package client

import (
	"context"
	"errors"
	"io/fs"
	"slices"

	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/link"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/protocol"
)

// Browser has the fields of bridge.Browser, which documents them.
type Browser struct {
	ID, Name, Version string
	Known, Connected  bool
}

// Status is what the link and the site's browser say.
type Status struct {
	Port     int
	Link     link.View
	Browsers []Browser // those known or connected
	Browser  Browser   // the one that serves this site
	protocol.Standing
	PairCode string // while a card is open
}

// Status raises no card and writes no file. With an error it returns what it had learned by then.
func (c *Client) Status(ctx context.Context) (status Status, err error) {
	for range maxTries {
		if status, err = c.status(ctx); !errors.Is(err, session.ErrLost) {
			break
		}
	}
	return status, failure.Wrap(err)
}

func (c *Client) status(ctx context.Context) (Status, error) {
	status := Status{Port: c.options.Port}
	if c.options.Site != nil {
		return status, errLocal
	}
	want := criteria{browser: c.browser}
	keys, err := c.store.Keys(c.name)
	if err == nil {
		want.site = keys.Fingerprint()
	} else if !errors.Is(err, fs.ErrNotExist) {
		return status, err
	}
	view, err := c.awaitKnownBrowsers(ctx)
	// Asking about another browser would end the session that requests are using.
	if c.connection().serves(view, "") {
		want.only = c.connection().Browser.ID
	}
	var chosen choice
	if err == nil {
		chosen, view, err = c.findBrowser(ctx, want)
	}
	status.Link, status.Browsers = view, c.listBrowsers(view)
	if i := slices.IndexFunc(status.Browsers, func(b Browser) bool { return b.ID == chosen.ID }); i >= 0 {
		status.Browser = status.Browsers[i]
	}
	if err != nil {
		return status, err
	}
	if keys == nil {
		status.Pairing = protocol.Unpaired
		return status, nil
	}
	conn, err := c.sessionWith(ctx, view, chosen.Browser, keys)
	if err != nil {
		return status, err
	}
	if err := conn.Call(ctx, protocol.Head{Op: protocol.OpStatus}, &status.Standing, nil); err != nil {
		return status, err
	}
	if open := c.openExchange(conn); open != nil && open.Card == status.Card {
		status.PairCode = open.Code
	}
	return status, nil
}

// awaitKnownBrowsers gives them time to find a host that has just started, so that none is wrongly listed as closed.
func (c *Client) awaitKnownBrowsers(ctx context.Context) (link.View, error) {
	known, _ := c.store.Browsers() // findBrowser reports a damaged list
	return c.link.Await(ctx, func(view link.View) bool {
		missing := known.Where(func(b identity.Browser) bool { return indexOf(view.Browsers, b.ID) < 0 })
		return len(missing) == 0 || view.Gathered && len(view.Browsers) > 0
	})
}

func (c *Client) listBrowsers(view link.View) []Browser {
	known, _ := c.store.Browsers() // findBrowser reports a damaged list
	known, unknown := withConnected(known, view.Browsers)
	browsers := []Browser{}
	for i, listed := range slices.Concat(known, unknown) {
		browser := Browser{ID: listed.ID, Name: listed.Name, Known: i < len(known)}
		if at := indexOf(view.Browsers, listed.ID); at >= 0 {
			browser.Connected, browser.Version = true, view.Browsers[at].Version
		}
		browsers = append(browsers, browser)
	}
	return browsers
}
