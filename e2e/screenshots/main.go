// Command screenshots takes the manual's pictures from the real extension and
// the sample shop, and writes them to the folder that it is given.
package main

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

const (
	popupWidth     = 460
	dashboardWidth = 1080
)

func main() { rig.Program(takeAll) }

func takeAll(t rig.T) {
	if len(os.Args) != 2 || os.MkdirAll(os.Args[1], 0o755) != nil {
		t.Fatalf("usage: screenshots FOLDER")
	}
	r := rig.New(t)
	shop, b := r.Shop(), r.Chromium("--hide-scrollbars")
	b.SignIn(shop)
	b.Rename("Work")
	popup := b.Popup()
	client := r.Client(bridge.Site{Name: "shop", Version: "1.4.0", Domains: []string{shop.Host}})

	code := r.Get(client, shop.URL("/api/orders")).WantError("pairing_required").PairCode
	take(popup, "pairing", popupWidth, ".card")
	b.Approve(code, rig.Ask)
	r.Until("the pairing", func() bool { return r.Get(client, shop.URL("/api/orders")).Err == nil })

	write := func(path, body string, intent bridge.Intent) *rig.Call {
		request, err := http.NewRequestWithContext(bridge.WithIntent(r.Context(), intent), http.MethodPost, shop.URL(path), strings.NewReader(body))
		if err != nil {
			t.Fatalf("%v", err)
		}
		if body != "" {
			request.Header.Set("Content-Type", "application/json")
		}
		return r.Send(client, request)
	}
	const kettles = `{"product":"kettle","quantity":2}`
	order := write("/api/orders", kettles, bridge.Intent{Tool: "place_order", Summary: "Order two steel kettles"})
	take(popup, "approval", popupWidth, ".card")
	popup.Click("place_order", "Allow once")
	order.Wait().Want(http.StatusCreated)

	go func() {
		_, _ = client.RequestGrant(r.Context(), bridge.GrantRequest{
			Class: bridge.ClassWrite, Duration: time.Hour, Reason: "Restock the office tea", Paths: []string{"/api/orders"},
		})
	}()
	take(popup, "grant", popupWidth, ".card.grant")
	popup.Click("Restock", "Allow for 1 hour")
	popup.WaitGone("Restock")
	write("/api/orders", `{"product":"black-tea","quantity":6}`, bridge.Intent{Tool: "place_order"}).Wait().Want(http.StatusCreated)

	write("/api/orders/1/cancel", "", bridge.Intent{Tool: "cancel_order", Summary: "Cancel the order for green tea"})
	take(b.Open(b.ExtensionURL("dashboard.html")), "dashboard", dashboardWidth, "#days")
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
	resize(2000)
	// With the pointer outside, the page closes the gaps that it keeps for it.
	page.DevTools("Input.dispatchMouseEvent", map[string]any{"type": "mouseMoved", "x": -1, "y": -1})
	resize(page.Wait(`(last) => !document.querySelector('.gap, .item button:disabled') &&
		Math.ceil(document.querySelector(last).getBoundingClientRect().bottom + (last.startsWith('.card') ? 14 : 0))`,
		last).Int())
	page.Screenshot(filepath.Join(os.Args[1], name+".png"))
}
