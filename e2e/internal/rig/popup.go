package rig

import (
	"cmp"
	"context"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/demo/drive"
	"github.com/tabwire/tabwire/internal/demo/shop"
)

// Modes are the options to pick in a card's selects. An empty one keeps the default.
type Modes struct{ Reads, Writes string }

// The usual Modes, named for their Writes.
var (
	Never    = Modes{Writes: "Never"}
	Ask      = Modes{Writes: "Ask"}
	Allow    = Modes{Writes: "Allow"}
	AllowAll = Modes{Writes: "Allow all"}
)

// PairCode is a regular expression for a pair code.
const PairCode = `\b\d{3}-\d{3}\b`

// Popup returns a tab that shows the popup, opening one if need be.
func (b *Browser) Popup() *Tab {
	b.rig.t.Helper()
	if b.popup == nil {
		b.popup = b.Open(b.ExtensionURL("popup.html")).page.Tab
	}
	return b.tab(b.popup)
}

// ClosePopup closes the tab of Popup, if that is open.
func (b *Browser) ClosePopup() {
	b.rig.t.Helper()
	if b.popup != nil {
		b.tab(b.popup).Close()
	}
}

const readView = `new Promise((resolve) => {
	const port = chrome.runtime.connect({name: 'view'});
	port.onMessage.addListener((view) => (port.disconnect(), resolve(view)));
	port.onDisconnect.addListener(() => resolve(null));
})`

// View is what the background tells the popup: View in extension/core/stored/records.js.
func (b *Browser) View() Value {
	b.rig.t.Helper()
	return b.Popup().Wait(readView)
}

// WaitConnected waits until the extension has a link to a host again, after a stop
// or a restart. It opens the popup, which wakes a stopped worker.
func (b *Browser) WaitConnected() {
	b.rig.t.Helper()
	b.Popup().Wait(readView + `.then((view) => view.link.connected)`)
}

// Approve picks modes on the pairing card that shows code, and clicks Approve.
func (b *Browser) Approve(code string, modes Modes) {
	b.rig.t.Helper()
	popup := b.Popup()
	if modes.Reads != "" {
		popup.Select(code, "Reads", modes.Reads)
	}
	if modes.Writes != "" {
		popup.Select(code, "Writes", modes.Writes)
	}
	popup.Click(code, "Approve")
	popup.WaitGone(code)
}

// Pair returns a new client for site, paired with this browser by clicking the
// popup. With several browsers, see [Browser.Rename] and set site.Browser.
func (b *Browser) Pair(site bridge.Site, modes Modes, options ...bridge.Option) *bridge.Client {
	b.rig.t.Helper()
	client := b.rig.Client(site, options...)
	b.rig.do("pairing "+site.Name, func(ctx context.Context) error {
		codes, paired := make(chan string), make(chan error, 1)
		go func() { paired <- pair(ctx, client, codes) }()
		for {
			select {
			case code := <-codes:
				b.Approve(code, modes)
			case err := <-paired:
				return err
			}
		}
	})
	return client
}

// pair outwaits a browser that has yet to find the host.
func pair(ctx context.Context, client *bridge.Client, codes chan<- string) (err error) {
	options := bridge.PairOptions{
		ConfirmBrowser: func(bridge.Browser) bool { return true },
		OnCode: func(code string) {
			select {
			case codes <- code:
			case <-ctx.Done():
			}
		},
	}
	absent := drive.Poll(ctx, func() error {
		if err = client.Pair(ctx, options); (Result{Err: err}).Code() == bridge.CodeNoBrowser {
			return err
		}
		return nil
	})
	return cmp.Or(absent, err)
}

// PairCommand runs `tabwire pair` with args, and approves. The binary's
// identities are not those of library clients.
func (b *Browser) PairCommand(modes Modes, args ...string) {
	b.rig.t.Helper()
	command := b.rig.Start(append([]string{"pair"}, args...)...)
	b.Approve(command.WaitOutput(PairCode), modes)
	if outcome := command.Wait(); outcome.Exit != 0 {
		b.rig.t.Fatalf("tabwire pair: %+v", outcome)
	}
}

// Rename gives the browser the name that clients know it by.
func (b *Browser) Rename(name string) {
	b.rig.t.Helper()
	refusal := b.Popup().Eval(`async (name) => (await chrome.runtime.sendMessage({do: 'rename', name})).error`, name)
	if refusal.String() != "" {
		b.rig.t.Fatalf("renaming the browser: %s", refusal)
	}
}

// SignIn signs in to a [Rig.Shop] through its form, and returns that tab.
func (b *Browser) SignIn(site *Server) *Tab {
	b.rig.t.Helper()
	tab := b.Open(site.URL("/"))
	tab.act("signing in", func(ctx context.Context) error { return shop.SignIn(ctx, tab.page) })
	return tab
}
