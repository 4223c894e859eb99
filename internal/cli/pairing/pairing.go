// Package pairing takes a person at a command line through a pairing card.
package pairing

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/sites"
)

// Await shows each code and waits for the user's answer. confirm is asked about an unknown browser.
func Await(ctx context.Context, site *sites.Site, stderr io.Writer, confirm func(bridge.Browser) bool) error {
	if site.Bridge == nil {
		return &bridge.Error{
			Code:    bridge.CodeBadRequest,
			Message: fmt.Sprintf("%s takes the direct route and never asks, so it has nothing to pair", site.Name),
			Remedy:  `Use it as it is, or set writes = "ask" to approve its writes in the browser.`,
		}
	}
	return site.Bridge.Pair(ctx, bridge.PairOptions{ConfirmBrowser: confirm, OnCode: announcer(site, stderr)})
}

// Resolve waits for the pairing that a pairing_required error asks for, and
// returns nil once the caller may try again. Any other error comes back as it is.
func Resolve(ctx context.Context, site *sites.Site, stderr io.Writer, err error) error {
	required, _ := errors.AsType[*bridge.Error](err)
	if required == nil || required.Code != bridge.CodePairingRequired {
		return err
	}
	// Every code that was derived is shown, or a host could fish for a match unseen.
	announce := announcer(site, stderr)
	announce(required.PairCode)
	err = site.Bridge.Pair(ctx, bridge.PairOptions{OnCode: announce})
	if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return required // the card is still open
	}
	return err
}

func announcer(site *sites.Site, stderr io.Writer) func(code string) {
	shown := ""
	return func(code string) {
		if code != shown {
			terminal.Say(stderr, "Pair code for %s: %s", site.Name, code)
			terminal.Say(stderr, "Open the browser's tabwire popup, and approve the card only if it shows that code. Waiting...")
		}
		shown = code
	}
}

// ConfirmBrowser decides whether to trust an unknown browser. At a terminal it asks.
// Elsewhere only the browser's full ID counts as a yes: any program can give
// itself a name, and could search for a key that starts with a short ID.
func ConfirmBrowser(ctx context.Context, chosen string, stdin io.Reader, stderr io.Writer) func(bridge.Browser) bool {
	return func(browser bridge.Browser) bool {
		if !terminal.Is(stdin) || !terminal.Is(stderr) {
			if chosen != browser.ID {
				terminal.Say(stderr, "Adding the new browser %q takes a terminal, or --browser with the full ID that its tabwire dashboard shows.", browser.Name)
			}
			return chosen == browser.ID
		}
		terminal.Say(stderr, "A browser that tabwire does not know is connected. It calls itself %q, and its ID is", browser.Name)
		terminal.Say(stderr, "  %s", browser.ID)
		return terminal.Confirm(ctx, stdin, stderr, "Does the tabwire dashboard in your browser show that ID?")
	}
}

// AnnounceScopeChange is the option that shows the code of a card that is raised while requests carry on.
func AnnounceScopeChange(stderr io.Writer) bridge.Option {
	return bridge.WithScopeChangeNotice(func(site, code string) {
		terminal.Say(stderr, "The scope of %s has changed. Approve the card with the code %s. Until then, only what both scopes allow can be used.", site, code)
	})
}
