package e2e

import (
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// These tests mix the working tree with the released version, which the rig builds from git.

// wantNoCard fails if a card waits for the user.
func wantNoCard(t *testing.T, b *rig.Browser) {
	t.Helper()
	if cards := openCardCount(b); cards != 0 {
		t.Errorf("%d cards are open: %s", cards, b.View())
	}
}

// wantReadAndWrite runs the rig's binary as a user who is signed in to the shop. Nothing may need a card.
func wantReadAndWrite(t *testing.T, r *rig.Rig, shop *rig.Server) {
	t.Helper()
	orders, writes := shop.URL("/api/orders"), shop.Count("POST /api/orders")
	rig.WantOutcome(t, r.Run("fetch", "--no-wait", orders), 0, "green-tea", "^$")
	rig.WantOutcome(t, r.Run("fetch", "--no-wait", orders, "--json", `{"product": "kettle", "quantity": 2}`), 0, "kettle", "^$")
	shop.WantCount("POST /api/orders", writes+1)
}

func TestProfileFromTheReleaseNeedsNoCardAfterTheUpgrade(t *testing.T) {
	current := rig.New(t)
	released := current.Released()
	shop, b := released.Shop(), released.Browser()
	released.Config("[sites.shop]\ndomains = ['shop.test']\nreads = ['POST /search']")
	released.Host()
	b.SignIn(shop)
	b.PairCommand(rig.Ask, "shop")
	write := released.Start("fetch", shop.URL("/api/orders"), "--json", `{"product": "kettle", "quantity": 1}`)
	b.Popup().Click("/api/orders", "Allow for 30 minutes")
	rig.WantOutcome(t, write.Wait(), 0, "kettle", "")

	// The user replaces the binary first, and the extension later.
	wantReadAndWrite(t, current, shop)
	b.With(current).Reinstall()
	b.WaitConnected()
	wantReadAndWrite(t, current, shop)
	wantReadAndWrite(t, released, shop)
	wantNoCard(t, b)
}

func TestReleasedAndCurrentVersionsPairWithEachOther(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"released binary", "released extension"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			binary := rig.New(t)
			extension := binary.Released()
			if name == "released binary" {
				binary, extension = extension, binary
			}
			shop, b := binary.Shop(), extension.Browser().With(binary)
			binary.Host()
			b.SignIn(shop)
			b.PairCommand(rig.Ask, "shop.test")

			write := binary.Start("fetch", shop.URL("/api/orders"), "--json", `{"product": "kettle", "quantity": 1}`)
			b.Popup().Text("/api/orders")
			shop.WantCount("POST /api/orders", 0)
			b.Popup().Click("/api/orders", "Allow for 30 minutes")
			rig.WantOutcome(t, write.Wait(), 0, "kettle", "")
			wantReadAndWrite(t, binary, shop)
			wantNoCard(t, b)
		})
	}
}
