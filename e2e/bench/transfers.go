package main

import (
	"bytes"
	"net/http"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// rateOf times one transfer of the large size, in MB/s.
func rateOf(transfer func()) func() float64 {
	return func() float64 { return large / 1e3 / millisecondsOf(transfer) }
}

func (b *bench) download() {
	for _, kind := range []struct{ name, query string }{{"of known length", ""}, {"chunked", "?chunked"}, {"gzip", "?gzip"}} {
		work, url := "100 MB download, "+kind.name, b.url(large)+kind.query
		results := interleave(
			b.charged(work+": tabwire", b.browser, 1, rateOf(func() { b.send(b.client.HTTPClient(), http.MethodGet, url, nil, large) })),
			b.charged(work+": bare extension", b.bare.browser, 1, rateOf(func() { b.bare.download(url) })),
		)
		compare(work, "MB/s", results[0], "bare extension", results[1])
	}
	b.againstPage("100 MB download, of known length", "MB/s", b.client, large, 1, 1, func(t timing) float64 { return t.perSecond() * large / 1e6 })
}

// pairReleased starts the extension and the host of release 0.1.0, and pairs a client with them.
func (b *bench) pairReleased(site bridge.Site) (client *bridge.Client, stop func()) {
	released := b.OnAnotherPort().Released()
	host, browser := released.Start("host"), released.Chromium()
	client = pairWithPage(browser, site)
	return client, func() {
		client.Close()
		browser.Kill()
		host.Kill()
	}
}

func pairWithPage(browser *rig.Browser, site bridge.Site) *bridge.Client {
	client := browser.Pair(site, rig.Allow)
	if browser.ClosePopup(); site.InTab {
		browser.Open(site.Page)
	}
	return client
}

func (b *bench) upload() {
	released, stop := b.pairReleased(shop)
	defer stop()
	url, body := b.url(large), bytes.Repeat(block, large/len(block)+1)[:large]
	results := interleave(
		b.charged("100 MB upload: tabwire", b.browser, 1, rateOf(func() { b.send(b.client.HTTPClient(), http.MethodPost, url, body, 0) })),
		b.charged("100 MB upload: bare extension", b.bare.browser, 1, rateOf(func() { b.bare.upload(url, body) })),
		rateOf(func() { b.send(released.HTTPClient(), http.MethodPost, url, body, 0) }),
	)
	compare("100 MB upload", "MB/s", results[0], "bare extension", results[1])
	compare("100 MB upload", "MB/s", results[0], "release 0.1.0", results[2])
}

func (b *bench) inTab() {
	site := bridge.Site{Name: "in-tab", Domains: shop.Domains, Page: b.site.URL("/"), InTab: true}
	client := pairWithPage(b.browser, site)
	defer client.Close()
	b.againstPage("`in_tab`: 1 KB GET, median", "ms", client, small, 100, 1, medianTime)

	released, stop := b.pairReleased(site)
	defer stop()
	results := interleave(
		b.charged("`in_tab`, 100 MB download: tabwire", b.browser, 1, rateOf(func() { b.getMany(large, 1, 1, client) })),
		rateOf(func() { b.getMany(large, 1, 1, released) }),
	)
	compare("`in_tab`: 100 MB download", "MB/s", results[0], "release 0.1.0", results[1])
}
