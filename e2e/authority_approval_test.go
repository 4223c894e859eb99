package e2e

import (
	"net/url"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestWriteIsSentOnlyAfterYes(t *testing.T) {
	s := newPairedShop(t, rig.Modes{})
	order := attempt{line: "POST /orders", body: "tea"}

	call := s.ask(order)
	s.wantWrites(0)
	s.popup().Fill("/orders", "Note or reason", "Thé, 100% yes")
	s.popup().Click("/orders", "Allow once")
	note, _ := url.PathUnescape(call.Wait().Want(200).Header.Get(bridge.HeaderNote))
	wantShown(t, note, "Thé, 100% yes")
	s.wantWrites(1)

	call = s.ask(order)
	s.popup().Fill("/orders", "Note or reason", "One is enough")
	s.popup().Click("/orders", "Deny")
	denial := call.Wait().WantError("approval_denied")
	wantShown(t, denial.Message, "One is enough")
	s.popup().WaitText("Denied. It was not sent.")
	if denial.Sent {
		t.Error("a denied write says that it may have been sent")
	}
	s.wantWrites(1)
}

func TestYesAfterCallerLeftSendsNothing(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	order := attempt{line: "POST /orders", body: "tea"}
	departures := []func(){
		func() { s.try(order).WantError("approval_required") },
		func() {
			call := s.ask(order)
			call.Cancel()
			call.Wait()
		},
		func() {
			call := s.ask(order)
			s.client.Close()
			call.Wait()
		},
	}
	for sent, leave := range departures {
		leave()
		s.wantWrites(sent)
		s.popup().Click("/orders", "Allow once")
		s.waitGrants(1)
		s.popup().WaitText("Tell your assistant to try again")
		s.wantWrites(sent)

		s.wantSent(order)
		s.popup().Wait(`document.querySelector('.receipt').innerText.includes('the site has answered')`)
		s.wantAsked(order)
	}
}

func TestYesAfterCallerWasKilledSendsNothing(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	s.browser.PairCommand(rig.Ask, "shop.test")
	order := []string{"fetch", "-d", "tea", s.server.URL("/orders")}
	caller := s.rig.Start(order...)
	s.popup().Text("/orders")
	caller.Kill()
	s.rig.Until("the caller to be gone", func() bool {
		var view struct{ Link struct{ Clients int } }
		s.browser.View().Decode(&view)
		return view.Link.Clients == 1
	})
	s.popup().Click("/orders", "Allow once")
	s.waitCards(0)
	s.wantWrites(0)

	if outcome := s.rig.Run(append(order, "--no-wait")...); outcome.Exit != 0 {
		t.Fatalf("the same request did not collect the yes: %+v", outcome)
	}
	s.wantWrites(1)
}

func TestOneShotGrantLetsOneOfTenThrough(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	order := attempt{line: "POST /orders", body: "tea"}
	var calls []*rig.Call
	for range 10 {
		calls = append(calls, s.ask(order))
	}
	s.waitCards(1)
	s.popup().Click("/orders", "Allow once")
	wantOneSent(t, calls)
	s.wantWrites(1)

	// The same, when the ten race for a grant that is there already.
	s.try(order).WantError("approval_required")
	s.popup().Click("/orders", "Allow once")
	s.waitGrants(1)
	for i := range calls {
		calls[i] = s.start(t.Context(), s.impatient, order)
	}
	wantOneSent(t, calls)
	s.wantWrites(2)
}

func wantOneSent(t *testing.T, calls []*rig.Call) {
	t.Helper()
	codes := map[string]int{}
	for _, call := range calls {
		codes[call.Wait().Code()]++
	}
	if codes[""] != 1 || codes["approval_required"] != len(calls)-1 {
		t.Fatalf("got the codes %v, want one success and approval_required for the rest", codes)
	}
}

func TestOneShotGrantFitsOneRequest(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	rival := s.pairRival()
	order := attempt{line: "POST /orders?n=1", body: "tea", headers: []string{"X-Account: 1"}}
	s.try(order).WantError("approval_required")
	s.popup().Click("/orders", "Allow once")
	s.waitGrants(1)

	s.start(t.Context(), rival, order).Wait().WantError("approval_required")
	s.wantAsked(
		attempt{line: order.line, body: "tee", headers: order.headers},
		attempt{line: "POST /orders?n=2", body: order.body, headers: order.headers},
		attempt{line: "PUT /orders?n=1", body: order.body, headers: order.headers},
		attempt{line: order.line, body: order.body, headers: []string{"X-Account: 2"}},
		attempt{line: order.line, body: order.body, headers: []string{"X-Account: 1", "X-Admin: 1"}},
		attempt{line: order.line, body: order.body},
	)
	s.wantSent(order)
}

func TestRedirectOfApprovedWriteIsJudgedAnew(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	call := s.ask(attempt{line: "POST /orders?to=%2Fpay", body: "tea"})
	s.popup().Click("/orders", "Allow once")
	s.popup().Text("POST /pay")
	s.wantWrites(1)
	s.popup().Click("POST /pay", "Deny")
	if !call.Wait().WantError("approval_denied").Sent {
		t.Error("the error hides that the first hop was sent")
	}

	s.grantWrites()
	s.try(attempt{line: "POST /orders?to=/orders/7/cancel"}).WantError("approval_required")
	s.server.WantCount("POST /orders", 2)
	s.wantWrites(2)
}

func TestModes(t *testing.T) {
	s := newPairedShop(t, rig.Never, func(site *bridge.Site) { site.Reads = []string{"POST /search"} })
	read, search := attempt{line: "GET /orders"}, attempt{line: "POST /search"}
	write, destroy := attempt{line: "POST /orders"}, attempt{line: "DELETE /orders/7"}

	s.wantSent(read, search, attempt{line: "HEAD /"}, attempt{line: "OPTIONS /"})
	s.try(write).WantError("policy_denied")
	s.try(destroy).WantError("policy_denied")
	if _, err := s.requestGrant(bridge.GrantRequest{Class: bridge.ClassWrite})(); (rig.Result{Err: err}).Code() != "policy_denied" {
		t.Errorf("asking for a write grant under Never gave %v", err)
	}
	s.waitCards(0)

	s.setMode("Writes", "allow")
	s.wantSent(write)
	s.wantAsked(destroy)

	s.setMode("Writes", "allow_all")
	s.wantSent(write, destroy)

	s.setMode("Writes", "ask")
	s.setMode("Reads", "ask")
	s.wantAsked(read, search, write, destroy)

	// A widened yes to a read covers further reads, and no write.
	call := s.ask(read)
	s.popup().Click("GET /orders", "Whole site")
	s.popup().Click("GET /orders", "Allow for 30 minutes")
	call.Wait().Want(200)
	s.wantSent(search)
	s.wantAsked(write)

	// Never outranks a grant, and answers a write that waits.
	s.grantWrites()
	call = s.ask(destroy)
	s.setMode("Writes", "never")
	call.Wait().WantError("policy_denied")
	s.try(write).WantError("policy_denied")
}

func TestClaimedClassOnlyMakesStricter(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	asRead, asWrite := bridge.Intent{Tool: "get_orders", Class: "read"}, bridge.Intent{Class: "write"}
	s.wantAsked(
		attempt{line: "POST /orders", intent: asRead},
		attempt{line: "GET /orders", intent: asWrite},
	)
	s.grantWrites()
	s.wantAsked(
		attempt{line: "DELETE /orders/7", intent: asRead},
		attempt{line: "POST /orders/7/cancel", intent: asWrite},
		attempt{line: "POST /orders", intent: bridge.Intent{Class: "destructive"}},
	)
	if result := s.try(attempt{line: "DELETE /orders/7", intent: bridge.Intent{Class: "harmless"}}); result.Err == nil {
		t.Errorf("a class that does not exist got %v", result)
	}
	s.server.WantCount("", 0)
}

func TestWaitingWriteHoldsNoSlot(t *testing.T) {
	s := newPairedShop(t, rig.Ask, func(site *bridge.Site) { site.MaxInFlight = 1 })
	call := s.ask(attempt{line: "POST /orders"})
	s.rig.Get(s.client, s.server.URL("/")).Want(200)
	s.popup().Click("/orders", "Allow once")
	call.Wait().Want(200)
}
