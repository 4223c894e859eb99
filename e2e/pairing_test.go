package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/protocol"
)

func TestNothingIsSentBeforeApproval(t *testing.T) {
	r, b := rig.Shared(t)
	server := r.Serve("shop.test", nil)
	site := bridge.Site{Name: "shop", Domains: []string{"shop.test"}}
	// Another site has the browser's permission for the host, so only the missing approval stops these.
	b.Pair(bridge.Site{Name: "earlier", Domains: site.Domains}, rig.Allow)

	first := r.Client(site)
	refused := r.Get(first, server.URL("/")).WantError(bridge.CodePairingRequired)
	if refused.Sent || !strings.Contains(refused.Remedy, refused.PairCode) {
		t.Errorf("got %+v", refused)
	}
	first.Close()
	second := r.Client(site)
	if code := r.Do(second, "POST", server.URL("/"), "x").WantError(bridge.CodePairingRequired).PairCode; code != refused.PairCode {
		t.Errorf("a second client shows %s, and the card %s", code, refused.PairCode)
	}
	if status, err := second.Status(r.Context()); err != nil || status.Pairing != bridge.PairingPending || status.PairCode != refused.PairCode {
		t.Errorf("got %+v, %v", status, err)
	}
	raw := dialRaw(t, r)
	raw.must(raw.introduce(shopDeclaration))
	if _, _, err := raw.fetch(protocol.Head{URL: server.URL("/")}, ""); refusalCode(err) != "pairing_required" {
		t.Errorf("a client with no checks got %v", err)
	}
	server.WantCount("", 0)
	if cards := openCardCount(b); cards != 1 {
		t.Errorf("%d cards are open, want 1", cards)
	}

	b.Approve(refused.PairCode, rig.Allow)
	r.Until("the approval", func() bool { return r.Get(second, server.URL("/")).Status == 200 })
	server.WantCount("", 1)
}

func openCardCount(b *rig.Browser) int {
	var view struct{ Cards []any }
	b.View().Decode(&view)
	return len(view.Cards)
}

func TestApprovalBelongsToKeyAndScope(t *testing.T) {
	r, b := rig.Shared(t)
	shop, wiki := r.Serve("shop.test", nil), r.Serve("wiki.test", nil)
	b.Pair(bridge.Site{Name: "neighbour", Domains: []string{"wiki.test"}}, rig.Allow)
	b.Pair(bridge.Site{Name: "shop", Domains: []string{"shop.test", "cdn.test"}}, rig.Allow).Close()

	r.Get(r.Client(bridge.Site{Name: "shop", Version: "2", Domains: []string{"CDN.test", "shop.test"}}), shop.URL("/")).Want(200)
	if cards := openCardCount(b); cards != 0 {
		t.Errorf("the same scope in another order raised %d cards", cards)
	}

	otherKey := r.Client(bridge.Site{Name: "shop", Domains: []string{"shop.test", "cdn.test"}}, bridge.WithHome(r.TempDir()))
	code := r.Get(otherKey, shop.URL("/")).WantError(bridge.CodePairingRequired).PairCode
	b.Popup().Click(code, "Cancel")
	b.Popup().WaitGone(code)
	r.Get(otherKey, shop.URL("/")).WantError(bridge.CodePairingDenied)
	shop.WantCount("", 1)

	wider := r.Client(bridge.Site{Name: "shop", Domains: []string{"shop.test", "wiki.test"}})
	r.Get(wider, shop.URL("/")).Want(200)
	code = r.Get(wider, wiki.URL("/")).WantError(bridge.CodePairingRequired).PairCode
	wiki.WantCount("", 0)
	if status, _ := wider.Status(r.Context()); status.Pairing != bridge.PairingChanged || status.PairCode != code {
		t.Errorf("got %+v", status)
	}
	b.Approve(code, rig.Allow)
	r.Until("the wider scope", func() bool { return r.Get(wider, wiki.URL("/")).Status == 200 })
}

func TestRevokedSiteMustPairAgain(t *testing.T) {
	r, b := rig.Shared(t)
	server := r.Serve("shop.test", nil)
	client := b.Pair(bridge.Site{Name: "shop", Domains: []string{"shop.test"}}, rig.Allow)
	r.Get(client, server.URL("/")).Want(200)
	b.Popup().Click("shop.test", "Revoke")
	b.Popup().Wait(`async () => (await chrome.permissions.getAll()).origins.length === 0`)

	code := r.Get(client, server.URL("/")).WantError(bridge.CodePairingRequired).PairCode
	server.WantCount("", 1)
	b.Approve(code, rig.Allow)
	r.Until("the new approval", func() bool { return r.Get(client, server.URL("/")).Status == 200 })
}

func TestHostPermissionsArePerApproval(t *testing.T) {
	r, b := rig.Shared(t)
	server := r.Serve("shop.test", nil)
	const permitted = `async () => (await chrome.permissions.getAll()).origins.join()`
	if origins := b.Popup().Eval(permitted).String(); origins != "" {
		t.Errorf("before any approval the extension may reach %s", origins)
	}
	client := b.Pair(bridge.Site{Name: "shop", Domains: []string{"shop.test"}}, rig.Allow)
	if origins := b.Popup().Eval(permitted).String(); origins != "*://*.shop.test/*" {
		t.Errorf("after one approval the extension may reach %s", origins)
	}
	r.Get(client, server.URL("/")).Want(200)

	b.Popup().Eval(`() => chrome.permissions.remove({origins: ["*://*.shop.test/*"]})`)
	r.Until("the extension to notice", func() bool {
		status, err := client.Status(r.Context())
		return err == nil && !status.Permitted
	})
	r.Get(client, server.URL("/")).WantError(bridge.CodePermissionMissing)
	server.WantCount("", 1)
}

func TestThreeProcessesShareOnePort(t *testing.T) {
	r := rig.New(t)
	b := r.Browser()
	names := []string{"shop", "wiki", "mail"}
	arrived, release := make(chan struct{}, len(names)), make(chan struct{})
	server := r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		arrived <- struct{}{}
		select {
		case <-release:
		case <-req.Context().Done():
		}
		fmt.Fprint(w, strings.Repeat(req.URL.Path, 100_000))
	}))
	for _, name := range names {
		b.PairCommand(rig.Allow, name+".test")
	}
	var fetches []*rig.Process
	for _, name := range names {
		fetches = append(fetches, r.Start("fetch", server.URLAt(name+".test", "/"+name)))
	}
	r.Until("all three to be in flight", func() bool { return len(arrived) == len(names) })
	close(release)
	for i, name := range names {
		if got := fetches[i].Wait(); got.Exit != 0 || got.Stdout != strings.Repeat("/"+name, 100_000) {
			t.Errorf("%s: exit %d, %.40q, %s", name, got.Exit, got.Stdout, got.Stderr)
		}
		next := names[(i+1)%len(names)]
		if got := r.Run("fetch", "--site", name+".test", server.URLAt(next+".test", "/")); got.Exit != 4 || !strings.Contains(got.Stderr, "domain_denied") {
			t.Errorf("%s reaching for %s: %+v", name, next, got)
		}
	}
	server.WantCount("", len(names))
}

// A content script has the extension's id, and runs in a process that the page shares.
func TestOnlyTheExtensionsOwnPagesMayApprove(t *testing.T) {
	r, b := rig.Shared(t)
	server := r.Serve("shop.test", nil)
	b.Pair(bridge.Site{Name: "shop", Domains: []string{"shop.test"}}, rig.Allow)
	b.Open(server.URL("/"))
	stranger := r.Client(bridge.Site{Name: "stranger", Domains: []string{"shop.test"}})
	code := r.Get(stranger, server.URL("/")).WantError(bridge.CodePairingRequired).PairCode
	var view struct{ Cards []struct{ ID string } }
	b.View().Decode(&view)

	seen := b.Popup().Eval(`async card => {
		const [tab] = await chrome.tabs.query({url: "*://shop.test/*"});
		const [{result}] = await chrome.scripting.executeScript({target: {tabId: tab.id}, args: [card], func: async card => {
			await chrome.runtime.sendMessage({do: "pair", card, reads: "allow", writes: "allow_all"}).catch(() => {});
			const port = chrome.runtime.connect({name: "view"});
			return new Promise(done => {
				port.onMessage.addListener(() => done("the view"));
				port.onDisconnect.addListener(() => done("nothing"));
			});
		}});
		return result;
	}`, view.Cards[0].ID).String()
	if seen != "nothing" {
		t.Errorf("a content script was shown %s", seen)
	}
	if again := r.Get(stranger, server.URL("/")).WantError(bridge.CodePairingRequired).PairCode; again != code {
		t.Errorf("the card's code went from %s to %s", code, again)
	}
}
