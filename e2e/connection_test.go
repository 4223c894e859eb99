package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// serveCrashing starts a site that takes a request for /crash, and then stops without an answer.
func serveCrashing(serve func(string, http.Handler) *rig.Server, host string) *rig.Server {
	mux := htmlPages(map[string]string{"/page": ""})
	site := serve(host, mux)
	mux.HandleFunc("/crash", func(http.ResponseWriter, *http.Request) { site.Crash() })
	return site
}

// waitLongerForReports is for a test that needs to know why a request failed. The browser reports that after
// fetch has failed, and on a busy machine it may do so later than the extension usually waits.
func waitLongerForReports(r *rig.Rig) {
	r.SetTiming("DETAIL_WAIT_MS", 10*time.Second)
	r.SetTiming("UNSENT_WAIT_MS", 10*time.Second)
}

func TestWriteIsUnsentOnlyIfThatIsCertain(t *testing.T) {
	r := rig.New(t)
	waitLongerForReports(r)
	secure, shared := serveCrashing(r.ServeTrusted, "shop.test"), serveCrashing(r.ServeTrusted, "shop.test")
	b := r.Browser()
	client := b.Pair(bridge.Site{Name: "shop", Domains: []string{"shop.test", "shop.invalid", "127.0.0.1"}}, rig.Allow)

	untrusted := r.ServeTLS("shop.test", nil)
	unreachable := []string{
		fmt.Sprintf("http://127.0.0.1:%d/", r.FreePort()), fmt.Sprintf("https://shop.test:%d/", r.FreePort()),
		untrusted.URL("/"), "http://shop.invalid/",
	}
	for _, url := range unreachable {
		for _, write := range []*rig.Call{r.Go(client, "POST", url, "tea"), r.Go(client, "PUT", url, "tea")} {
			wantSent(t, write.Wait(), bridge.CodeNetwork, false, "nothing was sent")
		}
	}
	untrusted.WantCount("", 0)

	// When a reused connection closes, the browser connects again, and reports only that it was refused.
	wantUnknown := func(site *rig.Server, host string) {
		t.Helper()
		wantSent(t, r.Do(client, "POST", site.URLAt(host, "/crash"), "tea"), bridge.CodeOutcomeUnknown, true, "408")
		site.WantCount("POST /crash", 1)
	}
	for _, site := range []*rig.Server{serveCrashing(r.Serve, "127.0.0.1"), secure} {
		r.Get(client, site.URL("/")).Want(200)
		wantUnknown(site, site.Host)
		wantSent(t, r.Do(client, "POST", site.URL("/later"), "tea"), bridge.CodeNetwork, false)
	}

	r.Get(client, shared.URLAt("www.shop.test", "/")).Want(200)
	wantUnknown(shared, "api.shop.test")

	visited := serveCrashing(r.Serve, "shop.test")
	b.Open(visited.URL("/page"))
	wantUnknown(visited, visited.Host)

	earlier := serveCrashing(r.Serve, "shop.test")
	r.Get(client, earlier.URL("/")).Want(200)
	b.StopWorker()
	b.WaitConnected()
	r.Get(client, r.Serve("shop.test", nil).URL("/")).Want(200) // so that the write has a session
	wantUnknown(earlier, earlier.Host)
}

func TestWriteToAnHSTSHostNeedsOneCard(t *testing.T) {
	r := rig.New(t)
	site := r.ServeTrusted("shop.test", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		w.Header().Set("Strict-Transport-Security", "max-age=600")
		if allowOrigin(w, req); req.Method == http.MethodPost && req.URL.Path == "/form" {
			http.Redirect(w, req, "/form", http.StatusFound)
		}
		fmt.Fprint(w, "ok")
	}))
	page := r.Serve("www.shop.test", htmlPages(map[string]string{"/page": ""}))
	plain := strings.Replace(site.URL(""), "https:", "http:", 1)
	b := r.Browser()
	for _, inTab := range []bool{false, true} {
		declared := bridge.Site{Name: fmt.Sprint("shop-", inTab), Domains: []string{"shop.test"}, Page: page.URL("/page"), InTab: inTab}
		client := b.Pair(declared, rig.Ask)
		r.Get(client, site.URL("/")).Want(200)

		// RoundTrip follows no redirect, so this answer is the site's own.
		read, _ := http.NewRequestWithContext(r.Context(), http.MethodGet, plain+"/read", nil)
		resp, err := client.RoundTrip(read)
		if err != nil {
			t.Fatal(err)
		}
		if resp.Body.Close(); resp.StatusCode != http.StatusOK || resp.Request.URL.String() != site.URL("/read") {
			t.Errorf("in_tab %t: got %s from %s, with %v", inTab, resp.Status, resp.Request.URL, resp.Header)
		}

		// A redirect to the same path is a success here, and not a change of scheme that lost the write.
		before := site.Count("POST /form")
		write := r.Go(client, "POST", plain+"/form", "tea")
		b.Popup().Click("/form", "Allow once")
		write.Wait().Want(200)
		if site.WantCount("POST /form", before+1); site.Last("POST /form").Body != "tea" {
			t.Errorf("in_tab %t: the site got %+v", inTab, site.Last("POST /form"))
		}
	}
}

func TestRedirectByAnExtensionShowsNoFragment(t *testing.T) {
	r := rig.New(t)
	site := r.Serve("shop.test", nil)
	b := r.Chromium()
	client := b.Pair(heldShop, rig.Ask)
	r.Get(client, site.URL("/")).Want(200) // The first request clears the session's rules.
	b.Popup().Eval(`chrome.declarativeNetRequest.updateSessionRules({ addRules: [{
		id: 1000, condition: { urlFilter: '/old' }, action: { type: 'redirect', redirect: { transform: { path: '/new' } } },
	}] })`)
	read, _ := http.NewRequestWithContext(r.Context(), http.MethodGet, site.URL("/old"), nil)
	resp, err := client.RoundTrip(read)
	if err != nil {
		t.Fatal(err)
	}
	if resp.Body.Close(); resp.Header.Get("Location") != site.URL("/new") {
		t.Errorf("got %s with %v", resp.Status, resp.Header)
	}
}

func TestCertificateAcceptedByHandWorksInTab(t *testing.T) {
	r := rig.New(t)
	waitLongerForReports(r)
	r.ServeTrusted("other.test", nil) // so that the browser checks certificates
	site := r.ServeTLS("shop.test", htmlPages(map[string]string{"/page": "<p>Welcome"}))
	b := r.Chromium()
	tab := b.Open("about:blank")
	tab.Eval(`(url) => void (location.href = url)`, site.URL("/page"))
	tab.Wait(`document.querySelector('#proceed-link') !== null`)
	tab.Eval(`void setTimeout(() => document.querySelector('#proceed-link').click())`)
	tab.Wait(`document.body.innerText === 'Welcome'`)

	refused := r.Get(b.Pair(heldShop, rig.Ask), site.URL("/api")).WantError(bridge.CodeNetwork)
	wantShown(t, refused.Remedy, "certificate", "in_tab")
	r.Get(b.Pair(inTabSite(site), rig.Ask), site.URL("/api")).Want(200)
}
