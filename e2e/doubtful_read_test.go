package e2e

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestDoubtfulReadComesFromTheAddressBar(t *testing.T) {
	r, b := rig.Shared(t)
	for _, inTab := range []bool{false, true} {
		mux := htmlPages(map[string]string{"/page": `<meta name="csrf" content="secret"><script>window.__CSRF_TOKEN__ = 'implied'</script>`})
		mux.Handle("/plain-hop", http.RedirectHandler("/second/approve", http.StatusFound))
		mux.Handle("/first/approve", http.RedirectHandler("/landing", http.StatusFound))
		server := r.ServeTLS("shop.test", mux)
		site := siteWithPage(server, csrfMeta)
		site.Name, site.InTab = fmt.Sprint("in_tab ", inTab), inTab
		site.Rules = []bridge.Rule{{Request: "GET /ruled/approve", Class: "read"}}
		client := b.Pair(site, rig.Never)
		const asScript = "X-Requested-With: XMLHttpRequest"

		var calls []*rig.Call
		for range 10 {
			for _, path := range []string{"/items/7/approve", "/items/7"} {
				calls = append(calls, r.Go(client, "GET", server.URL(path), "", asScript))
			}
		}
		for _, call := range calls {
			call.Wait().Want(200)
		}
		for _, url := range []string{
			server.URL("/plain-hop"), server.URL("/first/approve"), server.URL("/ruled/approve"), server.URLAt("api.shop.test", "/other/approve"),
		} {
			r.Do(client, "GET", url, "", asScript).Want(200)
		}

		server.WantCount("/items/7/approve", 10)
		for _, path := range []string{"/items/7/approve", "/first/approve", "/landing", "/second/approve", "/other/approve"} {
			server.Last(path)
			for _, got := range server.Requests(path) {
				wantFromTheAddressBar(t, got)
				wantHeader(t, got, "X-Requested-With", "")
				wantHeader(t, got, "X-CSRF-Token", "")
			}
		}
		wantHeader(t, server.Last("/items/7/approve"), "X-Token", "secret")
		for _, path := range []string{"/items/7", "/plain-hop", "/ruled/approve"} {
			server.Last(path)
			for _, got := range server.Requests(path) {
				wantHeader(t, got, "Referer", server.URL("/page"))
				wantHeader(t, got, "Sec-Fetch-Site", "same-origin")
				wantHeader(t, got, "X-Requested-With", "XMLHttpRequest")
			}
		}
	}
}

func TestCardSaysWhatATokenReplaces(t *testing.T) {
	r, b := rig.Shared(t)
	server := serveTokens(r, "shop.test")
	client := b.Pair(siteWithPage(server, bridge.Token{Form: "to", From: "response", URL: "/token", Pointer: "/csrf"}), rig.Ask)
	call := r.Go(client, "POST", server.URL("/send"), "to=alice&text=hello", formType)
	wantShown(t, b.Popup().Text("/send"), "The value of to is replaced by the site’s own security token")
	b.Popup().Click("/send", "Allow once")
	call.Wait().Want(200)
	if got := server.Last("/send").Body; got != "to=secret%2B1&text=hello" {
		t.Errorf("the site got %q", got)
	}
}
