package rig

import (
	"fmt"
	"image/png"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestMain(m *testing.M) { Main(m) }

// The second card's button is disabled at first, and moves when the pointer first comes down.
const cardsPage = `<!doctype html>
<article>one <button onclick="clicks.push('one')">Yes</button></article>
<article>two <label>Size <select><option>S<option value=l>Large</select></label> <input aria-label=Note>
<button id=late disabled onclick="clicks.push('two ' + event.isTrusted)">Yes</button></article>
<script>
clicks = [];
setTimeout(() => late.disabled = false, 300);
addEventListener('pointerdown', () => late.style.marginLeft = '200px', {once: true});
</script>`

func TestPages(t *testing.T) {
	r, b := Shared(t)
	site := r.ServeTLS("cards.test", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, cardsPage) }))
	tab := b.Open(site.URL("/cards?n=2"))
	if got := site.Last("GET /cards"); got.Proto != "HTTP/2.0" || got.Query != "n=2" {
		t.Errorf("the site recorded %#v", got)
	}

	tab.Click("two", "Yes")
	tab.Select("two", "Size", "Large")
	tab.Fill("two", "Note", "hello")
	got := tab.Eval(`[...clicks, ...[...document.querySelectorAll('select, input')].map((field) => field.value)]`)
	if want := `["two true","l","hello"]`; got.String() != want {
		t.Errorf("got %s, want %s", got, want)
	}

	// A name that would lead to this very server, were it not refused.
	outside := map[bool]string{false: "other.localhost", true: "other.invalid"}[b.IsFirefox]
	reaches := `(url) => fetch(url, {mode: 'no-cors'}).then(() => true, () => false)`
	if !tab.Eval(reaches, site.URLAt("other.test", "/")).Bool() || tab.Eval(reaches, site.URLAt(outside, "/")).Bool() {
		t.Error("the browser must reach names under .test, and no others")
	}

	path := filepath.Join(r.TempDir(), "page.png")
	tab.Resize(500, 300)
	tab.Screenshot(path)
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if image, err := png.DecodeConfig(file); image.Width != 500 || image.Height != 300 {
		t.Errorf("the screenshot is %+v, %v", image, err)
	}

	tab.Close()
	if urls := b.TabURLs(); slices.Contains(urls, site.URL("/cards?n=2")) {
		t.Errorf("a closed tab is among %q", urls)
	}
}

// A second load only sometimes leaves the extension without a worker, so this test looks for the second load itself.
func TestAReloadedExtensionIsLoadedOnceAtTheNextStart(t *testing.T) {
	b := New(t).Chromium()
	isLoadedByFlag := func() bool {
		b.View()
		var system struct{ CommandLine string }
		b.DevTools("SystemInfo.getInfo", nil).Decode(&system)
		return strings.Contains(system.CommandLine, "--load-extension="+b.Extension)
	}
	if !isLoadedByFlag() {
		t.Fatal("a new profile did not get the extension from the flag")
	}
	b.ReloadExtension()
	b.View()
	b.Restart()
	if isLoadedByFlag() {
		t.Error("the profile holds the extension, and the flag loaded it again")
	}
}
