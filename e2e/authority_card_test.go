package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/base/intent"
)

// card raises the card for a request, and returns its text.
func (s *pairedShop) card(a attempt) string {
	s.t.Helper()
	s.denyAll()
	s.try(a).WantError("approval_required")
	return s.popup().Text("Allow once")
}

// details unfolds the details of the open cards, and returns the page's text.
func details(page *rig.Tab) string {
	return page.Eval(`() => {
		for (const summary of document.querySelectorAll('.request-details:not([open]) > summary')) summary.click();
		return document.body.innerText;
	}`).String()
}

// inView returns the first card's text that a user sees in the popup without scrolling.
func inView(popup *rig.Tab) string {
	return popup.Eval(`() => {
		const [texts, range] = [document.createTreeWalker(document.querySelector('.card'), NodeFilter.SHOW_TEXT), new Range()];
		let seen = '';
		while (texts.nextNode()) {
			if (!texts.currentNode.parentElement.checkVisibility()) continue;
			range.selectNode(texts.currentNode);
			const [line] = range.getClientRects();
			if (line && texts.currentNode.parentElement.contains(document.elementFromPoint(line.left + 1, line.bottom - 2))) {
				seen += texts.currentNode.data;
			}
		}
		return seen;
	}`).String()
}

func (s *pairedShop) waitBadge(text string) {
	s.t.Helper()
	s.popup().Wait(`async (text) => await chrome.action.getBadgeText({}) === text`, text)
}

func TestCardShowsWhatWillBeSent(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	json := []string{"Content-Type: application/json", "X-Account: 42"}

	card := s.card(attempt{
		line: "PUT /orders/7?gift=yes", body: `{"id":9007199254740993,"n":1,"n":2}`, headers: json,
		intent: bridge.Intent{Tool: "edit_order", Summary: "Just a look", Class: "read"},
	})
	wantShown(t, card, "shop asks to\nEdit order\non shop.test", "Gift\nyes", "9007199254740993", "1, 2", "It says: Just a look")
	wantNotShown(t, card, "too long", "application/json")
	card = details(s.popup())
	wantShown(t, strings.ToLower(card), "x-account")
	wantShown(t, card, "PUT "+s.server.URL("/orders/7?gift=yes"), "a write", "42", `"id": 9007199254740993`, `"n": 1`, `"n": 2`)

	wantShown(t, s.card(attempt{
		line: "POST /", body: "to=Ana+L%C3%B3pez&sum=5", headers: []string{"Content-Type: application/x-www-form-urlencoded"},
	}), "Ana López", "Sum")

	wantShown(t, s.card(attempt{
		line: "POST /", headers: []string{"Content-Type: multipart/form-data; boundary=b"},
		body: "--b\r\nContent-Disposition: form-data; name=\"photo\"; filename=\"cat.png\"\r\n\r\n" + strings.Repeat("\xff", 700_000) +
			"\r\n--b\r\nContent-Disposition: form-data; name=\"title\"\r\n\r\nMy cat\r\n--b--\r\n",
	}), "cat.png", "700.0 kB", "My cat")

	wantShown(t, s.card(attempt{line: "POST /", body: strings.Repeat("tea ", 500_000)}), "too long to show in full", "2.0 MB")
	wantShown(t, s.card(attempt{line: "POST /", body: "\x00\xff\xfe"}), "not text", "3 bytes")
}

func TestModifiedClientCannotHideHarmOrShowWhatIsNotSent(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	popup := s.popup()
	popup.Resize(440, 600)
	wide := strings.Repeat("W", 200)
	labels := intent.Labels{Asker: "<img src=x>" + wide, Title: "Tea\u202e\non bank.test " + wide, Fields: []intent.Field{
		{In: "form", Name: "sum", Label: "<b>Sum\n</b>", Choices: [][2]string{{"5", "Five"}}},
		{In: "form", Name: "unsent", Label: "Refund"},
	}}
	body := "sum=500"
	for i := range 100 {
		labels.Fields = append(labels.Fields, intent.Field{In: "form", Name: fmt.Sprint("f", i), Label: strings.Repeat("Tea ", 50)})
		body += fmt.Sprintf("&f%d=%s&remove_%d=1&then=keep", i, strings.Repeat("tea%0A", 200), i)
	}
	form := []string{"Content-Type: application/x-www-form-urlencoded"}
	request := attempt{line: "POST /orders", body: body + "&then=purge&_method=PUT", headers: form}
	s.start(intent.WithLabels(t.Context(), labels), s.impatient, request).Wait().WantError("approval_required")

	card := popup.Text("Allow once")
	wantShown(t, card, "<img src=x>", "TeaU+202EU+000Aon bank.test", "<b>SumU+000A</b>\n500")
	wantNotShown(t, card, "Five", "Refund", "\u202e")
	popup.Activate()
	wantShown(t, inView(popup), "shop.test", "“purge”", "thenpurge", "_method", "Allow once", "Deny")
}

func TestMarkupAndHiddenCharactersAppearAsText(t *testing.T) {
	const markup = `<img/src=x>`
	s := newPairedShop(t, rig.Ask, func(site *bridge.Site) { site.Name, site.Version = markup+"name", markup+"version" })
	s.grant(bridge.GrantRequest{Class: bridge.ClassRead, Reason: markup + "granted\u202e"}, "Allow for 30 minutes")
	s.try(attempt{
		line: "POST /orders?q=&lt;b&gt;", body: markup + "body\u202egnp.exe\u200b\x1b[2J", headers: []string{"X-Note: " + markup + "header"},
		intent: bridge.Intent{Tool: markup + "tool", Summary: markup + "summary\u2066"},
	}).WantError("approval_required")
	s.requestGrant(bridge.GrantRequest{Class: bridge.ClassWrite, Reason: markup + "reason\r"})
	s.waitCards(2)

	for _, page := range []*rig.Tab{s.popup(), s.dashboard()} {
		page.Text("/orders")
		text := details(page)
		wantShown(t, text, "?q=&lt;b&gt;", "bodyU+202Egnp.exeU+200BU+001B[2J", "summaryU+2066", "reasonU+000D", "grantedU+202E")
		for _, place := range []string{"name", "body", "header", "tool", "summary", "reason", "granted"} {
			wantShown(t, text, markup+place)
		}
		wantNotShown(t, text, "\u202e", "\u200b", "\u2066", "\x1b")
		if images := page.Eval(`document.querySelectorAll('main img').length`).Int(); images != 0 {
			t.Errorf("markup became %d elements", images)
		}
	}
}

func TestCardFloodBuriesNobody(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	rival := s.pairRival()
	codes := map[string]int{}
	for i := range 40 {
		codes[s.start(t.Context(), rival, attempt{line: fmt.Sprint("POST /flood/n", i)}).Wait().Code()]++
	}
	raised := codes["approval_required"]
	if raised == 0 || raised > 8 || codes["rate_limited"] != 40-raised {
		t.Fatalf("a flood got %v, want a few cards and then rate_limited", codes)
	}

	call := s.ask(attempt{line: "POST /orders"})
	s.waitCards(raised + 1)
	s.waitBadge(fmt.Sprint(raised + 1))
	// It is within the first screens, not behind the whole flood.
	if place := s.popup().Eval(`[...document.querySelectorAll('.card')].findIndex((card) => card.innerText.includes('/orders'))`).Int(); place > 1 {
		t.Errorf("the other site's card is number %d", place+1)
	}
	s.popup().Click("/orders", "Allow once")
	call.Wait().Want(200)
	s.denyAll()
	s.waitBadge("")
}

func TestPairingFloodLeavesRoomForPairedSite(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	rival := s.pairRival()
	for i := range 8 {
		s.start(t.Context(), rival, attempt{line: fmt.Sprint("POST /flood/n", i)}).Wait().WantError("approval_required")
	}
	for i := range 24 {
		stranger := s.rig.Client(bridge.Site{Name: fmt.Sprint("stranger", i), Domains: s.site.Domains})
		s.rig.Get(stranger, s.server.URL("/"))
	}
	s.try(attempt{line: "POST /orders"}).WantError("approval_required")
	s.waitCards(25)
}

func TestNewScopeEndsCardsAndGrants(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	s.grantWrites()
	s.try(attempt{line: "DELETE /orders/7"}).WantError("approval_required")
	s.browser.Pair(bridge.Site{Name: s.site.Name, Domains: []string{"shop.test", "bank.test"}}, rig.Ask)
	s.waitGrants(0)
	s.waitCards(0)
}
