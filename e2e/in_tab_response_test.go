package e2e

import (
	"compress/gzip"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestInTabReturnsAPasswordChallenge(t *testing.T) {
	r := rig.New(t)
	mux := htmlPages(map[string]string{"/page": ""})
	mux.HandleFunc("/private", func(w http.ResponseWriter, req *http.Request) {
		allowOrigin(w, req)
		w.Header().Set("Access-Control-Expose-Headers", "WWW-Authenticate")
		w.Header().Set("WWW-Authenticate", req.URL.RawQuery+` realm="shop", nonce="1"`)
		w.Header().Set("Set-Cookie", "session=secret")
		http.Error(w, "who are you?", http.StatusUnauthorized)
	})
	mux.HandleFunc("/own/{user}/", func(w http.ResponseWriter, req *http.Request) {
		if user, _, _ := req.BasicAuth(); user != req.PathValue("user") {
			w.Header().Set("WWW-Authenticate", `Basic realm="`+req.PathValue("user")+`"`)
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
	server := r.Serve("shop.test", mux)
	b := r.Browser()
	tab := b.Open(server.URL("/page"))
	client := b.Pair(inTabSite(server), rig.Allow)

	for _, c := range []struct{ method, host, scheme string }{
		{"GET", "shop.test", "Basic"}, {"GET", "api.shop.test", "Basic"}, {"POST", "shop.test", "Digest"},
	} {
		got := r.Do(client, c.method, server.URLAt(c.host, "/private?"+c.scheme), "").Want(401)
		if !strings.HasPrefix(got.Header.Get("WWW-Authenticate"), c.scheme) || strings.Contains(fmt.Sprint(got.Header), "secret") {
			t.Errorf("%v: got the headers %v", c, got.Header)
		}
		if !b.IsFirefox && got.Body != "who are you?\n" { // Firefox discards it.
			t.Errorf("%v: got %v", c, got)
		}
	}
	server.WantCount("POST /private", 1)

	// The page's own requests still get their prompt. The popup answers it in place of the user.
	wantPrompt := func(user string) {
		t.Helper()
		b.Popup().Eval(`(user) => {
			const answer = (_, decide) => decide({ authCredentials: { username: user, password: 'tea' } });
			chrome.webRequest.onAuthRequired.addListener(answer, { urls: ['*://*/own/' + user + '/'] }, ['asyncBlocking']);
			return chrome.runtime.getPlatformInfo();
		}`, user)
		if status := tab.Eval(`async (user) => (await fetch('/own/' + user + '/')).status`, user).Int(); status != http.StatusOK {
			t.Errorf("the page's own request got %d", status)
		}
	}
	wantPrompt("ana")
	b.StopWorker()
	wantPrompt("bo")
}

func TestInTabKnowsWhatAnotherOriginCompressed(t *testing.T) {
	r, b := rig.Shared(t)
	text := strings.Repeat("tea ", 100)
	mux := htmlPages(map[string]string{"/page": ""})
	mux.HandleFunc("/text", func(w http.ResponseWriter, req *http.Request) {
		if allowOrigin(w, req); req.Method == http.MethodOptions {
			return
		}
		if req.URL.RawQuery != "gzip" {
			fmt.Fprint(w, text)
			return
		}
		w.Header().Set("Content-Encoding", "gzip")
		zipped := gzip.NewWriter(w)
		fmt.Fprint(zipped, text)
		zipped.Close()
	})
	server := r.Serve("shop.test", mux)
	client := b.Pair(inTabSite(server), rig.Allow)

	for query, length := range map[string]string{"gzip": "", "plain": "400"} {
		for _, header := range []string{"Accept: text/plain", "X-Needs-Preflight: 1"} {
			got := r.Do(client, "GET", server.URLAt("api.shop.test", "/text?"+query), "", header).Want(200)
			if got.Body != text || got.Header.Get("Content-Length") != length || got.Header.Get("Content-Encoding") != "" {
				t.Errorf("%s with %s: got %d bytes and %v", query, header, len(got.Body), got.Header)
			}
		}
	}
}
