package e2e

import (
	"fmt"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// startWrites starts the requests POST /items/0 and so on at once, and waits until each has its card.
func (s *pairedShop) startWrites(count int) (calls []*rig.Call) {
	s.t.Helper()
	s.browser.ClosePopup() // However slowly they arrive, nobody has read their card.
	for i := range count {
		calls = append(calls, s.start(s.t.Context(), s.client, attempt{line: fmt.Sprint("POST /items/", i)}))
	}
	page := s.browser.Open(s.browser.ExtensionURL("icons/16.png"))
	page.Wait(`async (count) => (await (await import('/core/stored/database.js')).read('cards', (cards) => cards.count())) === count`, count)
	page.Close()
	return calls
}

func TestTwoHundredWritesShareACard(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	calls := s.startWrites(200)
	popup := s.popup()
	popup.Resize(440, 600)
	popup.Text("200 of 200 requests selected")
	s.waitCards(1)
	wantShown(t, inView(popup), "Allow selected", "Deny all", "Those that you untick are denied")

	popup.Click("Allow selected", "/items/7")
	popup.Click("199 of 200", "Allow selected")
	for i, call := range calls {
		if i == 7 {
			call.Wait().WantError("approval_denied")
		} else {
			call.Wait().Want(200)
		}
	}
	popup.WaitText("199 sent. 1 denied.")
	s.wantWrites(199)
}

func TestRequestThatJoinsAListLateIsNotAllowedByTheSameClick(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	calls := s.startWrites(2)
	popup := s.popup()
	popup.Activate()
	popup.Wait(`document.querySelector('.card footer button:enabled')?.innerText === 'Allow selected'`)

	late := s.ask(attempt{line: "POST /items/99"})
	wantShown(t, popup.Text("/items/99"), "2 of 3 requests selected", "will keep waiting")
	popup.Click("/items/99", "Allow selected")
	for _, call := range calls {
		call.Wait().Want(200)
	}
	popup.Text("Allow once")
	s.wantWrites(2)

	other := s.ask(attempt{line: "POST /items/100"})
	popup.Click("/items/100", "Deny all")
	late.Wait().WantError("approval_denied")
	other.Wait().WantError("approval_denied")
}
