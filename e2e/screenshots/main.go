// Command screenshots takes the manual's pictures from the real extension and
// the sample shop, and writes them to the folder that it is given.
package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

const (
	popupWidth     = 440
	dashboardWidth = 900
)

const shopFile = `url = %q

[tools.search_products]
title = "Search the catalogue"
description = "Search the catalogue."
path = "api/products"
query = { q = "{text}" }
args.text = "A part of the product's name"

[tools.place_order]
title = "Place an order"
description = "Order a product."
path = "api/orders"
json = { product = "{product}", quantity = "{quantity}", note = "{note}" }
args.product = "An id from search_products"
args.quantity = { type = "integer" }
args.note = "A note for the courier"

[tools.cancel_order]
title = "Cancel an order"
description = "Cancel an open order."
method = "POST"
path = "api/orders/{order}/cancel"
args.order = { type = "integer" }
`

func main() { rig.Program(takeAll) }

func takeAll(t rig.T) {
	if len(os.Args) != 2 || os.MkdirAll(os.Args[1], 0o755) != nil {
		t.Fatalf("usage: screenshots FOLDER")
	}
	r := rig.New(t)
	shop := r.Shop()
	// The browser adds the shop's port by itself, so that the pictures show an ordinary address.
	rules := fmt.Sprintf("MAP shop.test 127.0.0.1:%d, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", shop.Port)
	b := r.Chromium("--hide-scrollbars", "--host-resolver-rules="+rules)
	b.SignIn(shop)
	r.SiteFile("shop", shopFile, "http://shop.test/")
	popup := b.Popup()

	pairing := r.Start("pair", "shop")
	code := pairing.WaitOutput(rig.PairCode)
	take(popup, "pairing", popupWidth, ".card")
	b.Approve(code, rig.Ask)
	pairing.Wait()

	server := r.Start("mcp", "shop")
	send := func(message string) { _, _ = fmt.Fprintln(server.Stdin, `{"jsonrpc":"2.0",`+message+`}`) }
	send(`"id":0,"method":"initialize","params":{"protocolVersion":"2025-06-18","clientInfo":{"name":"Your assistant"}}`)
	server.WaitOutput(`"id":0`)
	calls := 0
	// call starts a tool as a model does. The function that it returns waits for the result.
	call := func(tool, arguments string) func() {
		calls++
		id := fmt.Sprintf(`"id":%d,`, calls)
		send(fmt.Sprintf(`%s"method":"tools/call","params":{"name":%q,"arguments":%s}`, id, tool, arguments))
		return func() { server.WaitOutput(id + `"result"`) }
	}
	for _, text := range []string{"kettle", "tea", "green"} {
		call("search_products", `{"text":"`+text+`"}`)()
	}
	ordered := call("place_order", `{"product":"kettle","quantity":2,"note":"Please leave it with the neighbour."}`)
	take(popup, "approval", popupWidth, ".card")
	popup.Click("kettle", "Allow once")
	ordered()
	canceled := call("cancel_order", `{"order":2}`)
	popup.Click("Cancel an order", "Deny")
	canceled()
	take(b.Open(b.ExtensionURL("dashboard.html")), "dashboard", dashboardWidth, "#days:has(.entry + .entry)")

	b.ClosePopup() // It would keep the new card away from the pointer.
	call("request_authority", `{"site":"shop","access":"write","minutes":60,"reason":"Restock the office tea"}`)
	take(b.Popup(), "grant", popupWidth, ".card.grant")
	takeRecording(rig.New(t))
}

func takeRecording(r *rig.Rig) {
	shop, b := r.Shop(), r.Chromium("--hide-scrollbars")
	tab := b.SignIn(shop)
	b.StartLearning(shop.URL("/"), "--name", "shop")
	tab.Navigate(shop.URL("/"))
	tab.Eval(`async () => {
		await fetch('/api/products?q=tea');
		await fetch('/api/orders');
		await fetch('/api/orders', {method: 'POST', headers: {'Content-Type': 'application/json'}, body: '{"product":"kettle","quantity":2}'});
	}`)
	b.StopLearning()
	take(b.Popup(), "recording", popupWidth, ".card")
}

// take saves the page from its top to just below the element that last selects.
func take(page *rig.Tab, name string, width int, last string) {
	resize := func(height int) {
		page.DevTools("Emulation.setDeviceMetricsOverride", map[string]any{"width": width, "height": height, "deviceScaleFactor": 2, "mobile": false})
	}
	page.Activate()
	resize(2000)
	// With the pointer outside, the page closes the gaps that it keeps for it.
	page.DevTools("Input.dispatchMouseEvent", map[string]any{"type": "mouseMoved", "x": -1, "y": -1})
	// What became of the earlier cards is not part of the picture.
	page.Wait(`() => [...document.querySelectorAll('.item button')].filter((b) => b.innerText === 'OK').map((b) => b.click()).length === 0`)
	resize(page.Wait(`(last) => !document.querySelector('.gap, .item button:disabled') &&
		Math.ceil(document.querySelector(last).getBoundingClientRect().bottom + 12)`,
		last).Int())
	page.Wait(`!document.querySelector('.item button:disabled')`)
	page.Screenshot(filepath.Join(os.Args[1], name+".png"))
}
