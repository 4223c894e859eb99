package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/crypto"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/dev/testkit"
	"github.com/tabwire/tabwire/protocol"
)

const shopDeclaration = `{"name": "shop", "domains": ["shop.test"], "capabilities": ["fetch"]}`

// redirector answers /?status=302&to=URL.
func redirector(w http.ResponseWriter, req *http.Request) {
	var status int
	if _, err := fmt.Sscan(req.URL.Query().Get("status"), &status); err != nil {
		fmt.Fprint(w, "arrived")
		return
	}
	w.Header().Set("Location", req.URL.Query().Get("to"))
	w.Header().Set("Refresh", "0; url="+req.URL.Query().Get("to"))
	w.WriteHeader(status)
}

func TestClientWithNoChecksStaysInScope(t *testing.T) {
	r, b := rig.Shared(t)
	shop, other := r.Serve("shop.test", http.HandlerFunc(redirector)), r.Serve("evil.test", nil)
	// The browser permits the other hosts, so only the scope check stands in the way.
	neighbour := b.Pair(bridge.Site{Name: "neighbour", Domains: []string{"evil.test", "evilshop.test", "127.0.0.1"}}, rig.Allow)
	r.Get(neighbour, other.URL("/reachable")).Want(200)
	raw := pairRaw(t, r, b, shopDeclaration, rig.AllowAll)
	if _, text, err := raw.fetch(protocol.Head{URL: shop.URLAt("www.shop.test", "/")}, ""); text != "arrived" {
		t.Fatalf("a subdomain gave %q, %v", text, err)
	}

	port := fmt.Sprintf(":%d", other.Port)
	for _, url := range []string{
		"http://evil.test" + port,
		"http://shop.test.evil.test" + port,
		"http://evilshop.test" + port,
		"http://shop.test@evil.test" + port,
		"http://shop.test:x@evil.test" + port,
		"http://user:secret@shop.test" + port,
		"http://evil.test" + port + `\@shop.test/`,
		"http://evil.test" + port + `\.shop.test/`,
		"http://evil.test" + port + "#.shop.test/",
		"http://evil.test" + port + "?.shop.test/",
		`http:\\evil.test` + port,
		"http://shop.test\t.evil.test" + port,
		"http://shop.test%2eevil.test" + port,
		"http://127.0.0.1" + port,
		"ws://shop.test" + port,
		"ftp://shop.test" + port,
		"file://shop.test/etc/hostname",
		"blob:http://shop.test" + port + "/1",
		"data:text/plain,shop.test",
		b.ExtensionURL("manifest.json"),
		fmt.Sprintf("http://shop.test:%d/v1/ping", r.Port),
	} {
		for _, method := range []string{"GET", "POST"} {
			if _, _, err := raw.fetch(protocol.Head{Method: method, URL: url}, ""); refusalCode(err) != "domain_denied" {
				t.Errorf("%s %s: got %v, want domain_denied", method, url, err)
			}
		}
	}

	for _, status := range []int{301, 302, 303, 307, 308} {
		url := shop.URL(fmt.Sprintf("/?status=%d&to=%s", status, other.URL("/callback/s3cret")))
		_, _, err := raw.fetch(protocol.Head{URL: url}, "")
		if refusalCode(err) != "domain_denied" || !strings.Contains(err.Error(), "evil.test") || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("a read's %d: got %v, want domain_denied naming the host alone", status, err)
		}
		response, _, err := raw.fetch(protocol.Head{Method: "POST", URL: url}, "x")
		if err != nil || response.Status != status || response.Withheld != "evil.test"+port || strings.Contains(fmt.Sprint(response), "s3cret") {
			t.Errorf("a write's %d: got %+v, %v; want its status, with the Location withheld", status, response, err)
		}
	}
	other.WantCount("", 1)
}

func TestRedirectsWithinScopeAreFollowed(t *testing.T) {
	r, b := rig.Shared(t)
	var site *rig.Server
	site = r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		if hops := strings.Count(req.URL.Path, "x"); hops > 0 {
			http.Redirect(w, req, site.URL("/"+strings.Repeat("x", hops-1)), http.StatusFound)
			return
		}
		redirector(w, req)
	}))
	client := b.Pair(bridge.Site{Name: "shop", Domains: []string{"shop.test"}}, rig.Allow)

	r.Do(client, "POST", site.URL("/?status=307&to="+site.URLAt("www.shop.test", "/kept")), "tea").Want(200)
	if got := site.Last("/kept"); got.Method != http.MethodPost || got.Body != "tea" {
		t.Errorf("after a 307 the site got %v with %q", got, got.Body)
	}
	r.Do(client, "POST", site.URL("/?status=303&to=/seen"), "tea").Want(200)
	site.WantCount("GET /seen", 1)

	r.Get(client, site.URL("/xxxxx")).Want(200)
	r.Get(client, site.URL("/xxxxxx")).WantError(bridge.CodeTooManyRedirects)

	away := r.Do(client, "POST", site.URL("/?status=302&to=https://login.test/sso?code=1"), "").Want(302)
	if away.Header.Get("Location") != "" || away.Header.Get(bridge.HeaderWithheldHost) != "login.test" {
		t.Errorf("a write redirected off the site gave %v", away.Header)
	}
	// The write has happened, whatever becomes of the read that follows it.
	later := r.Do(client, "POST", site.URL("/?status=303&to=/%3Fstatus=302%26to=https://login.test/"), "").WantError(bridge.CodeDomainDenied)
	if !later.Sent || !strings.Contains(later.Message, "POST") {
		t.Errorf("got %+v, want it to own up to the POST", later)
	}
}

func TestExtensionRefusesBadDeclarations(t *testing.T) {
	r, _ := rig.Shared(t)
	raw := dialRaw(t, r)
	if _, _, err := raw.fetch(protocol.Head{URL: "http://shop.test/"}, ""); refusalCode(err) != "bad_request" {
		t.Errorf("a fetch before the introduction: got %v", err)
	}
	for fields, want := range map[string]string{
		`"domains": ["co.uk"]`:                                  "bad_config",
		`"domains": ["github.io"]`:                              "bad_config",
		`"domains": ["*.shop.test"]`:                            "bad_config",
		`"domains": ["shop.test"], "page": "http://evil.test/"`: "bad_config",
		`"domains": ["shop.test"], "__proto__": {}`:             "bad_request",
		`"domains": ["shop.test"], "x": [{"constructor": 1}]`:   "bad_request",
		`"domains": ["shop.test"], "x": {"prototype": 1}`:       "bad_request",
	} {
		if err := raw.introduce(`{"name": "shop", "capabilities": ["fetch"], ` + fields + `}`); refusalCode(err) != want {
			t.Errorf("%s: got %v, want %s", fields, err, want)
		}
	}
	raw.must(raw.introduce(`{"name": "shop", "capabilities": ["fetch"], "domains": ["shop.test"], "from_the_future": 1}`))
	if err := raw.introduce(shopDeclaration); refusalCode(err) != "bad_request" {
		t.Errorf("a second introduction: got %v", err)
	}
	for head, want := range map[string]string{
		`{"op": "status", "from_the_future": 1}`: "",
		`{"op": "evaluate"}`:                     "unsupported",
		`{"op": "constructor"}`:                  "unsupported",
		`{"op": "status", "__proto__": {}}`:      "bad_request",
		`{"op": 1}`:                              "bad_request",
		`[]`:                                     "bad_request",
	} {
		if err := raw.call(json.RawMessage(head), new(any)); refusalCode(err) != want || want == "" && err != nil {
			t.Errorf("%s: got %v, want %q", head, err, want)
		}
	}
}

func TestIntroductionAndRevealMustVerify(t *testing.T) {
	r, b := rig.Shared(t)
	first := pairRaw(t, r, b, shopDeclaration, rig.Allow)

	second := first.redial()
	if err := second.call(first.introduction, new(any)); refusalCode(err) != "bad_request" {
		t.Errorf("an introduction replayed from another session: got %v", err)
	}
	second.must(second.introduce(`{"name": "shop", "domains": ["other.test"], "capabilities": ["fetch"]}`))
	if _, _, err := second.exchange(crypto.Random[crypto.ClientNonce](), crypto.Random[crypto.ClientNonce]()); refusalCode(err) != "bad_request" {
		t.Errorf("a nonce that was not committed to: got %v", err)
	}

	// The approved signing key is not enough without its exchange key.
	half := dialRaw(t, r)
	half.keys = &crypto.Keys{Signing: first.keys.Signing, Exchange: half.keys.Exchange}
	half.must(half.introduce(shopDeclaration))
	if _, _, err := half.fetch(protocol.Head{URL: "http://shop.test/"}, ""); refusalCode(err) != "pairing_required" {
		t.Errorf("half an identity: got %v", err)
	}
}

func TestExtensionRefusesForbiddenHeadersByName(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", nil)
	raw := pairRaw(t, r, b, shopDeclaration, rig.AllowAll)
	for _, name := range []string{"Cookie", "Origin", "Referer", "Host", "Sec-Fetch-Site", "Proxy-Authorization", "User-Agent"} {
		_, _, err := raw.fetch(protocol.Head{URL: site.URL("/"), Headers: [][2]string{{name, "x"}}}, "")
		if refusalCode(err) != "bad_request" || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v, want it refused by name", name, err)
		}
	}
	if _, _, err := raw.fetch(protocol.Head{URL: site.URL("/"), Headers: [][2]string{{"X-A", "1\r\nCookie: a=b"}}}, ""); refusalCode(err) != "bad_request" {
		t.Errorf("a line break in a header: got %v", err)
	}
	site.WantCount("", 0)
}

func TestWebPageCannotOpenEitherEndpoint(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("127.0.0.1", nil)
	tab := b.Open(site.URL("/"))
	// The page does reach the host, so it is the host that turns it away.
	if !tab.Eval(`port => fetch("http://127.0.0.1:" + port + "/v1/ping", {mode: "no-cors"}).then(() => true)`, r.Port).Bool() {
		t.Fatal("the page cannot reach the port at all")
	}
	const open = `url => new Promise(done => Object.assign(new WebSocket(url), {onopen: () => done("open"), onerror: () => done("refused")}))`
	// A sandboxed frame's Origin is "null".
	const openInSandbox = `(url, open) => new Promise(done => {
		onmessage = event => done(event.data);
		const srcdoc = "<script>(" + open + ")(" + JSON.stringify(url) + ").then(r => parent.postMessage(r, '*'))</script>";
		document.body.append(Object.assign(document.createElement("iframe"), {sandbox: "allow-scripts", srcdoc}));
	})`
	for _, path := range []string{protocol.ClientPath, protocol.BrowserPath} {
		url := fmt.Sprintf("ws://127.0.0.1:%d%s", r.Port, path)
		if page, frame := tab.Eval(open, url).String(), tab.Eval(openInSandbox, url, open).String(); page != "refused" || frame != "refused" {
			t.Errorf("%s: %s for the page and %s for a sandboxed frame", path, page, frame)
		}
	}
}

// The URLs are parsed and judged, by the extension's own code in the real browser, and never requested.
func TestScopeCheckOnWebPlatformURLs(t *testing.T) {
	cases := testkit.Shared(t, "urltestdata.json")
	var result struct {
		Cases, Allowed int
		Wrong          []string
	}
	_, b := rig.Shared(t)
	b.Popup().Eval(`async file => {
		const {covers, parseUrl} = await import("/core/rules/scope.js");
		const cases = JSON.parse(file).filter(entry => typeof entry === "object");
		const domains = ["example.com", "example.org", "foo.com", "google.com", "foo", "host", "localhost", "192.168.0.1", "[2001::1]"];
		const result = {cases: cases.length, allowed: 0, wrong: []};
		for (const entry of cases) for (const domain of domains) {
			const url = parseUrl(entry.input, entry.base ?? undefined);
			if (!url || !covers([domain], url)) continue;
			result.allowed++;
			// Where the standard fails a URL that this browser reads, the host that it would dial decides.
			const {hostname, protocol, username, password} = entry.failure ? url : entry;
			const inside = hostname === domain || /\.[a-z]/.test(domain) && hostname.endsWith("." + domain);
			if (!inside || !/^https?:$/.test(protocol) || username || password) result.wrong.push(domain + " " + entry.input);
		}
		return result;
	}`, string(cases)).Decode(&result)
	t.Logf("%d URLs, of which %d were allowed", result.Cases, result.Allowed)
	if result.Cases < 800 || result.Allowed < 100 || len(result.Wrong) > 0 {
		t.Errorf("got %+v", result)
	}
}
