package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// Each value is put together by script, so that only what is meant to be in the DOM is there.
const pageWithEverySource = `<meta name="csrf" content="in-meta"><input type="hidden" name="_csrf" value="in-input">
<script>
const secret = (name) => 'sec' + 'ret-' + name;
document.cookie = 'XSRF=' + encodeURIComponent(secret('cookie=='));
localStorage.auth = JSON.stringify({ user: { 'access/token': secret('local') } });
sessionStorage.auth = secret('session');
window.app = { config: { csrf: secret('global') }, tokens: [{ value: secret('pointed') }] };
setTimeout(() => fetch('/own', { headers: { 'X-Sent': secret('sent') } }), 100);
</script>`

var everySource = []struct {
	token bridge.Token
	want  string
}{
	{bridge.Token{Header: "X-Cookie", From: "cookie", Name: "XSRF", Decode: "url"}, "secret-cookie=="},
	{bridge.Token{Header: "Authorization", From: "local_storage", Name: "auth", Pointer: "/user/access~1token", Prefix: "Bearer "}, "Bearer secret-local"},
	{bridge.Token{Header: "X-Session", From: "session_storage", Name: "auth"}, "secret-session"},
	{bridge.Token{Header: "X-Meta", From: "meta", Name: "csrf"}, "in-meta"},
	{bridge.Token{Header: "X-Input", From: "input", Name: "_csrf"}, "in-input"},
	{bridge.Token{Header: "X-Global", From: "global", Name: "app.config.csrf"}, "secret-global"},
	{bridge.Token{Header: "X-Pointed", From: "global", Name: "app.tokens", Pointer: "/0/value"}, "secret-pointed"},
	{bridge.Token{Header: "X-Sent", From: "request_header", Name: "X-Sent"}, "secret-sent"},
}

const allThatIsStored = `async () => {
	const database = await (await import('/core/stored/database.js')).openDatabase();
	const stores = [...database.objectStoreNames].map(name => new Promise(resolve => {
		database.transaction(name).objectStore(name).getAll().onsuccess = event => resolve(event.target.result);
	}));
	return JSON.stringify(await Promise.all([...stores, chrome.storage.session.get(), chrome.storage.local.get()]));
}`

func TestEveryTokenSource(t *testing.T) {
	r, b := rig.Shared(t)
	var tokens []bridge.Token
	for _, source := range everySource {
		tokens = append(tokens, source.token)
	}
	for _, host := range []string{"no-tab.test", "open-tab.test", "in-tab.test"} {
		server := r.Serve(host, htmlPages(map[string]string{"/page": pageWithEverySource}))
		site := siteWithPage(server, tokens...)
		site.InTab = host == "in-tab.test"
		client := b.Pair(site, rig.Allow)
		var tab *rig.Tab
		if host != "no-tab.test" {
			tab = b.Open(server.URL("/page"))
			server.Last("/own")
		}

		got := r.Do(client, "POST", server.URL("/api"), "tea", "authorization: placeholder").Want(200)
		for _, source := range everySource {
			wantHeader(t, server.Last("POST /api"), source.token.Header, source.want)
		}
		server.WantCount("/page", 1)
		shown := fmt.Sprint(got.Header, got.Body, b.View(), b.Console())
		if tab != nil {
			shown += tab.Eval(`document.documentElement.outerHTML`).String()
		}
		if strings.Contains(shown, "secret-") {
			t.Errorf("a token is in the response, the popup, the console or the DOM: %s", shown)
		}
	}
	stored := b.Popup().Wait(`async () => { const all = await (` + allThatIsStored + `)(); return all.includes('/api') && all }`).String()
	if strings.Contains(stored, "secret-") || strings.Contains(stored, "in-meta") {
		t.Errorf("a token is stored: %s", stored)
	}
}

func TestTokenGoesOnlyToItsOrigins(t *testing.T) {
	r, b := rig.Shared(t)
	mux := htmlPages(map[string]string{"/page": `<meta name="csrf" content="secret">`})
	mux.HandleFunc("/go", func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, r.URL.Query().Get("to"), http.StatusTemporaryRedirect)
	})
	home, otherPort, plain := r.ServeTLS("www.shop.test", mux), r.ServeTLS("www.shop.test", nil), r.Serve("www.shop.test", nil)
	token := csrfMeta
	token.To = []string{home.URLAt("api.shop.test", "")}
	site := siteWithPage(home, token)
	site.Domains = []string{"shop.test"}
	client := b.Pair(site, rig.Allow)

	for _, target := range []struct {
		server     *rig.Server
		host, want string
	}{
		{home, "www.shop.test", "secret"},
		{home, "api.shop.test", "secret"},
		{home, "blog.shop.test", ""},
		{home, "shop.test", ""},
		{home, "sub.www.shop.test", ""},
		{otherPort, "www.shop.test", ""},
		{otherPort, "api.shop.test", ""},
		{plain, "www.shop.test", ""},
	} {
		url := target.server.URLAt(target.host, "/api")
		for _, first := range []string{url, home.URL("/go?to=" + url)} {
			r.Do(client, "POST", first, "tea").Want(200)
			wantHeader(t, target.server.Last("/api"), "X-Token", target.want)
		}
	}
}

func TestTokenThatChangesOnEveryLoad(t *testing.T) {
	r, b := rig.Shared(t)
	for _, host := range []string{"no-tab.test", "open-tab.test"} {
		site := serveRotating(r, host)
		client := b.Pair(siteWithPage(site.Server, csrfMeta), rig.Allow)
		var older *rig.Tab
		if host == "open-tab.test" {
			older = b.Open(site.URL("/page"))
		}
		r.Do(client, "POST", site.URL("/api"), "first").Want(200)
		newer := b.Open(site.URL("/page"))
		if older != nil {
			older.Activate()
		}
		r.Do(client, "POST", site.URL("/api"), "second").Want(200)
		site.WantCount("POST /api", 2)
		site.WantCount("/page", 2)
		if older == nil {
			newer.Close()
			r.Do(client, "POST", site.URL("/api"), "third").Want(200)
		}
	}
}

func TestMissingTokenSendsNothing(t *testing.T) {
	r := rig.New(t)
	r.SetTiming("HELPER_TAB_AFTER_LOAD_MS", 0)
	r.SetTiming("PAIRING_RATE_PERIOD_MS", 0)
	r.SetTiming("BUTTON_SETTLE_MS", 0)
	mux := htmlPages(map[string]string{"/frame": `<meta name="framed" content="secret">`})
	mux.HandleFunc("/page", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Set-Cookie", "session=secret; HttpOnly")
		writePage(w, `<iframe src="/frame"></iframe><input type="password" name="password" value="secret">
			<input id="shown" name="userPwd" value="secret"><input name="masked" style="-webkit-text-security: disc" value="secret"><script>
			localStorage.lines = 'secret\r\nX-Injected: 1';
			localStorage.long = 'secret'.repeat(10000);
			window.app = { get token() { fetch('/getter'); return 'secret'; } };
			window.child = Object.create({ token: 'secret' });
		</script>`)
	})
	mux.HandleFunc("/sandboxed", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Security-Policy", "sandbox")
		writePage(w, `<meta name="uploaded" content="secret">`)
	})
	server := r.Serve("shop.test", mux)
	otherPort := r.Serve("shop.test", htmlPages(map[string]string{"/page": `<meta name="elsewhere" content="secret">`}))
	b := r.Browser()
	b.Open(server.URL("/sandboxed"))
	b.Open(otherPort.URL("/page"))

	clients := map[string]*bridge.Client{}
	for name, from := range map[string]string{
		"session": "cookie", "lines": "local_storage", "long": "local_storage", "password": "input",
		"masked": "input", "#shown": "element", "input": "element",
		"app.token": "global", "child.token": "global", "framed": "meta", "uploaded": "meta", "elsewhere": "meta",
	} {
		token := bridge.Token{Header: "X-Token", From: from, Name: name}
		if name == "input" {
			token.Attribute = "value"
		}
		site := siteWithPage(server, token)
		site.Name = name
		clients[name] = b.Pair(site, rig.Allow)
	}
	calls := map[string]*rig.Call{}
	for name, client := range clients {
		calls[name] = r.Go(client, "POST", server.URL("/api"), "tea")
	}
	for name, call := range calls {
		result := call.Wait()
		if result.Code() != bridge.CodeTokenMissing {
			t.Errorf("%s: got %v, want token_missing", name, result)
			continue
		}
		failure := result.WantError(bridge.CodeTokenMissing)
		wantShown(t, failure.Message, `"`+name+`"`, "X-Token", server.URL("/page"))
		if failure.Sent || strings.Contains(failure.Message+failure.Remedy, "secret") {
			t.Errorf("%s: got %+v", name, failure)
		}
	}
	server.WantCount("/api", 0)
	server.WantCount("/getter", 0)
}

// A tab can move between being chosen and being read.
func TestTokenReadersCheckWhereTheyRun(t *testing.T) {
	r, b := rig.Shared(t)
	server := r.Serve("shop.test", htmlPages(map[string]string{
		"/page":  pageWithEverySource + `<iframe src="/frame"></iframe>`,
		"/frame": pageWithEverySource,
	}))
	b.Pair(siteWithPage(server), rig.Allow)
	b.Open(server.URL("/page"))
	for origin, want := range map[string]int{server.URL(""): 1, server.URLAt("www.shop.test", ""): 0} {
		for reader, world := range map[string]string{"readDocument": "ISOLATED", "readGlobals": "MAIN"} {
			got := withTab(b, server.URL("/page"), fmt.Sprintf(`async tab => {
				const func = (await import('/page/read-tokens.js')).%s;
				const target = { tabId: tab.id, allFrames: true };
				const frames = await chrome.scripting.executeScript({ target, func, world: %q, args: [%q, [], 100] });
				return frames.length === 2 ? frames.filter(frame => frame.result).length : -1;
			}`, reader, world, origin)).Int()
			if got != want {
				t.Errorf("%s for %s read %d frames, want %d", reader, origin, got, want)
			}
		}
	}
}

func TestRequestHeaderIsThePagesOwn(t *testing.T) {
	r, b := rig.Shared(t)
	mux := htmlPages(map[string]string{
		"/page":  `<script>fetch('/own', { headers: { 'X-Source': 'on-load' } })</script>`,
		"/plain": `<iframe src="/frame"></iframe>`,
		"/frame": "",
	})
	mux.HandleFunc("/open", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Access-Control-Allow-Origin", "*")
		w.Header().Set("Access-Control-Allow-Headers", "*")
	})
	mux.HandleFunc("/expired", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusUnauthorized) })
	server := r.Serve("shop.test", mux)
	site := siteWithPage(server, bridge.Token{Header: "X-Token", From: "request_header", Name: "X-Source"})
	site.Name, site.InTab = "headers", true
	client := b.Pair(site, rig.Allow)
	// Another site keeps the browser's permission, and with it the sight of requests, through Revoke.
	background := b.Pair(bridge.Site{Name: "other", Domains: site.Domains}, rig.Allow)
	want := func(value string) {
		t.Helper()
		r.Get(client, server.URL("/api")).Want(200)
		wantHeader(t, server.Last("/api"), "X-Token", value)
	}
	const send = `async (url, value, framed) => (await (framed ? frames[0] : window).fetch(url, { headers: { 'X-Source': value } })).status`

	page := b.Open(server.URL("/plain"))
	page.Eval(send, "/open", "first")
	page.Eval(send, "/open", "last")
	want("last")
	sibling := b.Open(server.URLAt("blog.shop.test", "/plain"))
	sibling.Eval(send, server.URL("/open"), "from a sibling")
	want("last")
	page.Eval(send, r.Serve("shop.test", mux).URL("/open"), "for another origin")
	want("last")
	page.Eval(send, "/open", "from a frame", true)
	want("last")
	for _, sender := range []*bridge.Client{client, background} {
		r.Do(sender, "GET", server.URL("/open"), "", "X-Source: from a client").Want(200)
		want("last")
	}
	server.WantCount("/page", 0)

	r.Do(client, "POST", server.URL("/expired"), "").Want(401)
	want("on-load")

	page.Eval(send, "/open", "before Revoke")
	want("before Revoke")
	b.Popup().Click("headers", "Revoke")
	b.Popup().WaitGone("headers")
	r.Until("Revoke to close tabwire's tab", func() bool { return tabsAt(b, server.URL("/page")) == 0 })
	client = b.Pair(site, rig.Allow)
	want("on-load")
}
