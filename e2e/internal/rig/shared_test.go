package rig

import (
	"net/http"
	"slices"
	"testing"

	"github.com/tabwire/tabwire/bridge"
)

// The steps run before any parallel test does, so each gets the browser that the last gave back.
func TestSharedBrowserKeepsNothingOfAnEarlierTest(t *testing.T) {
	for _, browser := range []string{"chromium", "firefox"} {
		t.Setenv("TABWIRE_TEST_BROWSER", browser)
		var pids []int
		for _, name := range []string{"first", "second"} {
			t.Run(browser+" "+name, func(t *testing.T) {
				r, b := Shared(t)
				pids = append(pids, b.PID())
				wantUnused(t, r, b)
				if name == "second" {
					b.Rename("Work")
				}
			})
		}
		if len(pids) != 2 || pids[0] != pids[1] {
			t.Fatalf("the steps had the browsers %v, want the same one", pids)
		}
		if slices.ContainsFunc(idle.browsers, func(s *sharedBrowser) bool { return s.engine == nil || s.PID() == pids[1] }) {
			t.Error("a browser that was renamed waits for the next test")
		}
	}
}

// wantUnused looks for each kind of trace, and then leaves one of each.
func wantUnused(t *testing.T, r *Rig, b *Browser) {
	site := r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "user", Value: "ada", HttpOnly: true})
	}))
	left := b.Popup().Eval(`async () => {
		const {sites, cards, grants} = await ` + readView + `;
		const log = await (await import('/core/stored/database.js')).read('log', (log) => log.getAll());
		return [...sites, ...cards, ...grants, ...log, ...(await chrome.permissions.getAll()).origins, ...(globalThis.mark ?? [])];
	}`).String()
	tabs := slices.DeleteFunc(b.TabURLs(), func(url string) bool { return url == "about:blank" })
	b.Open(site.URL("/"))
	if cookie := site.Last("/").Header.Get("Cookie"); left != "[]" || len(tabs) != 1 || cookie != "" || b.Console() != "" {
		t.Errorf("the browser has %s, the tabs %q, the cookie %q and the console %q", left, tabs, cookie, b.Console())
	}

	client := b.Pair(bridge.Site{Name: "shop", Domains: []string{site.Host}}, Ask, bridge.WithApprovalWait(0))
	r.Get(client, site.URL("/")).Want(200)
	for _, path := range []string{"/allowed", "/waiting"} {
		r.Do(client, "POST", site.URL(path), "").WantError(bridge.CodeApprovalRequired)
	}
	b.Popup().Click("/allowed", "Allow once")
	r.Get(r.Client(bridge.Site{Name: "stranger", Domains: []string{site.Host}}), site.URL("/")).WantError(bridge.CodePairingRequired)
	b.Popup().Eval(`console.error(globalThis.mark = 'mark')`)
	r.Until("the console to show the mark", func() bool { return b.Console() != "" })
}
