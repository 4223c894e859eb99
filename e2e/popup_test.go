package e2e

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/client"
	"github.com/tabwire/tabwire/protocol"
)

// raisePairingCard starts to pair. It returns the code, and where the outcome will arrive.
func raisePairingCard(t *testing.T, r *rig.Rig, client *bridge.Client) (string, <-chan error) {
	t.Helper()
	ctx, codes, paired := r.Context(), make(chan string, 8), make(chan error, 1)
	go func() { paired <- client.Pair(ctx, bridge.PairOptions{OnCode: func(code string) { codes <- code }}) }()
	select {
	case code := <-codes:
		return code, paired
	case err := <-paired:
		t.Fatalf("pairing raised no card: %v", err)
		return "", nil
	}
}

func widestSite() bridge.Site {
	return bridge.Site{
		Name: "shop", Version: "1.2.3",
		Domains:      []string{"shop.test", "mybank.test", "bücher.test", "127.0.0.1:8080"},
		Capabilities: []string{"fetch", "read_cookies"},
		Page:         "https://www.shop.test/account", InTab: true,
		Reads: []string{"POST /api/search"},
		Tokens: []bridge.Token{{
			Header: "Authorization", From: "local_storage", Name: "auth", Pointer: "/token",
			Prefix: "Bearer ", Decode: "url", To: []string{"https://api.shop.test"},
		}},
	}
}

func TestPairingCardShowsWholeScope(t *testing.T) {
	r, b := rig.Shared(t)
	popup := b.Popup()
	tools := []protocol.Tool{{Title: "<b>Buy</b>\u202e", Class: "write"}, {Title: "Misfit", Class: "harmless"}, {Title: strings.Repeat("x", 500), Class: "read"}}
	code, paired := raisePairingCard(t, r, r.Client(widestSite(), func(o *client.Options) { o.Tools = func() []protocol.Tool { return tools } }))
	wantShown(t, popup.Text(code), "Change\n<b>Buy</b>U+202E", "Read\nxxx")
	wantNotShown(t, popup.Text(code), "Misfit", strings.Repeat("x", 81))

	wantShown(t, popup.Text(code), "shop", "shop.test", "xn--bcher-kva.test", "127.0.0.1:8080", "Use the site as you", "security token",
		"changes as reads", "mybank.test: This may be a bank", "127.0.0.1:8080: This address", "choose Allow", "punycode",
		"⚠\ufe0eRead some of the site’s cookies")
	wantNotShown(t, popup.Text(code), "POST", "header", "fetch", "Key")

	popup.Click(code, "Details")
	card := popup.Text(code)
	wantShown(t, card, "1.2.3", "fetch", "read_cookies", "https://www.shop.test/account", "from a tab", "POST /api/search",
		"local storage item auth", "/token", "URL-decoded", "Bearer", "https://api.shop.test")
	wantShown(t, strings.ToLower(card), "header authorization")
	selects := popup.Eval(`[...document.querySelectorAll('.card select')].map((select) =>
		select.labels[0].innerText + ' ' + select.selectedOptions[0].text + ' of ' + [...select.options].map(({text}) => text)).join('; ')`)
	wantShown(t, selects.String(), "Reads Allow of Allow,Ask; Writes Ask of Never,Ask,Allow,Allow all")

	popup.Click(code, "Cancel")
	if err := <-paired; (rig.Result{Err: err}).Code() != "pairing_denied" {
		t.Errorf("Cancel gave %v", err)
	}
}

func TestChangedScopeShowsDifferenceAndKeepsModes(t *testing.T) {
	s := newPairedShop(t, rig.Modes{Reads: "Ask", Writes: "Never"}, func(site *bridge.Site) { site.Domains = []string{"shop.test", "old.test"} })
	client := s.rig.Client(bridge.Site{Name: "shop", Domains: []string{"shop.test", "new.test"}, Reads: []string{"POST /search"}})
	code, paired := raisePairingCard(t, s.rig, client)

	card := s.popup().Text(code)
	wantShown(t, card, "change what it may do", "New new.test", "Removed old.test", "New Count some requests that look like changes")
	wantNotShown(t, card, "New shop.test", "⚠", "POST")
	s.popup().Click(code, "Details")
	wantShown(t, s.popup().Text(code), "New Count POST /search")
	s.popup().Click(code, "Approve")
	if err := <-paired; err != nil {
		t.Fatal(err)
	}
	if status, err := client.Status(t.Context()); err != nil || status.Reads != "ask" || status.Writes != "never" {
		t.Errorf("got %+v, %v, want the modes from before", status, err)
	}
	s.popup().Click("new.test and 1 more", "Details")
	wantShown(t, s.popup().Text("new.test and its subdomains\nshop.test"), "Revoke")
}

func TestApprovalSurvivesPopupClosing(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", nil)
	client := r.Client(bridge.Site{Name: "shop", Domains: []string{site.Host}})
	code, paired := raisePairingCard(t, r, client)

	// The prompt closes the popup, so the popup never hears the answer.
	popup := b.Popup()
	popup.Eval(`() => { chrome.permissions.request = () => new Promise(() => (window.prompted = true)); }`)
	popup.Click(code, "Approve")
	popup.Wait(`window.prompted`)
	b.ClosePopup()

	wantShown(t, b.Popup().Text("Revoke"), "does not give tabwire access")
	b.Popup().Click("shop", "Give access")
	if err := <-paired; err != nil {
		t.Fatal(err)
	}
	r.Get(client, site.URL("/")).Want(200)
	b.Popup().Wait(`!document.body.innerText.includes('Give access')`)
}

func TestRevokeEndsLiveStream(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	ended := make(chan struct{})
	events := s.rig.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/event-stream")
		fmt.Fprint(w, "data: 1\n\n")
		w.(http.Flusher).Flush()
		<-r.Context().Done()
		close(ended)
	}))
	s.grantWrites()
	waiting := s.ask(attempt{line: "DELETE /orders/7"})
	request, _ := http.NewRequestWithContext(s.rig.Context(), http.MethodGet, events.URL("/"), nil)
	response, err := s.client.RoundTrip(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()

	s.popup().Click("Revoke", "Revoke")
	if _, err := io.ReadAll(response.Body); err == nil || request.Context().Err() != nil {
		t.Fatalf("the stream ended with %v, want an error from Revoke", err)
	}
	<-ended
	if result := waiting.Wait(); result.Err == nil {
		t.Errorf("a write that waited got %v", result)
	}
	s.popup().WaitGone("DELETE")
	s.waitGrants(0)
	s.try(attempt{line: "GET /"}).WantError("pairing_required")
	s.server.WantCount("", 0)
}

func TestPopupByKeyboard(t *testing.T) {
	r := rig.New(t)
	site, popup := r.Serve("shop.test", nil), r.Browser().Popup()
	popup.WaitText("Ready")
	popup.WaitText("No site is paired")
	client := r.Client(bridge.Site{Name: "shop", Domains: []string{site.Host}})
	press := func(key string, code int, text string) {
		for _, kind := range []string{"keyDown", "keyUp"} {
			popup.DevTools("Input.dispatchKeyEvent", map[string]any{"type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text})
		}
	}
	tabTo := func(name string) {
		t.Helper()
		popup.Wait(`(name) => document.body.innerText.includes(name) && !document.querySelector('button:disabled')`, name)
		for range 12 {
			press("Tab", 9, "")
			if popup.Eval(`(document.activeElement.labels?.[0] ?? document.activeElement).innerText`).String() == name {
				return
			}
		}
		t.Fatalf("Tab does not reach %q", name)
	}

	_, paired := raisePairingCard(t, r, client)
	tabTo("Writes")
	press("ArrowDown", 40, "")
	tabTo("Approve")
	press("Enter", 13, "\r")
	if err := <-paired; err != nil {
		t.Fatal(err)
	}
	r.Do(client, "POST", site.URL("/orders"), "").Want(200)

	call := r.Go(client, "DELETE", site.URL("/orders/7"), "")
	tabTo("Allow once")
	press(" ", 32, " ")
	call.Wait().Want(200)
	popup.Wait(`document.activeElement.matches('#pending h2')`)
	tabTo("Revoke")
	press("Enter", 13, "\r")
	tabTo("Undo")
	press("Enter", 13, "\r")
	popup.Text("Revoke")
}

func TestBrowserNameAndPortSettings(t *testing.T) {
	r := rig.New(t)
	s := pairShop(t, r, r.Browser(), rig.Ask)
	dashboard := s.dashboard()
	dashboard.Click("", "Settings")
	dashboard.Fill("", "Browser name", " Wo")
	s.pairRival() // What is half typed outlasts an update.
	wantShown(t, dashboard.Eval(`document.querySelector('#settings input').value`).String(), " Wo")
	dashboard.Fill("", "Browser name", " Work ")
	dashboard.Click("", "Save browser name")
	var status bridge.Status
	s.rig.Until("the client to see the name", func() bool {
		status, _ = s.client.Status(t.Context())
		return status.Browser.Name == "Work"
	})
	dashboard.WaitText(status.Browser.ID)

	port := s.rig.FreePort()
	moved := s.rig.Client(s.site, bridge.WithPort(port))
	setPort := func(typed string, client *bridge.Client, want int) {
		dashboard.Fill("", "Port", typed)
		dashboard.Click("", "Save port")
		s.rig.Until("a fetch on that port", func() bool { return s.rig.Get(client, s.server.URL("/")).Err == nil })
		dashboard.WaitText(fmt.Sprint("Connected on port ", want))
		dashboard.Wait(`(port) => document.querySelector('input[type=number]').valueAsNumber === port`, want)
	}
	setPort(fmt.Sprint(port), moved, port)
	setPort("", s.client, s.rig.Port)
}

func TestPagesAreAccessible(t *testing.T) {
	axe, err := os.ReadFile("../node_modules/axe-core/axe.min.js")
	if err != nil {
		t.Fatalf("%v; run npm ci", err)
	}
	s := newPairedShop(t, rig.AllowAll)
	s.wantSent(attempt{line: "GET /"}, attempt{line: "DELETE /orders/7"})
	s.setMode("Writes", "ask")
	s.grant(bridge.GrantRequest{Class: bridge.ClassWrite, Paths: []string{"/cart"}}, "Allow for 30 minutes")
	s.ask(attempt{line: "POST /orders", body: strings.Repeat("tea\u202e\n", 50), intent: bridge.Intent{Summary: "Buy tea"}})
	s.ask(attempt{line: "DELETE /orders/7", headers: []string{"X-Account: 1"}})
	s.requestGrant(bridge.GrantRequest{Class: bridge.ClassWrite, Reason: "Tidy up", Tools: []string{"tidy"}})
	raisePairingCard(t, s.rig, s.rig.Client(widestSite()))
	s.waitCards(4)

	for _, address := range []string{"popup.html", "dashboard.html", "dashboard.html#sites", "dashboard.html#settings"} {
		page := s.browser.Open(s.browser.ExtensionURL(address))
		page.Wait(`document.querySelector('.card') && (location.pathname === '/popup.html' || document.querySelector('.entry'))`)
		page.Eval(`() => document.querySelectorAll(':is(.site, .pairing, .day) summary').forEach((summary) => summary.click())`)
		page.Resize(1100, 3200) // axe cannot judge the contrast of what is scrolled out of sight.
		page.Eval("() => {" + string(axe) + "\n}")
		page.Wait(`!document.querySelector('.item button:disabled')`)
		for _, scheme := range []string{"light", "dark"} {
			page.DevTools("Emulation.setEmulatedMedia", map[string]any{"features": []any{map[string]any{"name": "prefers-color-scheme", "value": scheme}}})
			faults := page.Eval(`async () => (await axe.run()).violations
				.map(({id, impact, nodes}) => location.pathname + ': ' + impact + ' ' + id + ': ' + nodes[0].html).join('\n')`)
			if faults.String() != "" {
				t.Errorf("in %s colours:\n%s", scheme, faults)
			}
		}
	}
}
