//go:build apps

package apps

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
)

// The size that a browser gives the popup at most.
const popupWidth, popupHeight = 440, 600

// cardInView is null until a card waits. A part is in view if a click at its top and at its bottom would reach it.
const cardInView = `() => {
	const card = [...document.querySelectorAll('article.asking')].find((card) => card.querySelector('footer button:enabled'));
	if (!card) return null;
	const reaches = (part, y) => part.contains(document.elementFromPoint(part.getBoundingClientRect().left + 8, y));
	const isWhole = (part) => [part.getBoundingClientRect().top + 3, part.getBoundingClientRect().bottom - 3].every((y) => reaches(part, y));
	const inView = (selector) => [...card.querySelectorAll(selector)].filter(isWhole).map((part) => part.innerText.trim());
	return {title: inView('.title').join(), labels: inView('.values dt'), buttons: inView('footer button'), rows: card.querySelectorAll('.values dt').length, text: card.innerText};
}`

// start calls a tool. If the call raises a card, it checks that a person could read that card without scrolling, and allows the call.
func (u *toolUser) start(name string, given args) (id int) {
	u.t.Helper()
	tool := u.client.Tools[slices.IndexFunc(u.client.Tools, func(tool mcpclient.Tool) bool { return tool.Name == name })]
	id = u.client.Start(name, given)
	if tool.Annotations.ReadOnlyHint {
		return id
	}
	var card *struct {
		Title, Text     string
		Labels, Buttons []string
		Rows            int
	}
	popup := u.browser.Popup()
	u.rig.Until("the card or the result of "+name, func() bool {
		popup.Eval(cardInView).Decode(&card)
		return card != nil || slices.ContainsFunc(u.client.Events(), func(e mcpclient.Event) bool { return e.ID == id && e.Result != nil })
	})
	if card == nil {
		return id // It failed before it could be sent.
	}
	if folder := os.Getenv("TABWIRE_TEST_PICTURES"); folder != "" {
		popup.Screenshot(filepath.Join(folder, fmt.Sprintf("%s-%s-%d.png", u.Site, name, id)))
	}
	showsValues := card.Rows > 0 && len(card.Labels) >= min(card.Rows, 2)
	if card.Title != tool.Title || !showsValues || !slices.Contains(card.Buttons, "Allow once") || !slices.Contains(card.Buttons, "Deny") ||
		!strings.Contains(card.Text, "Tabwire tests asks to") {
		u.t.Errorf("of the card of %s, with the title %q, only this is in view: %+v", name, tool.Title, *card)
	}
	u.showedCard[name] = true
	popup.Click(tool.Title, "Allow once")
	return id
}
