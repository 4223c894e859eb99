package fetch

import (
	"context"
	"io"
	"net/http"

	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/cli/pairing"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/sites"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

// Caller returns the site's caller for a command. If wait is true it waits for pairing, and says what it waits for.
func Caller(site *sites.Site, wait bool, stderr io.Writer) answer.Caller {
	caller := answer.Caller{Route: site.Route}
	if wait {
		caller.AwaitPairing = func(ctx context.Context, required error) error { return pairing.Resolve(ctx, site, stderr, required) }
		caller.OnWait = func(hop *http.Request) {
			terminal.Say(stderr, "Waiting for you to allow %s %s in the browser's tabwire popup...", hop.Method, hop.URL.Host+weburl.Path(hop.URL))
		}
	}
	return caller
}

// SayRemarks prints the user's notes and the hints of a result.
func SayRemarks(stderr io.Writer, result *answer.Result) {
	for _, note := range result.Notes {
		terminal.Say(stderr, "Note from the user: %s", note)
	}
	for _, hint := range result.Hints {
		terminal.Say(stderr, "%s", hint)
	}
}
