package e2e

import (
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/tools/recipes"
)

// wantInView fails unless the first match of each selector can be seen whole without scrolling.
func wantInView(t *testing.T, page *rig.Tab, selectors ...string) {
	t.Helper()
	hidden := page.Eval(`async (selectors) => {
		const isInView = (element) => element?.checkVisibility() && new Promise((resolve) =>
			new IntersectionObserver(([seen]) => resolve(seen.intersectionRatio > 0.99)).observe(element));
		const seen = await Promise.all(selectors.map((selector) => isInView(document.querySelector(selector))));
		return selectors.filter((_, index) => !seen[index]).join(', ');
	}`, selectors).String()
	if hidden != "" {
		t.Errorf("%s is out of view in:\n%s", hidden, page.Text(""))
	}
}

func TestPairingCardOfEveryRecipeFitsThePopup(t *testing.T) {
	r, b := rig.Shared(t)
	popup := b.Popup()
	popup.Activate()
	popup.Resize(440, 600)
	for _, name := range recipes.Names() {
		rig.WantOutcome(t, r.Run("add", name, "--name", name, "--url", "https://app.test/"), 0, "", "")
		pairing := r.Start("pair", name)
		code := pairing.WaitOutput(rig.PairCode)
		wantNotShown(t, popup.Text(code), "POST", "GET", "header", "client", "scope", "fetch")
		wantInView(t, popup, ".card .domains", ".pair-code", ".card .abilities", ".card .modes", ".card .actions")
		if name != "generic" {
			wantInView(t, popup, ".tool-list")
		}
		// The mouse would leave a gap above the next card.
		denyElsewhere(popup, code)
		pairing.Wait()
	}

	code, _ := raisePairingCard(t, r, r.Client(widestSite()))
	popup.Text(code)
	wantInView(t, popup, ".card .warning", ".warning ~ .warning ~ .warning", ".card .actions")
}

func TestPopupStartsWithTheCurrentSite(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	s.browser.Pair(bridge.Site{Name: "atlas", Domains: []string{"atlas.test"}}, rig.Ask)
	popupOver := func(url string) *rig.Tab {
		s.browser.ClosePopup()
		s.browser.Open(url).Activate()
		s.popup().WaitText("Ready")
		return s.popup()
	}
	popup := popupOver(s.rig.Serve("www.shop.test", nil).URL("/"))
	wantShown(t, popup.Text("Revoke"), "shop.test")
	wantNotShown(t, strings.ToLower(popup.Text("")), "client", "scope", "grant", "class", "port")
	popup.WaitText("Alt+Shift+Y opens the popup")

	popup = popupOver(s.rig.Serve("other.test", nil).URL("/"))
	wantShown(t, popup.Text(""), "No program can use the site in this tab")
	wantShown(t, popup.Text("Revoke"), "atlas.test")
}

func TestRevokeCanBeUndone(t *testing.T) {
	s := newPairedShop(t, rig.Allow)
	s.popup().Click("shop.test", "Revoke")
	s.popup().Wait(`async () => (await chrome.permissions.getAll()).origins.length === 0`)
	s.try(attempt{line: "GET /"}).WantError("pairing_required")

	s.popup().Click("", "Undo")
	s.rig.Until("the site to be back", func() bool { return s.try(attempt{line: "POST /orders"}).Err == nil })
	s.waitCards(0)
}

func TestThirtySitesAtDoubleSize(t *testing.T) {
	s := newPairedShop(t, rig.Allow)
	s.wantSent(attempt{line: "POST /orders"})
	s.popup().Eval(`async () => {
		const {read, write} = await import('/core/stored/database.js');
		const [shop] = await read('sites', (sites) => sites.getAll());
		await write('sites', (sites) => {
			for (let i = 1; i < 30; i++) sites.put({...shop, id: 'f' + i, scope: {...shop.scope, domains: ['s' + i + '.shop.test']}});
		});
	}`)
	s.browser.StopWorker()

	popup := s.popup()
	popup.Activate()
	popup.Resize(440, 600)
	popup.Text("s29.shop.test")
	wantInView(t, popup, "#sites-list > :nth-child(5)")
	popup.Fill("", "Find a site", "S29")
	if found := popup.Texts("Revoke"); len(found) != 1 {
		t.Errorf("the field found %q", found)
	}

	dashboard := s.dashboard()
	dashboard.Resize(640, 400) // A window of 1280 by 800, at 200%.
	wantInView(t, dashboard, "nav", "#history-filter", ".entry summary")
	for _, view := range []string{"Sites", "Settings", "History"} {
		dashboard.Eval(`() => document.querySelector('main').scrollTo(0, 9999)`)
		dashboard.Click("", view)
		dashboard.Wait(`(view) => document.querySelector('[aria-current]').innerText === view`, view)
		wantInView(t, dashboard, "nav", ".view:not([hidden]) h2")
		if dashboard.Eval(`((main) => main.scrollWidth > main.clientWidth)(document.querySelector('main'))`).Bool() {
			t.Errorf("%s scrolls sideways", view)
		}
	}
}
