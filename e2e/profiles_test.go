package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// serveAccounts answers with the name of whoever is signed in, and holds the first request for /hold.
func serveAccounts(r *rig.Rig) *rig.Server {
	var held atomic.Bool
	return r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		if user := req.FormValue("sign-in"); user != "" {
			http.SetCookie(w, &http.Cookie{Name: "user", Value: user, HttpOnly: true})
			fmt.Fprint(w, "welcome")
		} else if req.URL.Path == "/hold" && !held.Swap(true) {
			<-req.Context().Done()
		} else if cookie, err := req.Cookie("user"); err == nil {
			fmt.Fprint(w, cookie.Value)
		}
	}))
}

func profileOf(r *rig.Rig, site *rig.Server, name, user string) *rig.Browser {
	b := r.Browser()
	b.Rename(name)
	b.Open(site.URL("/?sign-in=" + user))
	return b
}

func shopIn(browser string) bridge.Site {
	site := heldShop
	site.Browser = browser
	return site
}

func wantNamed(t *testing.T, e *bridge.Error, names ...string) {
	t.Helper()
	for _, name := range names {
		if !strings.Contains(e.Message+e.Remedy, name) {
			t.Errorf("%v %s: does not name %s", e, e.Remedy, name)
		}
	}
}

func TestRequestNeverMovesToAnotherProfile(t *testing.T) {
	r := rig.New(t)
	site := serveAccounts(r)
	r.Host()
	work, home := profileOf(r, site, "Work", "ada"), profileOf(r, site, "Home", "bob")
	wantUser := func(client *bridge.Client, user string) {
		t.Helper()
		if got := r.Get(client, site.URL("/me")).Want(200).Body; got != user {
			t.Fatalf("got the account of %q, want %q", got, user)
		}
	}
	wantNamed(t, r.Get(r.Client(heldShop), site.URL("/me")).WantError(bridge.CodeBrowserAmbiguous), `"Work"`, `"Home"`)

	atWork := work.Pair(shopIn("Work"), rig.Allow)
	byRecord := r.Client(heldShop)
	wantUser(byRecord, "ada")
	atHome := home.Pair(shopIn("home"), rig.Allow)
	for range 10 {
		wantUser(atWork, "ada")
		wantUser(atHome, "bob")
	}
	wantNamed(t, r.Get(r.Client(heldShop), site.URL("/me")).WantError(bridge.CodeBrowserAmbiguous), `"Work"`, `"Home"`)

	// A read is sent again when its session is lost, but only to the browser that it began with.
	held := r.Go(byRecord, "GET", site.URL("/hold"), "")
	site.Last("/hold")
	work.Quit()
	for _, result := range []rig.Result{r.Get(atWork, site.URL("/closed")), r.Get(r.Client(shopIn("Work")), site.URL("/closed")), held.Wait()} {
		wantNamed(t, result.WantError(bridge.CodeNoBrowser), `"Work"`)
	}
	r.Get(r.Client(heldShop), site.URL("/closed")).WantError(bridge.CodeBrowserAmbiguous)
	wantUser(atHome, "bob")
	site.WantCount("/closed", 0)
	site.WantCount("/hold", 1)
}

func TestNewBrowserServesOnlyOnceConfirmed(t *testing.T) {
	r := rig.New(t)
	site := serveAccounts(r)
	r.Host()
	usual := profileOf(r, site, "Usual", "ada")
	usual.Pair(heldShop, rig.Allow).Close()
	stranger := profileOf(r, site, "Stranger", "eve")
	if got := r.Get(r.Client(heldShop), site.URL("/me")).Want(200).Body; got != "ada" {
		t.Errorf("got the account of %q while the known browser could serve", got)
	}

	usual.Quit()
	wiki := bridge.Site{Name: "wiki", Domains: heldShop.Domains}
	for _, declared := range []bridge.Site{heldShop, wiki} {
		wantNamed(t, r.Get(r.Client(declared), site.URL("/unknown")).WantError(bridge.CodeBrowserUnknown), `"Stranger"`, "tabwire pair")
	}
	var asked []string
	refuse := func(browser bridge.Browser) bool {
		asked = append(asked, browser.Name)
		return false
	}
	for _, confirm := range []func(bridge.Browser) bool{nil, refuse} {
		err := r.Client(wiki).Pair(r.Context(), bridge.PairOptions{ConfirmBrowser: confirm})
		if (rig.Result{Err: err}).Code() != bridge.CodeBrowserUnknown {
			t.Fatalf("got %v, want browser_unknown", err)
		}
	}
	var view struct{ Cards []any }
	if stranger.View().Decode(&view); len(view.Cards) > 0 || fmt.Sprint(asked) != "[Stranger]" {
		t.Errorf("the stranger has the cards %v, and the user was asked about %v", view.Cards, asked)
	}

	if got := r.Get(stranger.Pair(wiki, rig.Allow), site.URL("/me")).Want(200).Body; got != "eve" {
		t.Errorf("got the account of %q from the confirmed browser", got)
	}
	// It is known now, but it is not the browser that approved the shop.
	wantNamed(t, r.Get(r.Client(heldShop), site.URL("/unknown")).WantError(bridge.CodeNoBrowser), `"Usual"`)
	site.WantCount("/unknown", 0)
}
