package e2e

import (
	"crypto/sha1" //nolint:gosec // Google's scheme
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

const (
	formType = "Content-Type: application/x-www-form-urlencoded"
	jsonType = "Content-Type: application/json"
)

const pageWithNewerSources = `<body data-token="secret-attribute">
<script id="config" type="text/plain">config = { token: 'secret-element' }</script>
<script>
document.cookie = 'CSRF-Token-AB12="secret-cookie"';
document.cookie = 'SAPISID=secret-sapisid';
localStorage['auth.ann.token'] = 'secret-ann';
</script>`

// serveTokens gives a new token at each GET of /token. /go redirects with a 307, and repeats the query.
func serveTokens(r *rig.Rig, host string) *rig.Server {
	var issued atomic.Int64
	mux := htmlPages(map[string]string{"/page": pageWithNewerSources})
	mux.HandleFunc("/token", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("X-Session", "secret-header")
		w.WriteHeader(http.StatusConflict)
		fmt.Fprintf(w, `{"csrf": "secret+%d"}`, issued.Add(1))
	})
	mux.HandleFunc("/go", func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, r.URL.Query().Get("to")+"?"+r.URL.RawQuery+"&back="+url.QueryEscape(r.URL.RawQuery), http.StatusTemporaryRedirect)
	})
	return r.Serve(host, mux)
}

func TestTokensInAFormJSONAndTheQuery(t *testing.T) {
	r, b := rig.Shared(t)
	for _, host := range []string{"background.test", "in-tab.test"} {
		server := serveTokens(r, host)
		site := siteWithPage(server,
			bridge.Token{Form: "token", From: "response", URL: "/token", Pointer: "/csrf", Only: []string{"POST /api", "POST /go"}},
			bridge.Token{JSON: "/auth/token", From: "element", Name: "#config", Between: []string{"token: '", "'"}},
			bridge.Token{Query: "key", From: "element", Name: "body", Attribute: "data-token"},
			bridge.Token{Header: "X-Session", From: "response", URL: server.URL("/token"), Name: "X-Session", Only: []string{"GET /api"}},
			bridge.Token{Header: "X-CSRF-Token-*", From: "cookie", Name: "CSRF-Token-*"},
			bridge.Token{Header: "X-Account", From: "local_storage", Name: "auth.*.token"},
			bridge.Token{Header: "Authorization", From: "sapisid"},
		)
		site.InTab = host == "in-tab.test"
		client := b.Pair(site, rig.Allow)
		var shown []any
		send := func(method, path, body string, headers ...string) rig.Request {
			t.Helper()
			got := r.Do(client, method, server.URL(path), body, headers...).Want(200)
			shown = append(shown, got.Header)
			return server.Last("")
		}

		for i := range 2 {
			if got, want := send("POST", "/api", "token=mine&a=1", formType).Body, fmt.Sprintf("token=secret%%2B%d&a=1", i+1); got != want {
				t.Errorf("%s: the form is %q, want %q", host, got, want)
			}
		}
		got := send("PUT", "/api?a=1", `{"id":9007199254740993}`, jsonType)
		if got.Body != `{"id":9007199254740993,"auth":{"token":"secret-element"}}` || got.Query != "a=1&key=secret-attribute" {
			t.Errorf("%s: got %q with the query %q", host, got.Body, got.Query)
		}
		wantHeader(t, got, "X-CSRF-Token-AB12", "secret-cookie")
		wantHeader(t, got, "X-Account", "secret-ann")
		seconds, _, _ := strings.Cut(strings.TrimPrefix(got.Header.Get("Authorization"), "SAPISIDHASH "), "_")
		wantHeader(t, got, "Authorization", fmt.Sprintf("SAPISIDHASH %s_%x", seconds, sha1.Sum([]byte(seconds+" secret-sapisid "+server.URL(""))))) //nolint:gosec // as above

		for range 2 {
			wantHeader(t, send("GET", "/api", ""), "X-Session", "secret-header")
		}
		server.WantCount("/token", 3) // once for each form, and once for both reads

		if got := send("POST", "/go?to=/other", "a=1", formType); got.Body != "a=1" || strings.Count(got.Query, "secret") != 1 {
			t.Errorf("%s: after a 307 the site got %q with the query %q", host, got.Body, got.Query)
		}
		if !site.InTab { // A page could not fetch from the other origin.
			if got := send("POST", "/go?to="+server.URLAt("sub."+host, "/api"), "a=1", formType); strings.Contains(fmt.Sprint(got.Body, got.Query, got.Header), "secret") {
				t.Errorf("another origin got a token: %#v", got)
			}
		}

		before := server.Count("")
		r.Do(client, "POST", server.URL("/api"), `{"auth": 1}`, jsonType).WantError(bridge.CodeBadRequest)
		server.WantCount("", before)
		if text := fmt.Sprint(shown, b.View(), b.Console(), b.Popup().Eval(allThatIsStored)); strings.Contains(text, "secret") {
			t.Errorf("a token is in a response, the popup, the console or the log: %s", text)
		}

		b.Open(server.URL("/page")).Eval(`localStorage['auth.bo.token'] = 'secret-bo'`)
		wantShown(t, r.Get(client, server.URL("/api")).WantError(bridge.CodeTokenMissing).Message, "auth.*.token", "different accounts")
	}
}

func TestLateYesStillMatchesWhenTheTokenChanges(t *testing.T) {
	r, b := rig.Shared(t)
	server := serveTokens(r, "shop.test")
	r.Config("[sites.shop]\ndomains = ['shop.test']\n[[sites.shop.tokens]]\nform = 'token'\nfrom = 'response'\nurl = '%s'\npointer = '/csrf'", server.URL("/token"))
	pairing := r.Start("pair", "shop")
	code := pairing.WaitOutput(rig.PairCode)
	b.Popup().Click(code, "Details")
	wantShown(t, b.Popup().Text(code), "copy the body of its own GET of "+server.URL("/token"), "into the form field token")
	b.Approve(code, rig.Ask)
	pairing.Wait()

	write := []string{"fetch", "--no-wait", server.URL("/api"), "-d", "a=1"}
	wantShown(t, r.Run(write...).Stderr, "approval_required")
	server.WantCount("", 0)
	b.Popup().Click("/api", "Allow once")
	b.Popup().WaitGone("Allow once")
	rig.WantOutcome(t, r.Run(write...), 0, "", "")
	if got := server.Last("/api").Body; got != "a=1&token=secret%2B1" {
		t.Errorf("the site got %q", got)
	}
}

func TestUploadKeepsItsHashWithAToken(t *testing.T) { checkUploadWithAToken(t, 3<<20) }

func checkUploadWithAToken(t *testing.T, size int64) {
	r, b := rig.Shared(t)
	server := r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		parts, err := r.MultipartReader()
		if err != nil {
			fmt.Fprint(w, "secret")
			return
		}
		for part, err := parts.NextPart(); err == nil; part, err = parts.NextPart() {
			hash := sha256.New()
			_, _ = io.Copy(hash, part)
			fmt.Fprintf(w, "%s %x\n", part.FormName(), hash.Sum(nil))
		}
	}))
	client := b.Pair(siteWithPage(server, bridge.Token{Form: "token", From: "response", URL: "/token"}), rig.Allow)

	const boundary = "----boundary-5b0f7c1e9a"
	hash := sha256.New()
	request, _ := http.NewRequest(http.MethodPost, server.URL("/upload"), io.MultiReader(
		strings.NewReader("--"+boundary+"\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a.bin\"\r\n\r\n"),
		io.TeeReader(io.LimitReader(rand.NewChaCha8([32]byte{}), size), hash),
		strings.NewReader("\r\n--"+boundary+"--\r\n")))
	request.Header.Set("Content-Type", "multipart/form-data; boundary="+boundary)
	got := r.Send(client, request).Wait().Want(200)
	if want := fmt.Sprintf("token %x\nfile %x\n", sha256.Sum256([]byte("secret")), hash.Sum(nil)); got.Body != want {
		t.Errorf("the site got %q, want %q", got.Body, want)
	}
}

func TestRefusedWriteSaysWhatARetryWouldCarry(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveRotating(r, "shop.test")
	site.mux.HandleFunc("/refuses", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadRequest) })
	r.Config("[sites.shop]\ndomains = ['shop.test']\npage = '%s'\ntokens = [{header = 'X-Token', from = 'meta', name = 'csrf'}]\n[sites.bare]\ndomains = ['shop.test']", site.URL("/page"))
	b.PairCommand(rig.Allow, "shop")
	b.PairCommand(rig.Allow, "bare")
	refusal := func(name string) string {
		return r.Run("fetch", "--site", name, "-d", "a=1", site.URL("/refuses")).Stderr
	}

	bare := refusal("bare")
	wantShown(t, bare, "carried no token")
	wantNotShown(t, bare, "body of its answer")
	b.Open(site.URL("/page"))
	wantShown(t, refusal("shop"), "a retry would carry a new token")
	wantShown(t, refusal("shop"), "just been read")
	site.WantCount("POST /refuses", 3)
}
