package e2e

import (
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

type screenPoint struct{ X, Y int }

// hover rests the pointer on a button, which the page then knows as `aimed`.
func hover(tab *rig.Tab, article, name string) (at screenPoint) {
	tab.Activate()
	tab.Wait(`(article, name) => {
		const card = [...document.querySelectorAll('article')].find((card) => card.innerText.includes(article));
		window.aimed = [...card.querySelectorAll('button')].find((button) => button.innerText === name);
		aimed.scrollIntoView({block: 'nearest'});
		const {x, y, width, height} = aimed.getBoundingClientRect();
		window.aimedTop = y;
		return !aimed.disabled && {x: Math.round(x + width / 2), y: Math.round(y + height / 2)};
	}`, article, name).Decode(&at)
	tab.DevTools("Input.dispatchMouseEvent", map[string]any{"type": "mouseMoved", "x": at.X, "y": at.Y})
	tab.Wait(`aimed.matches(':hover')`)
	return at
}

// denyElsewhere makes a card go without the pointer, as it does when it lapses.
func denyElsewhere(tab *rig.Tab, article string) {
	tab.Wait(`(article) => {
		const card = [...document.querySelectorAll('article')].find((card) => card.innerText.includes(article));
		[...card?.querySelectorAll('button') ?? []].at(-1)?.click();
		return !card;
	}`, article)
}

func TestButtonStaysUnderPointer(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	popup := s.popup()
	popup.Resize(440, 900)
	raise := func(path string) {
		s.try(attempt{line: "POST " + path}).WantError("approval_required")
		popup.Text(path)
	}
	wantStill := func(when string) {
		t.Helper()
		if moved := popup.Eval(`aimed.getBoundingClientRect().top - aimedTop`).Float(); moved < -1 || moved > 1 {
			t.Errorf("the button under the pointer moved by %v px when %s", moved, when)
		}
	}

	hover(popup, "Revoke", "Revoke")
	raise("/first")
	wantStill("a card came above it")
	denyElsewhere(popup, "/first")
	wantStill("the card above it went")

	for _, path := range []string{"/second", "/third", "/fourth"} {
		raise(path)
	}
	hover(popup, "/third", "Allow once")
	denyElsewhere(popup, "/second")
	wantStill("an older card went")

	// A client can replace the card under the pointer by one of the same shape.
	at := hover(popup, "/third", "Allow once")
	wantNoButton := func(when string) {
		t.Helper()
		if name := popup.Eval(`(x, y) => document.elementFromPoint(x, y).closest('button')?.innerText`, at.X, at.Y).String(); name != "" {
			t.Errorf("%q came under the pointer when %s", name, when)
		}
	}
	denyElsewhere(popup, "/third")
	wantNoButton("its card went")
	denyElsewhere(popup, "/fourth")
	raise("/fifth")
	at = hover(popup, "/fifth", "Allow once")
	denyElsewhere(popup, "/fifth")
	raise("/sixth")
	wantNoButton("a new card took its card's place")
}

func TestButtonIsDisabledAsItsCardAppearsOrMoves(t *testing.T) {
	r := rig.New(t)
	s := pairShop(t, r, r.Browser(), rig.Ask)
	s.browser.ClosePopup() // A new tab has seen no pointer, so its cards are free to move.
	popup := s.popup()
	popup.Text("Revoke")
	// This clicks in the very task that shows or moves the card, as no hand could.
	popup.Eval(`() => {
		window.clicks = 0;
		let top;
		new MutationObserver(() => {
			const card = [...document.querySelectorAll('.card')].find((card) => card.innerText.includes('/second'));
			if (!card || card.offsetTop === top) return;
			top = card.offsetTop;
			card.querySelector('footer button').click();
			clicks++;
		}).observe(document.body, {subtree: true, childList: true});
	}`)
	settled := `(count) => clicks === count && !document.querySelector('.card button:disabled')`

	s.ask(attempt{line: "POST /first"})
	call := s.ask(attempt{line: "POST /second"})
	popup.Wait(settled, 1)
	s.wantWrites(0)
	denyElsewhere(popup, "/first")
	popup.Wait(settled, 2)
	s.wantWrites(0)

	popup.Click("/second", "Allow once")
	call.Wait().Want(200)
}

func TestTypingSurvivesUpdates(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	popup := s.popup()
	s.ask(attempt{line: "POST /first"})
	call := s.ask(attempt{line: "POST /second"})
	popup.Fill("/second", "Note or reason", "Not th")

	denyElsewhere(popup, "/first")
	s.ask(attempt{line: "POST /third"})
	popup.Text("/third")
	popup.DevTools("Input.insertText", map[string]any{"text": "is one"})
	popup.Click("/second", "Deny")
	wantShown(t, call.Wait().WantError("approval_denied").Message, "Not this one")
}
