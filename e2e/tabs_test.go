package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestOwnTabIsSharedThenClosed(t *testing.T) {
	r, b := rig.Shared(t)
	shared, taken := serveRotating(r, "shared.test"), serveRotating(r, "taken.test")
	r.Get(b.Pair(siteWithPage(taken.Server, csrfMeta), rig.Allow), taken.URL("/api")).Want(200)
	// The user looks at that tab, and turns back.
	withTab(b, taken.URL("/page"), `async tab => {
		await chrome.tabs.update(tab.id, { active: true });
		await chrome.tabs.update((await chrome.tabs.getCurrent()).id, { active: true });
	}`)

	client := b.Pair(siteWithPage(shared.Server, csrfMeta), rig.Allow)
	var calls []*rig.Call
	for range 20 {
		calls = append(calls, r.Go(client, "POST", shared.URL("/api"), "tea"))
	}
	for _, call := range calls {
		call.Wait().Want(200)
	}
	shared.WantCount("/page", 1)
	if withTab(b, shared.URL("/page"), `tab => tab.active`).Bool() {
		t.Error("tabwire's tab is in front")
	}
	b.Popup().Click("taken.test", "Revoke")
	b.Popup().Click("shared.test", "Revoke")
	r.Until("the tab to close", func() bool { return tabsAt(b, shared.URL("")) == 0 })
	if tabsAt(b, taken.URL("")) != 1 {
		t.Error("the tab that the user took over was closed")
	}
}

func TestOwnTabIsReplacedWhenLost(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveRotating(r, "shop.test")
	client := b.Pair(siteWithPage(site.Server, csrfMeta), rig.Allow)
	r.Get(client, site.URL("/api")).Want(200)
	for i, lose := range []string{
		`tab => chrome.tabs.remove(tab.id)`,
		`tab => chrome.tabs.discard(tab.id)`,
		`tab => new Promise(resolve => {
			chrome.tabs.onUpdated.addListener((id, change) => id === tab.id && change.status === 'complete' && resolve());
			chrome.tabs.update(tab.id, { url: new URL('/plain', tab.url).href });
		})`,
	} {
		withTab(b, site.URL("/page"), lose)
		r.Do(client, "POST", site.URL("/api"), "tea").Want(200)
		site.WantCount("/page", i+2)
		r.Until("the lost tab to close", func() bool {
			return b.Popup().Eval(`async origin => (await chrome.tabs.query({})).filter(tab => tab.url?.startsWith(origin)).length`, site.URL("")).Int() == 1
		})
	}
}

func TestTabsFromBeforeTheWorker(t *testing.T) {
	r := rig.New(t)
	site := serveRotating(r, "shop.test")
	site.mux.Handle("/old", http.RedirectHandler("/api", http.StatusTemporaryRedirect))
	b := r.Browser()
	users := b.Open(site.URL("/page"))
	b.ReloadExtension()
	client := b.Pair(inTabSite(site.Server, csrfMeta), rig.Allow)
	r.Do(client, "POST", site.URL("/old"), "tea").Want(200)
	// This time the tab holds the script of an extension that is gone.
	b.ReloadExtension()
	b.WaitConnected()
	r.Get(client, site.URL("/old")).Want(200)
	site.WantCount("/page", 1)

	users.Close()
	r.Get(client, site.URL("/api")).Want(200)
	if tabsAt(b, site.URL("/page")) != 1 {
		t.Fatalf("got the tabs %v, want one of tabwire's", b.TabURLs())
	}
	b.StopWorker()
	b.WaitConnected()
	r.Until("the next worker to close the tab", func() bool { return tabsAt(b, site.URL("/page")) == 0 })
}

func TestOwnTabWithNoWindowButAPrivateOne(t *testing.T) {
	r := rig.New(t)
	site := serveRotating(r, "shop.test")
	b := r.Chromium()
	client := b.Pair(inTabSite(site.Server, csrfMeta), rig.Allow)
	b.ClosePopup()
	b.DebugWorker().Eval(`async () => { for (const { id } of await chrome.windows.getAll()) await chrome.windows.remove(id) }`)
	r.Until("the last window to close", func() bool { return len(b.TabURLs()) == 0 })
	var private struct{ BrowserContextID string }
	b.DevTools("Target.createBrowserContext", nil).Decode(&private)
	b.DevTools("Target.createTarget", map[string]any{"url": site.URL("/page"), "browserContextId": private.BrowserContextID})
	site.Last("/page")

	r.Do(client, "POST", site.URL("/api"), "tea").Want(200)
	wantHeader(t, site.Last("/api"), "X-Token", "token-2")
}

func TestEachSiteSendsItsOwnOrigin(t *testing.T) {
	r, b := rig.Shared(t)
	mux := htmlPages(map[string]string{"/page": `<meta name="csrf" content="secret">`})
	mux.HandleFunc("/api", allowOrigin)
	server := r.Serve("api.shop.test", mux)
	clients := map[string]*bridge.Client{}
	for _, host := range []string{"one.shop.test", "two.shop.test"} {
		token := csrfMeta
		token.To = []string{server.URL("")}
		clients[server.URLAt(host, "")] = b.Pair(bridge.Site{
			Name: host, Domains: []string{"shop.test"}, Page: server.URLAt(host, "/page"), Tokens: []bridge.Token{token},
		}, rig.Allow)
	}
	usersOrigin := server.URLAt("user.shop.test", "")
	users := b.Open(usersOrigin + "/page")

	var calls []*rig.Call
	for range 10 {
		for origin, client := range clients {
			calls = append(calls, r.Go(client, "POST", server.URL("/api"), origin))
		}
	}
	// Even a page that has learned the marks of tabwire's requests gets nothing by them.
	marks := b.Popup().Wait(`async (thisSite) => {
		const rules = (await chrome.declarativeNetRequest?.getSessionRules())?.filter(rule => JSON.stringify(rule.action).includes(thisSite));
		return !rules ? [''] : rules.length >= 2 && rules.map(rule => rule.condition.urlFilter);
	}`, strings.TrimPrefix(usersOrigin, "http://user"))
	users.Eval(fmt.Sprintf(`url => Promise.all(%s.map(mark => fetch(url + mark, { method: 'POST', body: origin })))`, marks), server.URL("/api"))
	for _, call := range calls {
		call.Wait().Want(200)
	}
	for _, got := range server.Requests("POST /api") {
		wantHeader(t, got, "Origin", got.Body)
		wantHeader(t, got, "Referer", got.Body+"/")
		if got.Body == usersOrigin {
			wantHeader(t, got, "X-Token", "")
		}
	}
}
