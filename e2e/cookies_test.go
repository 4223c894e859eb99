package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/protocol"
)

func TestReadCookies(t *testing.T) {
	r, b := rig.Shared(t)
	server := r.Serve("www.shop.test", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header()["Set-Cookie"] = []string{
			"theme=dark; Max-Age=3600; SameSite=Strict", "session=secret; HttpOnly",
			"parent=shared; Domain=shop.test", "cart=tea; Path=/cart",
		}
	}))
	b.Open(server.URL("/"))
	// The wider site gives the browser's permission for the parent domain, so only the scope holds the narrower back.
	wide := b.Pair(bridge.Site{Name: "wide", Domains: []string{"shop.test"}, Capabilities: []string{"read_cookies"}}, rig.Ask)
	narrow := b.Pair(bridge.Site{Name: "narrow", Domains: []string{server.Host}, Capabilities: []string{"read_cookies"}}, rig.Ask)

	for _, read := range []struct {
		client     *bridge.Client
		path, want string
	}{
		{wide, "/", "[parent=shared theme=dark]"},
		{narrow, "/", "[theme=dark]"},
		{narrow, "/cart", "[cart=tea theme=dark]"},
	} {
		cookies, err := read.client.Cookies(r.Context(), server.URL(read.path))
		var got []string
		for _, cookie := range cookies {
			got = append(got, cookie.Name+"="+cookie.Value)
			if cookie.Name == "theme" && (cookie.Expires.IsZero() || cookie.SameSite != http.SameSiteStrictMode) {
				t.Errorf("%v has lost its attributes", cookie)
			}
		}
		if slices.Sort(got); err != nil || fmt.Sprint(got) != read.want {
			t.Errorf("%s: got %v, %v; want %s", read.path, got, err, read.want)
		}
	}

	for _, attempt := range []struct{ capability, url, want string }{
		{"fetch", server.URL("/"), bridge.CodeCapabilityDenied},
		{"read_cookies", server.URLAt("shop.test", "/"), bridge.CodeDomainDenied},
	} {
		declaration := fmt.Sprintf(`{"name": "raw", "domains": [%q], "capabilities": [%q]}`, server.Host, attempt.capability)
		err := pairRaw(t, r, b, declaration, rig.Ask).call(protocol.Head{Op: protocol.OpCookies, URL: attempt.url}, new(protocol.Cookies))
		if refusalCode(err) != attempt.want {
			t.Errorf("%+v: got %v", attempt, err)
		}
	}
}

func TestUndeclaredCookiesFailWithNoBrowser(t *testing.T) {
	r := rig.New(t)
	_, err := r.Client(bridge.Site{Name: "shop", Domains: []string{"shop.test"}}).Cookies(r.Context(), "http://shop.test/")
	wantShown(t, fmt.Sprint(err), bridge.CodeCapabilityDenied)
}
