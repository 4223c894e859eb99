package e2e

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func answerWith(status int, contentType, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType)
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

// Each is the answer to a POST of that path. The code is "" for a success, and the advice is "" if there is none.
var verdicts = map[string]struct {
	answer       http.Handler
	code, advice string
}{
	"success": {answerWith(200, "text/html", "<p>Saved"), "", ""},
	"empty":   {answerWith(204, "", ""), "", ""},
	"graphql": {answerWith(200, "application/json", `{"errors": [{"message": "Sold out"}]}`), "site_error", "Check the request against the site's answer."},
	"door": {
		answerWith(200, "text/html", `<form method=post><input name=u><input name=p type=password><button>Sign in</button></form>`),
		"site_error", "Sign in to the site in the browser",
	},
	"turned_away": {http.RedirectHandler("/login", http.StatusFound), "site_error", "It most likely did not take effect."},
	"redirected":  {http.RedirectHandler("/success", http.StatusSeeOther), "", "The site answered the POST with 303. This is its answer to the later GET"},
	"silent": {
		http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }),
		"outcome_unknown", "Check on the site whether it did",
	},
}

// A report is what a front end told its user, without what it printed of the answer.
type report struct{ code, advice string }

var (
	failureLines = regexp.MustCompile(`(?s)^(?:tabwire: )?([a-z_]+): [^\n]*\n(.*)`)
	// These say only what that front end has no other place for: the status, and where the body is.
	ownRemarks = regexp.MustCompile(`The request was sent, and the site answered \d+\.|The response is kept\..*`)
)

func reportOf(said string, failed bool) report {
	said = strings.TrimSpace(ownRemarks.ReplaceAllString(said, ""))
	if parts := failureLines.FindStringSubmatch(said); failed && parts != nil {
		return report{parts[1], parts[2]}
	}
	return report{"", said}
}

func TestEveryFrontEndGivesTheSameVerdictAndAdvice(t *testing.T) {
	r, b := rig.Shared(t)
	mux, file := http.NewServeMux(), "graphql = ['/graphql']\n"
	for name, row := range verdicts {
		mux.Handle("/"+name, row.answer)
		file += fmt.Sprintf("[tools.%s]\ndescription = 'A'\npath = %[1]q\nform.item = 'tea'\nselect = 'p'\n", name)
	}
	site := r.Serve("shop.test", mux)
	r.SiteFile("shop", "url = %q\n%s", site.URL("/"), file)
	b.PairCommand(rig.AllowAll, "shop")
	c := mcpclient.Start(t, r, "shop")

	command := func(args ...string) report {
		got := r.Run(args...)
		return reportOf(got.Stderr, got.Exit != 0)
	}
	tool := func(name string, args mcpclient.Args) report {
		id := c.Start(name, args)
		if got := c.Wait(id); got.IsError {
			return reportOf(got.Content[0].Text, true)
		}
		head, _ := c.Page(id)
		return reportOf(head.Hint, false)
	}
	for name, row := range verdicts {
		address := site.URL("/" + name)
		want := command("call", "shop", name)
		if want.code != row.code || !strings.Contains(want.advice, row.advice) || row.advice == "" && want.advice != "" {
			t.Errorf("%s: call reports %+v, want %q with %q", name, want, row.code, row.advice)
		}
		for frontEnd, got := range map[string]report{
			"fetch":          command("fetch", "-d", "item=tea", address),
			"fetch --select": command("fetch", "-d", "item=tea", "--select", "p", address),
			"the named tool": tool(name, nil),
			"http_request":   tool("http_request", mcpclient.Args{"method": "POST", "url": address, "form": mcpclient.Args{"item": "tea"}, "select": "p"}),
		} {
			if got != want {
				t.Errorf("%s: %s reports %+v, but call reports %+v", name, frontEnd, got, want)
			}
		}
	}
}
