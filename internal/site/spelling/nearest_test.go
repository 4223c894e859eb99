package spelling

import "testing"

func TestNearest(t *testing.T) {
	choices := []string{"domains", "max_in_flight", "to", "name", "page"}
	for typed, want := range map[string]string{
		"domain": "domains", "DOMAINS": "domains", "maxInFlight": "max_in_flight", "pgae": "page", "nam": "name",
		"xy": "", "": "", "colour": "",
	} {
		if got := Nearest(typed, choices); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", typed, got, want)
		}
	}
}
