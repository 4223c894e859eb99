package main

import (
	_ "embed"
	"fmt"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

//go:embed pages.js
var pagesScript string

const (
	pairedSites = 30
	logSize     = 60_000
	logBatch    = 2000
)

// pages times the popup and the history. It has a browser of its own, so that its sites and log slow no other part.
func (b *bench) pages() {
	r := rig.New(b.t)
	browser := r.Chromium()
	defer browser.Kill()
	for i := range pairedSites {
		name := fmt.Sprint("site", i)
		browser.Pair(bridge.Site{Name: name, Domains: []string{name + ".test"}}, rig.Ask).Close()
	}
	call := func(page *rig.Tab, script string, args ...any) float64 {
		return page.Eval("(...args) => {\n"+pagesScript+"\nreturn "+script+"(...args)}", args...).Float()
	}
	for first := 1; first <= logSize; first += logBatch {
		call(browser.Popup(), "fillLog", first, logBatch, logSize)
	}
	browser.ClosePopup()

	// open returns the page, and the time from the start of its navigation until it has drawn that many matches.
	open := func(file, selector string, count int) (*rig.Tab, float64) {
		page := browser.Open("about:blank")
		page.DevTools("Page.enable", nil)
		source := fmt.Sprintf("{%s\nwindow.drawn = whenDrawn(%q, %d)}", pagesScript, selector, count)
		page.DevTools("Page.addScriptToEvaluateOnNewDocument", map[string]any{"source": source})
		page.Navigate(browser.ExtensionURL(file))
		return page, page.Eval("window.drawn").Float()
	}
	const wholeLog = `#history[aria-busy="false"]`
	opening := func(work, file, selector string, count int, target string) {
		times := interleave(func() float64 {
			page, milliseconds := open(file, selector, count)
			page.Close()
			return milliseconds
		})
		row(work, times[0].in("ms"), target, "")
	}
	opening("Drawing the popup, with 30 sites and a full log", "popup.html", "article.site", pairedSites, "target 150 ms")
	opening("Drawing the newest entries of a full log", "dashboard.html", "#content:not([hidden]) .entry", 1, "")
	opening("Reading all of a full log, after which a search is complete", "dashboard.html", wholeLog, 1, "")

	dashboard, _ := open("dashboard.html", wholeLog, 1)
	for _, query := range []string{"kettle 4217", "yesterday", "delete", "issue"} {
		times := interleave(func() float64 { return call(dashboard, "timeSearch", query) })
		row(fmt.Sprintf("Searching a full log for `%s`", query), times[0].in("ms"), "target 200 ms", "")
	}
}
