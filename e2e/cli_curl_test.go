//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"os/exec"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// These are in the form that the developer tools of Chromium 156 and Firefox ESR write.
const (
	copiedInChromium = `curl --url 'ORIGIN/search?f\[tag\]=\{a\}' \
  -X 'PUT' \
  -H 'accept: application/json' \
  -H 'accept-language: de' \
  -H 'content-type: application/json' \
  -b 'session=stale; csrftoken=pasted-value' \
  -H 'dnt: 1' \
  -H 'if-none-match: *' \
  -H 'origin: ORIGIN' \
  -H 'priority: u=1, i' \
  -H 'referer: ORIGIN/stale' \
  -H 'sec-ch-ua: "Chromium";v="156", "stale";v="24"' \
  -H 'sec-ch-ua-mobile: ?0' \
  -H 'sec-fetch-site: same-origin' \
  -H 'user-agent: Mozilla/5.0 (stale)' \
  -H 'x-csrftoken: pasted-value' \
  -H 'x-empty;' \
  --data-raw $'@{"text":"it\'s café\u0021"}' \
  --insecure`
	copiedInFirefox = `curl 'ORIGIN/search?f[tag]=a' \
  --globoff \
  --compressed \
  -X POST \
  -H 'User-Agent: Mozilla/5.0 (stale)' \
  -H 'Accept: */*' \
  -H 'Accept-Encoding: gzip, deflate, br, zstd' \
  -H 'Referer: ORIGIN/stale' \
  -H 'Content-Type: application/json' \
  -H 'Origin: ORIGIN' \
  -H 'Sec-GPC: 1' \
  -H 'Alt-Used: stale' \
  -H 'Connection: keep-alive' \
  -H 'Cookie: session=stale' \
  -H 'Priority: u=4' \
  -H 'TE: trailers' \
  --data-raw $'{"text":"caf\xe9 \u20ac\041"}'`
)

func TestCLICurlTakesWhatBrowsersCopy(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "session", Value: "fresh", HttpOnly: true})
		fmt.Fprintf(w, `{"cookie": %q}`, r.Header.Get("Cookie"))
	}))
	b.Open(site.URL("/"))
	b.PairCommand(rig.Allow, "shop.test")
	paste := func(line, stdout, stderr string) rig.Request {
		t.Helper()
		shell := exec.Command("bash", "-c", `"$0" `+strings.ReplaceAll(line, "ORIGIN", site.URL("")), r.Binary())
		shell.Env = append(r.Env(), "LC_ALL=C.UTF-8")
		rig.WantOutcome(t, r.StartCommand(shell).Wait(), 0, stdout, stderr)
		got := site.Last("/search")
		if strings.Contains(fmt.Sprint(got.Header), "stale") {
			t.Errorf("the site received %v", got.Header)
		}
		return got
	}

	got := paste(copiedInChromium, "session=fresh",
		`^Left out the cookies and the browser's own headers \(Dnt, Origin, Priority, Referer, Sec-\*, User-Agent\)\.\n`+
			`tabwire: warning: the header X-Csrftoken .* from = "cookie", name = "csrftoken" }\]\.\n$`)
	if got.Method != http.MethodPut || got.Query != "f[tag]={a}" || got.Body != `@{"text":"it's café!"}` || got.Header["X-Empty"] == nil ||
		got.Header.Get("Accept-Language") != "de" || got.Header.Get("If-None-Match") != "*" || got.Header.Get("X-Csrftoken") != "pasted-value" {
		t.Errorf("from Chromium, the site received %#v", got)
	}
	got = paste(copiedInFirefox+" --jq .cookie", `^"?session=fresh"?\n$`, `^Left out the cookies and .*\n$`)
	if got.Method != http.MethodPost || got.Query != "f[tag]=a" || got.Body != `{"text":"café €!"}` {
		t.Errorf("from Firefox, the site received %#v", got)
	}
	if got = paste(`curl curl ORIGIN/search -I -H 'If-None-Match: "stale"'`, `^HTTP/1.1 200 OK`, `If-None-Match`); got.Method != http.MethodHead {
		t.Errorf("the site received %#v", got)
	}
	rig.WantOutcome(t, r.Run("curl", "^https://shop.test/^", "^"), 2, "^$", "copied for the cmd shell")
	rig.WantOutcome(t, r.Run("curl", "--url", site.URL("/"), site.URL("/")), 2, "^$", "takes one URL")
}
