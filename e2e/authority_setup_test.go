package e2e

import (
	"context"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// pairedShop is a site that counts what it receives, and a client paired for it.
// The site never answers /hold, and answers a request with ?to=PATH by a 307.
type pairedShop struct {
	t       *testing.T
	rig     *rig.Rig
	browser *rig.Browser
	server  *rig.Server
	site    bridge.Site
	client  *bridge.Client
	// impatient is the same identity, but waits for no card.
	impatient *bridge.Client
}

func newPairedShop(t *testing.T, modes rig.Modes, adjust ...func(*bridge.Site)) *pairedShop {
	t.Helper()
	r, b := rig.Shared(t)
	return pairShop(t, r, b, modes, adjust...)
}

// pairShop is newPairedShop for a test that has a browser of its own.
func pairShop(t *testing.T, r *rig.Rig, b *rig.Browser, modes rig.Modes, adjust ...func(*bridge.Site)) *pairedShop {
	t.Helper()
	s := &pairedShop{t: t, rig: r, browser: b}
	s.server = s.rig.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if to := r.URL.Query().Get("to"); to != "" {
			http.Redirect(w, r, to, http.StatusTemporaryRedirect)
		}
		if r.URL.Path == "/hold" {
			<-r.Context().Done()
		}
		_, _ = w.Write([]byte("ok"))
	}))
	s.site = bridge.Site{Name: "shop", Domains: []string{"shop.test"}}
	for _, change := range adjust {
		change(&s.site)
	}
	s.client = s.browser.Pair(s.site, modes)
	s.impatient = s.rig.Client(s.site, bridge.WithApprovalWait(0))
	return s
}

// pairRival pairs another identity for the same domain. It waits for no card.
func (s *pairedShop) pairRival() *bridge.Client {
	s.t.Helper()
	return s.browser.Pair(bridge.Site{Name: "rival", Domains: s.site.Domains}, rig.Ask, bridge.WithApprovalWait(0))
}

func (s *pairedShop) popup() *rig.Tab { return s.browser.Popup() }

func (s *pairedShop) dashboard() *rig.Tab {
	s.t.Helper()
	tab := s.browser.Open(s.browser.ExtensionURL("dashboard.html"))
	tab.Wait(`/^\d/.test(document.querySelector('#history-status').innerText)`)
	return tab
}

// attempt is a request to the shop. line is like "POST /orders", and each header like "Name: value".
type attempt struct {
	line    string
	body    string
	headers []string
	intent  bridge.Intent
}

func (s *pairedShop) start(ctx context.Context, client *bridge.Client, a attempt) *rig.Call {
	s.t.Helper()
	method, path, _ := strings.Cut(a.line, " ")
	request, err := http.NewRequestWithContext(bridge.WithIntent(ctx, a.intent), method, s.server.URL(path), strings.NewReader(a.body))
	if err != nil {
		s.t.Fatal(err)
	}
	for _, header := range a.headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Add(name, value)
	}
	return s.rig.Send(client, request)
}

// try sends a request that waits for no card.
func (s *pairedShop) try(a attempt) rig.Result {
	s.t.Helper()
	return s.start(s.t.Context(), s.impatient, a).Wait()
}

// ask starts a request, and returns once it waits for the user.
func (s *pairedShop) ask(a attempt) *rig.Call {
	s.t.Helper()
	var waiting atomic.Bool
	call := s.start(bridge.WithApprovalNotice(s.t.Context(), func() { waiting.Store(true) }), s.client, a)
	s.rig.Until(a.line+" to wait for the user", func() bool { return waiting.Load() || call.Done() })
	if call.Done() {
		s.t.Fatalf("%s did not wait for the user: %v", a.line, call.Wait())
	}
	return call
}

// wantAsked fails unless each request raises a card and reaches no site.
func (s *pairedShop) wantAsked(attempts ...attempt) {
	s.t.Helper()
	for _, a := range attempts {
		before := s.server.Count("")
		if result := s.try(a); result.Code() != "approval_required" || s.server.Count("") != before {
			s.t.Errorf("%+v: got %v and %d sent, want a card and nothing sent", a, result, s.server.Count("")-before)
			continue
		}
		// A no that comes after its caller left reaches the next try.
		s.denyAll()
		s.try(a).WantError("approval_denied")
	}
}

func (s *pairedShop) wantSent(attempts ...attempt) {
	s.t.Helper()
	for _, a := range attempts {
		if result := s.try(a); result.Status != http.StatusOK {
			s.t.Errorf("%+v: got %v, want it sent unasked", a, result)
		}
	}
}

// wantWrites counts the POSTs after a round trip, which one on its way would not outlast.
func (s *pairedShop) wantWrites(want int) {
	s.t.Helper()
	s.try(attempt{line: "GET /"}).Want(200)
	s.server.WantCount("POST", want)
}

// denyAll clears the cards between the steps of a test, faster than by clicks.
func (s *pairedShop) denyAll() {
	s.t.Helper()
	s.popup().Eval(`async () => {
		const port = chrome.runtime.connect({name: 'view'});
		const {cards} = await new Promise((resolve) => port.onMessage.addListener(resolve));
		port.disconnect();
		for (const {id} of cards) await chrome.runtime.sendMessage({do: 'deny', card: id, note: ''});
	}`)
	s.waitCards(0)
}

func (s *pairedShop) waitCards(count int) {
	s.t.Helper()
	s.popup().Wait(`(count) => document.querySelectorAll('#pending article').length === count`, count)
}

func (s *pairedShop) waitGrants(count int) {
	s.t.Helper()
	s.popup().Wait(`(count) => document.querySelectorAll('#active .item').length === count`, count)
}

// requestGrant asks for a grant. The function that it returns waits for the answer.
func (s *pairedShop) requestGrant(request bridge.GrantRequest) func() (bridge.Grant, error) {
	var grant bridge.Grant
	ctx, done := s.rig.Context(), make(chan error, 1)
	go func() {
		var err error
		grant, err = s.client.RequestGrant(ctx, request)
		done <- err
	}()
	return func() (bridge.Grant, error) {
		err := <-done
		return grant, err
	}
}

// grant asks for a grant and clicks the button that allows it.
func (s *pairedShop) grant(request bridge.GrantRequest, button string) bridge.Grant {
	s.t.Helper()
	answer := s.requestGrant(request)
	s.popup().Click("Until the time is up", button)
	grant, err := answer()
	if err != nil {
		s.t.Fatal(err)
	}
	return grant
}

func (s *pairedShop) grantWrites() {
	s.t.Helper()
	s.grant(bridge.GrantRequest{Class: bridge.ClassWrite}, "Allow for 30 minutes")
}

// setMode changes one of the paired site's selects, and waits for the background to have it.
func (s *pairedShop) setMode(label, value string) {
	s.t.Helper()
	s.popup().Select("Revoke", label, value)
	s.rig.Until(label+" to be "+value, func() bool {
		status, _ := s.client.Status(s.t.Context())
		return map[string]string{"Reads": status.Reads, "Writes": status.Writes}[label] == value
	})
}

func wantShown(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func wantNotShown(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q should not be in:\n%s", part, text)
		}
	}
}
