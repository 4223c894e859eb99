package e2e

import (
	"encoding/hex"
	"fmt"
	"html"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// Enough text that the page does not look unfinished.
var pageText = strings.Repeat("green tea ", 20)

// serveNavigations has a page for each way to navigate, which leads to the URL in its query: see via.
func serveNavigations(r *rig.Rig, host string) *rig.Server {
	mux := http.NewServeMux()
	mux.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Set-Cookie", "strict=1; SameSite=Strict; Path=/")
		writePage(w, `<meta name="csrf" content="secret">arrived `+pageText)
	})
	mux.HandleFunc("/hops/{left}", func(w http.ResponseWriter, req *http.Request) {
		target := "/hops"
		if left, _ := strconv.Atoi(req.PathValue("left")); left > 1 {
			target = fmt.Sprint("/hops/", left-1)
		}
		http.Redirect(w, req, target, http.StatusFound)
	})
	mux.HandleFunc("/via/{way}", func(w http.ResponseWriter, req *http.Request) {
		target, _ := hex.DecodeString(req.URL.RawQuery) // It stops at a field that follows.
		to, way := html.EscapeString(string(target)), req.PathValue("way")
		switch {
		case way == "header":
			w.Header().Set("Refresh", "0;url="+string(target))
		case way == "redirect" && strings.Contains(req.Header.Get("Accept"), "application/xml"): // Only a tab asks for that.
			http.Redirect(w, req, string(target), http.StatusFound)
			return
		}
		writePage(w, pageText+map[string]string{
			"meta":   `<meta http-equiv="refresh" content="0;url=` + to + `">`,
			"script": `<a href="` + to + `"></a><script>location = document.links[0].href</script>`,
			"frame":  `<iframe src="` + to + `"></iframe>`,
			"form":   `<form method="post" action="` + to + `"><input name="id" value="7"></form><script>document.forms[0].submit()</script>`,
			"saml":   `<form method="post" action="` + to + `"><input name="SAMLResponse" value="7"></form><script>document.forms[0].submit()</script>`,
		}[way])
	})
	return r.Serve(host, mux)
}

// via is the page that navigates to target. The target is in hex, so that the page's own URL is a plain read.
func via(server *rig.Server, way, target string) string {
	return server.URL(fmt.Sprintf("/via/%s?%x", way, target))
}

type rendered struct{ text, code string }

// renderAll renders the URLs at once.
func renderAll(r *rig.Rig, client *bridge.Client, urls map[string]string) map[string]rendered {
	waiting, results := map[string]chan rendered{}, map[string]rendered{}
	for name, url := range urls {
		done := make(chan rendered, 1)
		waiting[name] = done
		go func() {
			text, _, code := readPage(r, client, url)
			done <- rendered{text, code}
		}()
	}
	for name, done := range waiting {
		results[name] = <-done
	}
	return results
}

var waysToGet = []string{"header", "meta", "script", "redirect", "frame"}

func TestRenderedPageCannotNavigateToAChange(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveNavigations(r, "shop.test")
	urls := map[string]string{"form": via(site, "form", "/post.php")}
	for _, way := range waysToGet {
		urls[way] = via(site, way, "/post.php?action=delete&client_id=1")
	}
	for way, got := range renderAll(r, b.Pair(pageReader, rig.AllowAll), urls) {
		if way == "frame" && !strings.Contains(got.text, pageText[:20]) || way != "frame" && got.code != bridge.CodePolicyDenied {
			t.Errorf("%s: got %+v", way, got)
		}
	}
	site.WantCount("/post.php", 0)
}

func TestRenderedPageCannotLeaveTheSite(t *testing.T) {
	r, b := rig.Shared(t)
	site, other := serveNavigations(r, "shop.test"), serveNavigations(r, "other.test")
	urls := map[string]string{"form": via(site, "form", other.URL("/"))}
	for _, way := range waysToGet {
		urls[way] = via(site, way, other.URL("/"))
	}
	for way, got := range renderAll(r, b.Pair(pageReader, rig.AllowAll), urls) {
		isAsItWas := strings.Contains(got.text, pageText[:20]) && !strings.Contains(got.text, "arrived")
		if got.code != bridge.CodeDomainDenied && !isAsItWas {
			t.Errorf("%s: got %+v", way, got)
		}
	}
	other.WantCount("", 0)
}

func TestRenderedPageVouchesForPlainReadsOnly(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveNavigations(r, "localhost") // Browsers send Sec-Fetch-Site to it.
	b.Open(site.URL("/")).Close()
	urls := map[string]string{"first": site.URL("/first/approve")}
	for _, way := range waysToGet {
		urls[way] = via(site, way, "/"+way+"/approve")
		urls[way+" plainly"] = via(site, way, "/"+way+"/it's*|?a='b'#c")
	}
	reader := pageReader
	reader.Domains = []string{site.Host}
	for way, got := range renderAll(r, b.Pair(reader, rig.Never), urls) {
		if !strings.Contains(got.text, "arrived") {
			t.Errorf("%s: got %+v", way, got)
		}
	}
	site.WantCount("/first/approve", 2)
	for _, got := range site.Requests("/first/approve") {
		wantFromTheAddressBar(t, got)
	}
	for _, way := range waysToGet {
		wantFromTheAddressBar(t, site.Last("/"+way+"/approve"))
		plain := site.Last("/" + way + "/it's*|")
		wantHeader(t, plain, "Cookie", "strict=1")
		if way != "redirect" { // That one did start in the address bar.
			wantHeader(t, plain, "Referer", urls[way+" plainly"])
			wantHeader(t, plain, "Sec-Fetch-Site", "same-origin")
		}
	}
}

func TestOwnTabsPassThroughASignInProvider(t *testing.T) {
	r, b := rig.Shared(t)
	site, provider := serveNavigations(r, "shop.test"), serveNavigations(r, "id.test")
	for name, page := range map[string]string{
		"redirects": via(site, "redirect", via(provider, "redirect", site.URL("/redirects?code=1&state=2"))),
		"posts":     via(site, "form", via(provider, "form", site.URL("/posts"))),
		"hops":      site.URL("/hops/18"),
		"within":    via(site, "script", via(site, "saml", site.URL("/within"))),
	} {
		declared := siteWithPage(site, csrfMeta)
		declared.Name, declared.Page = name, page
		r.Get(b.Pair(declared, rig.Never), site.URL("/api")).Want(200)
		site.WantCount("/"+name, 1)
		b.Popup().Click(name, "Revoke")
		r.Until("the tab to close", func() bool { return tabsAt(b, site.URL("")) == 0 })
	}
	posted := site.Last("POST /posts")
	if posted.Body != "id=7" {
		t.Errorf("the provider's form arrived as %q", posted.Body)
	}
	wantHeader(t, site.Last("POST /within"), "Origin", site.URL(""))

	signIn := via(provider, "redirect", site.URL("/rendered")) + "&client_id=shop"
	if text, _, _ := readPage(r, b.Pair(pageReader, rig.Never), via(site, "script", signIn)); !strings.Contains(text, "arrived") {
		t.Errorf("a rendered page that signs in gave %q", text)
	}
}

func TestHelperTabIsGuardedUntilTheUserTakesIt(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveNavigations(r, "shop.test")
	r.Get(b.Pair(siteWithPage(site, csrfMeta), rig.Never), site.URL("/api")).Want(200)
	const follow = `tab => chrome.scripting.executeScript({ target: { tabId: tab.id }, func: () => new Promise(resolve => {
		const frame = Object.assign(document.createElement('iframe'), { src: '/post.php?action=delete' });
		const after = Object.assign(document.createElement('iframe'), { src: '/after', onload: () => resolve() });
		document.body.append(frame, after);
	}) })`
	withTab(b, site.URL("/page"), follow)
	site.WantCount("/post.php", 0)

	withTab(b, site.URL("/page"), `tab => chrome.tabs.update(tab.id, { active: true })`)
	r.Until("the user's tab to load what it likes", func() bool {
		withTab(b, site.URL("/page"), follow)
		return site.Count("/post.php") > 0
	})
}

func wantFromTheAddressBar(t *testing.T, got rig.Request) {
	t.Helper()
	wantHeader(t, got, "Referer", "")
	wantHeader(t, got, "Origin", "")
	wantHeader(t, got, "Sec-Fetch-Site", "none")
}
