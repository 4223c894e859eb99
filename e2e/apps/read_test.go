//go:build apps

package apps

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// made is the name of what a test makes through an application's pages.
const made = "Tea-timer"

// signInAndCreate leaves a browser that is signed in and has no tab on the application.
func signInAndCreate(t *testing.T, app *instance, b *rig.Browser) {
	t.Helper()
	if slices.Contains(app.Names(), made) {
		t.Fatalf("a new instance already has %s", made)
	}
	tab := app.SignIn(b)
	app.Create(tab, made)
	tab.Close()
}

// wantSignedInRead checks that a read shows what was made to tabwire, and not to a visitor who has not signed in.
// The read is a path and then flags of `tabwire fetch`.
func wantSignedInRead(t *testing.T, r *rig.Rig, app *instance, read ...string) {
	t.Helper()
	path := read[0]
	if _, body := app.send(app.request(http.MethodGet, path, "")); strings.Contains(body, made) {
		t.Fatalf("%s needs no sign-in", path)
	}
	rig.WantOutcome(t, fetchFrom(r, app, read), 0, made, "^$")
}
