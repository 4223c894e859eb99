package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestFirstSignedInFetch(t *testing.T) {
	r, b := rig.Shared(t)
	shop := r.Shop()
	b.SignIn(shop)
	client := b.Pair(bridge.Site{Name: "shop", Domains: []string{shop.Host}}, rig.Ask)

	orders := r.Get(client, shop.URL("/api/orders")).Want(200)
	if !strings.Contains(orders.Body, "green-tea") {
		t.Errorf("got %v, want the user's orders", orders)
	}
	_, session, sent := strings.Cut(shop.Last("GET /api/orders").Header.Get("Cookie"), "session=")
	if !sent || strings.Contains(fmt.Sprint(orders.Header, orders.Body), session) {
		t.Errorf("the cookie %q must reach the site and not the client, which got %v", session, orders.Header)
	}

	// The shop refuses a write from any origin but its own.
	call := r.Go(client, "POST", shop.URL("/api/orders"), `{"product": "kettle", "quantity": 2}`)
	b.Popup().Click("/api/orders", "Allow once")
	call.Wait().Want(201)
	shop.WantCount("POST /api/orders", 1)
}
