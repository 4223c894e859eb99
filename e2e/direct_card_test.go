package e2e

import (
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestDirectWritesAskWithTheRealCard(t *testing.T) {
	u := newDirectUser(t)
	api := u.echoingAPI()
	u.keyedSite(api, "env:API_KEY", `writes = "ask"`)
	u.want(0, "REDACTED", "fetch", api.URL("/issues"))
	u.want(3, "no_browser", "fetch", api.URL("/issues"), "-d", "title=early")

	b := u.Browser()
	first := u.start("fetch", api.URL("/issues"), "--json", `{"title":"Buy tea"}`)
	b.Approve(first.WaitOutput(rig.PairCode), rig.Modes{})
	popup := b.Popup()
	popup.Wait(`document.body.innerText.includes('Buy tea')`)
	if shown := popup.Eval(`document.body.textContent`).String(); strings.Contains(shown, apiKey) || strings.Contains(shown, "Bearer") {
		t.Errorf("the card shows the credential: %s", shown)
	}
	api.WantCount("POST", 0)
	popup.Click("Buy tea", "Allow once")
	u.wantEnd(first, 0, "REDACTED")
	if got := api.Last("POST"); got.Body != `{"title":"Buy tea"}` || got.Header.Get("Authorization") != "Bearer "+apiKey {
		t.Errorf("the site received %+v", got)
	}

	// A GET that overrides its method is a write too.
	second := u.start("fetch", api.URL("/second?_method=DELETE"))
	popup.Click("/second", "Deny")
	u.wantEnd(second, 4, "approval_denied")
	api.WantCount("/second", 0)

	// A yes that comes late lets that request through once.
	third := []string{"fetch", "--no-wait", "-X", "DELETE", api.URL("/third")}
	u.want(4, "approval_required", third...)
	popup.Click("/third", "Allow once")
	popup.WaitGone("Allow once")
	u.want(0, "REDACTED", third...)
	u.want(4, "approval_required", third...)
	api.WantCount("DELETE", 1)
}
