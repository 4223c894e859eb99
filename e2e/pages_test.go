package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// htmlPages serves each path's HTML, and leaves other paths to be added or to answer "ok".
func htmlPages(pages map[string]string) *http.ServeMux {
	mux := http.NewServeMux()
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		if page, ok := pages[r.URL.Path]; ok {
			writePage(w, page)
		} else {
			fmt.Fprint(w, "ok")
		}
	})
	return mux
}

func writePage(w http.ResponseWriter, html string) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	fmt.Fprint(w, "<!doctype html>", html)
}

var csrfMeta = bridge.Token{Header: "X-Token", From: "meta", Name: "csrf"}

// siteWithPage declares the server's host, with its /page as the page.
func siteWithPage(server *rig.Server, tokens ...bridge.Token) bridge.Site {
	return bridge.Site{Name: server.Host, Domains: []string{server.Host}, Page: server.URL("/page"), Tokens: tokens}
}

// rotatingSite honours, at /api, only the token that /page last gave out.
type rotatingSite struct {
	*rig.Server
	mux   *http.ServeMux
	loads atomic.Int64
}

func serveRotating(r *rig.Rig, host string) *rotatingSite {
	s := &rotatingSite{mux: htmlPages(map[string]string{"/plain": "no token here"})}
	s.mux.HandleFunc("/page", func(w http.ResponseWriter, _ *http.Request) {
		writePage(w, fmt.Sprintf(`<meta name="csrf" content="token-%d">`, s.loads.Add(1)))
	})
	s.mux.HandleFunc("/api", func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Token") != fmt.Sprint("token-", s.loads.Load()) {
			w.WriteHeader(http.StatusForbidden)
		}
	})
	s.Server = r.Serve(host, s.mux)
	return s
}

func tabsAt(b *rig.Browser, prefix string) int {
	return len(slices.DeleteFunc(b.TabURLs(), func(url string) bool { return !strings.HasPrefix(url, prefix) }))
}

// withTab calls script, a function, with the first tab at url, from a page that has the extension's APIs.
func withTab(b *rig.Browser, url, script string) rig.Value {
	return b.Popup().Eval(`async url => (`+script+`)((await chrome.tabs.query({})).find(tab => tab.url === url))`, url)
}

func wantHeader(t *testing.T, got rig.Request, name, want string) {
	t.Helper()
	if values := strings.Join(got.Header.Values(name), ", "); values != want {
		t.Errorf("%v had %s: %q, want %q", got, name, values, want)
	}
}
