package e2e

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func inTabSite(server *rig.Server, tokens ...bridge.Token) bridge.Site {
	site := siteWithPage(server, tokens...)
	site.InTab = true
	return site
}

func allowOrigin(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Access-Control-Allow-Origin", r.Header.Get("Origin"))
	w.Header().Set("Access-Control-Allow-Credentials", "true")
	w.Header().Set("Access-Control-Allow-Headers", r.Header.Get("Access-Control-Request-Headers"))
}

func TestInTabSendsAsThePage(t *testing.T) {
	r, b := rig.Shared(t)
	mux := htmlPages(nil)
	mux.HandleFunc("/page", func(w http.ResponseWriter, _ *http.Request) {
		if !b.IsFirefox { // There, a page's policy binds content scripts too.
			w.Header().Set("Content-Security-Policy", "connect-src 'none'")
		}
		w.Header().Set("Set-Cookie", "chip=1; Secure; SameSite=None; Partitioned; HttpOnly")
		writePage(w, `<script>window.__CSRF_TOKEN__ = 'implied'</script>`)
	})
	mux.HandleFunc("/cors", allowOrigin)
	server := r.ServeTLS("shop.test", mux)
	client := b.Pair(inTabSite(server), rig.Allow)

	if got := r.Do(client, "POST", server.URL("/api"), "tea", "X-Mine: 1").Want(200); got.Body != "ok" {
		t.Errorf("got %v", got)
	}
	sent := server.Last("POST /api")
	for name, want := range map[string]string{
		"Cookie": "chip=1", "X-CSRF-Token": "implied", "X-Mine": "1", "Content-Type": "",
		"Origin": server.URL(""), "Referer": server.URL("/page"), "Sec-Fetch-Site": "same-origin",
	} {
		wantHeader(t, sent, name, want)
	}

	r.Get(client, server.URLAt("api.shop.test", "/cors")).Want(200)
	wantHeader(t, server.Last("GET /cors"), "X-CSRF-Token", "")
	refused := r.Get(client, server.URLAt("api.shop.test", "/api")).WantError(bridge.CodeNetwork)
	wantShown(t, refused.Message+refused.Remedy, "CORS", "Turn in_tab off")
	down := r.Get(client, fmt.Sprintf("https://api.shop.test:%d/", r.FreePort())).WantError(bridge.CodeNetwork)
	wantShown(t, down.Message, "CONNECTION_REFUSED")

	background := siteWithPage(server)
	background.Name = "background"
	r.Get(b.Pair(background, rig.Allow), server.URL("/api")).Want(200)
	wantHeader(t, server.Last("GET /api"), "X-CSRF-Token", "")
}

func TestInTabFollowsNoRedirect(t *testing.T) {
	r, b := rig.Shared(t)
	outside := r.Serve("outside.test", http.HandlerFunc(allowOrigin))
	mux := htmlPages(map[string]string{"/page": `<meta name="csrf" content="secret">`})
	mux.HandleFunc("/cors", allowOrigin)
	mux.HandleFunc("/go", func(w http.ResponseWriter, r *http.Request) {
		if allowOrigin(w, r); r.Method != http.MethodOptions {
			w.Header().Set("Set-Cookie", "session=secret")
			http.Redirect(w, r, r.URL.Query().Get("to"), http.StatusTemporaryRedirect)
		}
	})
	server := r.Serve("shop.test", mux)
	client := b.Pair(inTabSite(server, csrfMeta), rig.Allow)

	r.Do(client, "POST", server.URL("/go?to="+server.URLAt("api.shop.test", "/cors")), "tea").Want(200)
	wantHeader(t, server.Last("POST /go"), "X-Token", "secret")
	wantHeader(t, server.Last("POST /cors"), "X-Token", "")
	r.Do(client, "POST", server.URLAt("api.shop.test", "/go?to=/cors"), "tea", "X-Needs-Preflight: 1").Want(200)
	server.WantCount("POST /cors", 2)

	away := server.URL("/go?to=" + outside.URL("/?code=secret"))
	r.Get(client, away).WantError(bridge.CodeDomainDenied)
	write := r.Do(client, "POST", away, "tea").Want(307)
	if write.Header.Get(bridge.HeaderWithheldHost) == "" || strings.Contains(fmt.Sprint(write.Header), "secret") {
		t.Errorf("got %v, want the host alone", write.Header)
	}
	outside.WantCount("", 0)
}

func TestInTabCarriesBodiesOfManyChunks(t *testing.T) { checkInTabBodies(t, 6<<20) }

func checkInTabBodies(t *testing.T, size int) {
	r, b := rig.Shared(t)
	body := make([]byte, size)
	rand.Read(body)
	mux := htmlPages(map[string]string{"/page": ""})
	mux.HandleFunc("/sum", func(w http.ResponseWriter, r *http.Request) {
		sum := sha256.New()
		_, _ = io.Copy(sum, r.Body)
		fmt.Fprintf(w, "%x", sum.Sum(nil))
	})
	mux.HandleFunc("/large", func(w http.ResponseWriter, _ *http.Request) { w.Write(body) })
	mux.HandleFunc("/cut", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "2000000")
		w.Write(body[:1000000])
	})
	server := r.Serve("shop.test", mux)
	client := b.Pair(inTabSite(server), rig.Allow, bridge.WithHeaderTimeout(5*time.Minute))

	upload, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, server.URL("/sum"), bytes.NewReader(body))
	upload.Header.Set("Content-Type", "application/octet-stream")
	// On a busy machine this outlasts the rig's patience.
	response, err := client.RoundTrip(upload)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if got, err := io.ReadAll(response.Body); string(got) != fmt.Sprintf("%x", sha256.Sum256(body)) {
		t.Errorf("the site got another body, with the sum %s (%v)", got, err)
	}
	if got := r.Get(client, server.URL("/large")).Want(200).Body; got != string(body) {
		t.Errorf("the %d bytes that arrived are not those sent", len(got))
	}
	r.Get(client, server.URL("/cut")).WantError(bridge.CodeNetwork)
}

func TestInTabStreamsAndCancels(t *testing.T) {
	r, b := rig.Shared(t)
	var written atomic.Int64
	var ended atomic.Bool
	firstRead := make(chan struct{})
	mux := htmlPages(map[string]string{"/page": ""})
	mux.HandleFunc("/large", func(w http.ResponseWriter, _ *http.Request) { w.Write(make([]byte, 12<<20)) })
	mux.HandleFunc("/endless", func(w http.ResponseWriter, _ *http.Request) {
		defer ended.Store(true)
		w.Header().Set("Content-Type", "text/event-stream")
		fmt.Fprint(w, "first")
		w.(http.Flusher).Flush()
		<-firstRead
		for chunk := make([]byte, 64<<10); written.Load() < 1<<30; written.Add(int64(len(chunk))) {
			if _, err := w.Write(chunk); err != nil {
				return
			}
		}
	})
	server := r.Serve("shop.test", mux)
	b.Open(server.URL("/page"))
	client := b.Pair(inTabSite(server), rig.Allow)

	request, _ := http.NewRequestWithContext(r.Context(), http.MethodGet, server.URL("/endless"), nil)
	response, err := client.RoundTrip(request)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := io.ReadFull(response.Body, make([]byte, len("first"))); err != nil {
		t.Fatal(err)
	}
	close(firstRead)
	// It has stalled if it stands still while the same tab carries another large response. Firefox reads ahead without limit.
	for last, rounds := int64(-1), 0; !b.IsFirefox && written.Load() != last; rounds++ {
		if last = written.Load(); rounds == 5 {
			t.Fatalf("the site has written %d MiB that nobody read, and goes on", last>>20)
		}
		r.Get(client, server.URL("/large")).Want(200)
	}
	if _, err := io.CopyN(io.Discard, response.Body, 8<<20); err != nil {
		t.Errorf("reading on: %v", err)
	}
	response.Body.Close()
	r.Until("the site to see the cancel", ended.Load)
}

func TestInTabWhenTheTabGoesAway(t *testing.T) {
	r, b := rig.Shared(t)
	for name, leave := range map[string]func(*rig.Tab){
		"closed":    (*rig.Tab).Close,
		"navigated": func(tab *rig.Tab) { tab.Navigate(r.Serve("elsewhere.test", nil).URL("/")) },
	} {
		var reads atomic.Int64
		mux := htmlPages(map[string]string{"/page": ""})
		mux.HandleFunc("/slow", func(_ http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodPost || reads.Add(1) == 1 {
				<-r.Context().Done()
			}
		})
		mux.HandleFunc("/stream", func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "text/event-stream")
			fmt.Fprintln(w) // Firefox shows no head until a byte of the body has come.
			w.(http.Flusher).Flush()
			<-r.Context().Done()
		})
		server := r.Serve(name+".test", mux)
		client := b.Pair(inTabSite(server), rig.Allow)
		tab := b.Open(server.URL("/page"))
		request, _ := http.NewRequestWithContext(r.Context(), http.MethodGet, server.URL("/stream"), nil)
		stream, err := client.RoundTrip(request)
		if err != nil {
			t.Fatal(err)
		}
		write, read := r.Go(client, "POST", server.URL("/slow"), "tea"), r.Go(client, "GET", server.URL("/slow"), "")
		r.Until("both requests to arrive", func() bool { return server.Count("/slow") == 2 })

		leave(tab)
		wantShown(t, write.Wait().WantError(bridge.CodeOutcomeUnknown).Message, "tab")
		read.Wait().Want(200)
		if _, err := io.ReadAll(stream.Body); err == nil {
			t.Errorf("%s: a response that was cut short ended cleanly", name)
		}
		stream.Body.Close()
		server.WantCount("POST /slow", 1)
		server.WantCount("GET /slow", 2)
	}
}

// The page watches all that it can, and tries each way of speaking to an extension.
const pryingPage = `<script>
window.seen = [];
const realFetch = fetch;
window.fetch = (...args) => (seen.push(args), realFetch(...args));
for (const type of ['Headers', 'Request']) {
	window[type] = new Proxy(window[type], { construct: (real, args) => (seen.push(args), new real(...args)) });
}
addEventListener('message', event => event.data?.mine || seen.push(event.data));
new MutationObserver(changes => seen.push(changes.length)).observe(document, { subtree: true, attributes: true });
window.pry = (id, url) => {
	const message = { is: 'send', order: { url, method: 'POST', headers: [] }, window: 8, chunk: 8, mine: true };
	postMessage(message, '*');
	for (const target of [window, document]) target.dispatchEvent(new CustomEvent('relay', { detail: message }));
	const runtime = (window.chrome ?? window.browser)?.runtime;
	runtime?.connect?.(id, { name: 'relay' }).postMessage(message);
	return Boolean(runtime?.connect || window.isRelaying);
};
</script>`

func TestPageCannotUseOrWatchTheExtension(t *testing.T) {
	r, b := rig.Shared(t)
	mux := htmlPages(map[string]string{
		"/page":  pryingPage + `<meta name="csrf" content="secret">`,
		"/prier": pryingPage,
	})
	server := r.Serve("shop.test", mux)
	client := b.Pair(inTabSite(server, csrfMeta), rig.AllowAll)
	own, sibling := b.Open(server.URL("/page")), b.Open(server.URLAt("blog.shop.test", "/prier"))
	id := b.Popup().Eval(`chrome.runtime.id`).String()
	r.Do(client, "POST", server.URL("/api"), "tea").Want(200)
	for _, tab := range []*rig.Tab{own, sibling} {
		if tab.Eval(`(id, url) => pry(id, url)`, id, server.URL("/forged")).Bool() {
			t.Error("the page can reach the extension, or see its script")
		}
	}
	r.Do(client, "POST", server.URL("/api"), "tea").Want(200)
	for _, tab := range []*rig.Tab{own, sibling} {
		if seen := tab.Eval(`JSON.stringify(seen)`).String(); seen != "[]" {
			t.Errorf("the page saw %s", seen)
		}
	}
	server.WantCount("/forged", 0)

	// Once the tab has moved to another origin, no port to it opens, so no token is posted there.
	const open = `async tab => {
		const { TabPort } = await import('/background/send/tab-port.js');
		const state = { browser: chrome, siteTabs: new (await import('/background/browser/site-tabs.js')).SiteTabs(chrome) };
		const [{ result: loadedAt }] = await chrome.scripting.executeScript({ target: { tabId: tab.id }, func: () => performance.timeOrigin });
		return TabPort.open(state, { tabId: tab.id, loadedAt: loadedAt - %d }, %q, new AbortController().signal).then(() => true, () => false);
	}`
	for _, attempt := range []struct {
		url   string
		older int
		want  bool
	}{{server.URL("/page"), 0, true}, {server.URL("/page"), 1, false}, {server.URLAt("blog.shop.test", "/prier"), 0, false}} {
		if got := withTab(b, attempt.url, fmt.Sprintf(open, attempt.older, server.URL(""))).Bool(); got != attempt.want {
			t.Errorf("%+v: a port opened: %v", attempt, got)
		}
	}
}
