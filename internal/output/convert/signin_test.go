package convert

import (
	"testing"
)

func TestTheQuickLookMissesNoSignInForm(t *testing.T) {
	for field, want := range map[string]bool{
		`<input TYPE='PASSWORD'>`: true, `<input type=email>`: true, `<input autocomplete = "username">`: true, `<input name=q>`: false,
	} {
		if got := read(t, "text/html", `<form method=post>`+field+`<button>Sign in</button>`).AsksToSignIn(t.Context()); got != want {
			t.Errorf("%s: got %t", field, got)
		}
	}
}
