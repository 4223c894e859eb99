package main

import (
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
)

func TestAFailureCannotActOnTheTerminal(t *testing.T) {
	var stderr strings.Builder
	status := report(&stderr, &bridge.Error{Code: "new\a", Message: "a\x1b[2J\ntabwire: fine", Remedy: "b\rc\nd"}, false)
	if want := `tabwire: new\a: a\x1b[2J\ntabwire: fine` + "\n" + `b\rc` + "\nd\n"; stderr.String() != want || status != 1 {
		t.Errorf("got %q and status %d", stderr.String(), status)
	}
}
