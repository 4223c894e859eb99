package e2e

import (
	"slices"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/base/intent"
)

func TestTimedGrantCoversNothingDestructive(t *testing.T) {
	s := newPairedShop(t, rig.Modes{Reads: "Ask", Writes: "Ask"})
	rival := s.pairRival()
	call := s.ask(attempt{line: "POST /orders"})
	s.popup().Click("/orders", "Whole site")
	wantShown(t, s.popup().Text("/orders"), "30 minutes covers every read and change")
	s.popup().Click("/orders", "Allow for 30 minutes")
	call.Wait().Want(200)

	s.wantSent(
		attempt{line: "GET /orders"},
		attempt{line: "PUT /orders/7", body: "tea"},
		attempt{line: "POST /api/presets"},
	)
	form := []string{"Content-Type: application/x-www-form-urlencoded"}
	s.wantAsked(
		attempt{line: "DELETE /orders/7"},
		attempt{line: "POST /orders/7/cancel"},
		attempt{line: "POST /orders/7/%63ancel"},
		attempt{line: "POST /api/deleteUser"},
		attempt{line: "POST /orders/7", headers: []string{"X-HTTP-Method-Override: DELETE"}},
		attempt{line: "POST /orders/7", headers: []string{"X-HTTP-Method: delete"}},
		attempt{line: "GET /orders/7", headers: []string{"X-Method-Override: DELETE"}},
		attempt{line: "POST /orders/7?_method=DELETE"},
		attempt{line: "POST /orders/7", body: "a=1&_method=delete", headers: form},
		attempt{
			line:    "POST /orders/7",
			body:    "--b\r\nContent-Disposition: form-data; name=\"_method\"\r\n\r\nDELETE\r\n--b--\r\n",
			headers: []string{"Content-Type: multipart/form-data; boundary=b"},
		},
	)
	s.start(t.Context(), rival, attempt{line: "POST /orders"}).Wait().WantError("approval_required")

	s.try(attempt{line: "DELETE /orders/7"}).WantError("approval_required")
	card := s.popup().Text("DELETE")
	wantShown(t, card, "destructive", "Allow once", "Deny")
	wantNotShown(t, card, "Allow for")
}

func TestGrantFromACardCoversOnlyRequestsLikeIt(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	const covered = "POST /repos/ann/tea/issues/…"
	labels := intent.Labels{Title: "Add a comment", Fields: []intent.Field{{In: "path", Name: "3", Label: "ID"}}}
	labelled := func(line string) rig.Result {
		return s.start(intent.WithLabels(t.Context(), labels), s.impatient, attempt{line: line}).Wait()
	}
	labelled("POST /repos/ann/tea/issues/7").WantError("approval_required")
	wantShown(t, s.popup().Text("Add a comment"), "30 minutes covers only requests like this one: "+covered)
	s.popup().Click("Add a comment", "Allow for 30 minutes")
	s.waitBadge("on")
	s.waitGrants(1)
	wantShown(t, s.popup().Eval(`document.querySelector('#active').innerText`).String(), "Only requests like “Add a comment”", covered)

	labelled("POST /repos/ann/tea/issues/8").Want(200)
	labelled("POST /repos/ann/tea/settings/8").WantError("approval_required")
	s.denyAll()
	s.popup().Click("", "End")
	s.waitBadge("")
	s.wantAsked(attempt{line: "POST /repos/ann/tea/issues/8"})
}

func TestRequestGrant(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	request := bridge.GrantRequest{Class: bridge.ClassWrite, Duration: 45 * time.Minute, Reason: "Tidy the cart"}

	answer := s.requestGrant(request)
	wantShown(t, s.popup().Text("Tidy the cart"), "shop.test", "Make changes without asking", "It says", "Allow for 45 minutes")
	s.popup().Fill("Tidy the cart", "Note or reason", "Not today")
	s.popup().Click("Tidy the cart", "Deny")
	_, err := answer()
	if (rig.Result{Err: err}).Code() != "approval_denied" {
		t.Fatalf("got %v, want approval_denied", err)
	}
	wantShown(t, err.Error(), "Not today")
	s.wantAsked(attempt{line: "POST /cart"})

	// The caller leaves, the user says yes on terms of their own, and the same request collects them.
	if _, err = s.impatient.RequestGrant(t.Context(), request); (rig.Result{Err: err}).Code() != "approval_required" {
		t.Fatalf("got %v, want approval_required", err)
	}
	s.popup().Select("Tidy the cart", "Duration", "8 hours")
	s.popup().Fill("Tidy the cart", "Note or reason", "Keep the kettle")
	s.popup().Click("Tidy the cart", "Limit what it covers")
	s.popup().Fill("Tidy the cart", "Only these paths", " /cart \n\n")
	s.popup().Click("Tidy the cart", "Allow for 8 hours")
	s.waitGrants(1)
	grant, err := s.impatient.RequestGrant(t.Context(), request)
	if err != nil || grant.Note != "Keep the kettle" || !slices.Equal(grant.Paths, []string{"/cart"}) ||
		time.Until(grant.Expires).Round(time.Hour) != 8*time.Hour {
		t.Fatalf("got %+v, %v", grant, err)
	}
	s.wantSent(attempt{line: "POST /cart"})
	wantShown(t, s.popup().Wait(`document.querySelector('#active li')?.innerText`).String(),
		"shop", "7 h 59 min left", "/cart", "Tidy the cart", "End")
}

func TestNarrowedGrant(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	s.grant(bridge.GrantRequest{Class: bridge.ClassWrite, Paths: []string{"/api/cart"}}, "Allow for 30 minutes")
	s.wantSent(attempt{line: "POST /api/cart"}, attempt{line: "POST /api/cart/items?n=1"})
	s.wantAsked(
		attempt{line: "POST /api/orders"},
		attempt{line: "POST /api/cartel"},
		attempt{line: "POST /v2/api/cart"},
		attempt{line: "POST /api/cart/../orders"},
		attempt{line: "POST /api/cart/%2e%2e/orders"},
		attempt{line: "POST /api/cart/..%2Forders"},
		attempt{line: "POST /api/cart/..;/orders"},
	)

	answer := s.requestGrant(bridge.GrantRequest{Class: bridge.ClassWrite, Reason: "Wishes"})
	s.popup().Click("Wishes", "Limit what it covers")
	wantShown(t, s.popup().Text("Wishes"), "this rests on its word")
	s.popup().Fill("Wishes", "Only these paths", "wishes")
	s.popup().Click("Wishes", "Allow for 30 minutes")
	s.popup().Wait(`document.querySelector('.card .problem').innerText.includes('/')`)
	s.popup().Fill("Wishes", "Only these paths", "")
	s.popup().Fill("Wishes", "Only these tools", "add_wish")
	s.popup().Click("Wishes", "Allow for 30 minutes")
	if _, err := answer(); err != nil {
		t.Fatal(err)
	}
	s.wantSent(attempt{line: "POST /wishes/2", intent: bridge.Intent{Tool: "add_wish"}})
	s.wantAsked(
		attempt{line: "POST /wishes", intent: bridge.Intent{Tool: "buy"}},
		attempt{line: "POST /wishes"},
	)
}

func TestGrantsSurviveStoppedWorker(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	destroy := attempt{line: "DELETE /orders/7"}
	restart := func() {
		s.browser.StopWorker()
		s.browser.WaitConnected()
		s.rig.Until("the browser to be back", func() bool { return s.try(attempt{line: "GET /"}).Err == nil })
	}
	s.grantWrites()
	s.try(destroy).WantError("approval_required")
	s.popup().Click("DELETE", "Allow once")
	s.waitGrants(2)

	restart()
	s.wantSent(attempt{line: "POST /orders"}, destroy)

	// Nor does a grant that was used or revoked come back.
	s.waitGrants(1)
	s.popup().Click("", "End")
	s.waitGrants(0)
	restart()
	s.wantAsked(attempt{line: "POST /orders"}, destroy)
}

func TestQueuedWriteLosesItsAuthority(t *testing.T) {
	s := newPairedShop(t, rig.Ask, func(site *bridge.Site) { site.MaxInFlight = 1 })
	// queued puts a write behind a held read, lets withdraw act, and then frees the slot.
	queued := func(withdraw func()) rig.Result {
		held := s.server.Count("/hold")
		hold := s.start(t.Context(), s.impatient, attempt{line: "GET /hold"})
		s.rig.Until("the slot to be taken", func() bool { return s.server.Count("/hold") > held })
		write := s.start(t.Context(), s.impatient, attempt{line: "POST /orders"})
		// This takes more steps than the write needs to reach the queue.
		s.try(attempt{line: "DELETE /orders/7"}).WantError("approval_required")
		if write.Done() {
			t.Fatalf("the write did not queue: %v", write.Wait())
		}
		withdraw()
		hold.Cancel()
		return write.Wait()
	}

	s.grantWrites()
	queued(func() {}).Want(200)

	queued(func() {
		s.popup().Click("", "Pause")
		s.popup().WaitText("Paused")
	}).WantError("paused")
	s.popup().Click("", "Pause")
	s.popup().Wait(`!document.body.innerText.includes('Paused')`)

	queued(func() {
		s.popup().Click("", "End")
		s.waitGrants(0)
	}).WantError("approval_required")
	s.server.WantCount("POST", 1)
}

func TestPauseStopsEverything(t *testing.T) {
	s := newPairedShop(t, rig.Allow, func(site *bridge.Site) { site.Capabilities = []string{"fetch", "read_cookies"} })
	waiting := s.ask(attempt{line: "DELETE /orders/7"})
	dashboard := s.dashboard()
	dashboard.Click("", "Pause")
	waiting.Wait().WantError("paused")
	dashboard.Close()

	s.browser.StopWorker()
	s.popup().WaitText("Paused")
	s.rig.Until("the browser to be back", func() bool { return s.try(attempt{line: "GET /"}).Code() == "paused" })
	s.try(attempt{line: "POST /orders"}).WantError("paused")
	_, cookiesErr := s.impatient.Cookies(t.Context(), s.server.URL("/"))
	_, grantErr := s.impatient.RequestGrant(t.Context(), bridge.GrantRequest{Class: bridge.ClassWrite})
	for _, err := range []error{cookiesErr, grantErr} {
		if (rig.Result{Err: err}).Code() != "paused" {
			t.Errorf("got %v, want paused", err)
		}
	}
	s.server.WantCount("", 0)

	s.popup().Click("", "Pause")
	s.popup().Wait(`!document.body.innerText.includes('Paused')`)
	s.wantSent(attempt{line: "POST /orders"})
}
