package e2e

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// Each text that must not be returned starts with "unseen".
const builtByScript = `<title>Orders &amp; more</title><style>.gone { display: none } .apart { display: block }</style>
<script>requestAnimationFrame(() => document.body.append('first-' + 'frame'))</script>
<div id="root"></div><p class="gone">unseen-display</p><p hidden>unseen-hidden</p>
<p style="visibility: hidden">unseen-visibility <b style="visibility: visible">shown-again</b></p>
<details><summary>Summary</summary>unseen-details</details><dialog>unseen-dialog</dialog>
<span class="apart">Buy</span><span class="apart">Sell</span>
<form data-csrf="unseen-attribute"><input name="childNodes"><input name="note" id="note"><input type="hidden" name="t" value="unseen-token">
<input type="password" value="unseen-password"><input autocomplete="current-password" value="unseen-revealed">
<input name="user[pwd]" value="unseen-pwd"><input id="pass1" value="unseen-pass"><input name="otp" value="unseen-code"><input name="passenger" value="Ada">
<p style="-webkit-text-security: disc"><b>unseen-masked</b></p><iframe style="visibility: hidden" srcdoc="unseen-frame"></iframe>
<input type="checkbox" id="box"><select id="size"><option>S<option>L</select></form>
<x-card id="card"><i slot="a">slotted</i><i>unseen-unslotted</i></x-card><div id="closed"></div>
<iframe src="/folder/frame"></iframe><iframe id="foreign"></iframe>
<script type="application/json">{"token": "unseen-json"}</script><script src="/app.js"></script>`

const appScript = `
note.value = 'typed <b>'; box.checked = true; size.value = 'L';
card.attachShadow({ mode: 'open' }).innerHTML = 'in-shadow <slot name="a"></slot>';
document.getElementById('closed').attachShadow({ mode: 'closed' }).innerHTML = 'unseen-closed';
foreign.src = location.origin.replace('shop', 'other') + '/foreign';
const frame = () => new Promise(requestAnimationFrame);
fetch('/data').then(async (answer) => {
	alert('a dialog');
	await frame();
	await frame();
	clearTimeout(setTimeout(() => document.body.append('unseen-cancelled')));
	for (let step = 0; step < 5; step++) await new Promise((done) => setTimeout(done, 10));
	await new Promise(requestIdleCallback);
	root.textContent = [await answer.text(), location.hash, document.visibilityState].join(' ');
});`

// The bulk is in an attribute, because laying out that much text can outlast the time limit on a busy machine.
const overTheLimitOnceEscaped = `<p id="bulk"></p><script>bulk.title = 'a'.repeat(7 << 20) + '&'.repeat(300 << 10)</script>`

func serveScriptedPages(r *rig.Rig) *rig.Server {
	mux := htmlPages(map[string]string{
		"/app":          builtByScript,
		"/folder/frame": `<a href="next">in-frame</a>`,
		"/foreign":      `unseen-foreign`,
		"/leaves":       `<script>location = location.origin.replace('shop', 'other') + '/foreign'</script>`,
		"/moves":        `<script>location = '/folder/frame'</script>`,
		"/huge":         overTheLimitOnceEscaped,
		"/stuck":        `<script>for (;;);</script>`,
		"/loading":      `<script src="/never"></script>`,
	})
	mux.HandleFunc("/never", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	mux.HandleFunc("/app.js", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, appScript) })
	mux.HandleFunc("/data", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "green-tea") })
	mux.HandleFunc("/bill", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Disposition", "attachment")
		writePage(w, "a bill")
	})
	mux.HandleFunc("/go", func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, r.URL.Query().Get("to"), http.StatusFound)
	})
	return r.Serve("shop.test", mux)
}

func readPage(r *rig.Rig, client *bridge.Client, url string) (html, ended, code string) {
	resp, err := client.ReadPage(r.Context(), url)
	if err != nil {
		return err.Error(), "", rig.Result{Err: err}.Code()
	}
	defer resp.Body.Close()
	body, _ := io.ReadAll(resp.Body)
	return string(body), resp.Request.URL.String(), ""
}

var pageReader = bridge.Site{Name: "reader", Domains: []string{"shop.test"}, Capabilities: []string{"read_page"}}

func TestReadPageReturnsWhatIsVisible(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveScriptedPages(r)
	client := b.Pair(pageReader, rig.Never)
	users := b.Open(site.URL("/folder/frame"))
	users.Eval(`void (window.frame = requestAnimationFrame)`)

	html, ended, _ := readPage(r, client, site.URL("/go?to=/app#/orders"))
	wantShown(t, html, "Orders &#38; more", "green-tea #/orders hidden", "first-frame", "shown-again", "Summary", "Buy</span> ", "in-shadow", "slotted",
		`value="typed &#60;b&#62;"`, `value="Ada"`, `checked=""`, `value="L" selected=""`, `href="`+site.URL("/folder/next")+`">in-frame`)
	wantNotShown(t, html, "unseen", "<script")
	if ended != site.URL("/app#/orders") {
		t.Errorf("the tab ended at %q", ended)
	}
	r.Until("the tab to close", func() bool { return tabsAt(b, site.URL("/app")) == 0 })
	if !users.Eval(`frame === requestAnimationFrame`).Bool() || !withTab(b, site.URL("/folder/frame"), `tab => tab.active`).Bool() {
		t.Error("the user's tab was changed, or lost the focus")
	}
	if html, ended, _ := readPage(r, client, site.URL("/moves")); !strings.Contains(html, "in-frame") || ended != site.URL("/folder/frame") {
		t.Errorf("a page that moves by script gave %q at %q", html, ended)
	}
}

func TestReadPageStaysWithinItsLimits(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveScriptedPages(r)
	client := b.Pair(pageReader, rig.AllowAll)
	// This site gives the extension access to the other domain, so that only the scope protects it.
	fetcher := b.Pair(bridge.Site{Name: "fetcher", Domains: []string{"shop.test", "other.test"}}, rig.AllowAll)
	if _, _, code := readPage(r, fetcher, site.URL("/app")); code != bridge.CodeCapabilityDenied {
		t.Errorf("without the capability: %q", code)
	}
	for path, want := range map[string]string{
		"/app?action=trash":                          bridge.CodePolicyDenied,
		"/app#/logout":                               bridge.CodePolicyDenied,
		"/go?to=/app%3Faction=delete":                bridge.CodePolicyDenied,
		"/go?to=" + site.URLAt("other.test", "/app"): bridge.CodeDomainDenied,
		"/leaves": bridge.CodeDomainDenied,
		"/bill":   bridge.CodeCapabilityDenied,
		"/huge":   bridge.CodeTooLarge,
	} {
		if text, _, code := readPage(r, client, site.URL(path)); code != want || strings.Contains(text, "unseen") {
			t.Errorf("%s: got %.200q, want %s", path, text, want)
		}
	}
	site.WantCount("/app", 0)
	site.WantCount("/bill", 1)
}

func TestReadPageGivesUpOnAPageThatNeverAnswers(t *testing.T) {
	r := rig.New(t)
	r.SetTiming("PAGE_TOTAL_MS", 2*time.Second)
	site, b := serveScriptedPages(r), r.Browser()
	if text, _, code := readPage(r, b.Pair(pageReader, rig.Never), site.URL("/stuck")); code != bridge.CodeTimeout {
		t.Errorf("got %q", text)
	}
	r.Until("the tab to close", func() bool { return tabsAt(b, site.URL("/stuck")) == 0 })
}

func TestReadPageLeavesATabThatTheUserTakesOver(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveScriptedPages(r)
	client := b.Pair(pageReader, rig.Never)
	ended := make(chan string, 1)
	go func() {
		text, _, _ := readPage(r, client, site.URL("/loading"))
		ended <- text
	}()
	isMuted := func() bool { return withTab(b, site.URL("/loading"), `tab => tab?.mutedInfo.muted === true`).Bool() }
	r.Until("a silent tab", isMuted)
	withTab(b, site.URL("/loading"), `tab => chrome.tabs.update(tab.id, { active: true })`)
	if text := <-ended; !strings.Contains(text, "took over") {
		t.Errorf("got %q", text)
	}
	r.Until("the tab to have its sound back", func() bool { return !isMuted() })
}

// Firefox never answers a look at a page that leaves during it. Over many moves, one is likely to meet a look.
func TestReadPageFollowsAPageThatMovesWhileItIsLookedAt(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", htmlPages(map[string]string{"/moves": `<body><script>
		const left = Number(location.search.slice(1));
		if (left > 0) location = '?' + (left - 1); else document.body.append('arrived' + left);
	</script>`}))
	client := b.Pair(pageReader, rig.Never)
	if html, _, _ := readPage(r, client, site.URL("/moves?15")); !strings.Contains(html, "arrived0") {
		t.Errorf("got %q", html)
	}
}
