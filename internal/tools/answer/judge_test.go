package answer

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/dev/fakeroute"
)

const signInForm = `<html><form method=post><input name=u><input name=p type=password><button>Sign in</button></form>`

// site answers /STATUS with that status and its query's body, and redirects to its query's to.
type site struct{}

func (site) RoundTrip(req *http.Request) (*http.Response, error) {
	w, status := httptest.NewRecorder(), http.StatusOK
	if req.URL.Path == "/silent" {
		return nil, context.DeadlineExceeded
	}
	_, _ = fmt.Sscanf(req.URL.Path, "/%d", &status)
	if to := req.URL.Query().Get("to"); to != "" {
		w.Header().Set("Location", to)
	}
	body := map[string]string{"form": signInForm, "errors": `{"errors": [{"message": "Sold out"}]}`, "words": "No tea"}[req.URL.Query().Get("body")]
	w.WriteHeader(status)
	_, _ = w.WriteString(body)
	resp := w.Result()
	resp.Request = req
	return resp, nil
}

func send(t *testing.T, request string, change func(*redirect.Hop)) *Result {
	method, path, _ := strings.Cut(request, " ")
	route := fakeroute.Over(site{})
	route.Config.GraphQL = []string{"/graphql"}
	plain := route.Fetch
	route.Fetch = func(req *http.Request) (*redirect.Hop, error) {
		hop, err := plain(req)
		if change != nil {
			change(hop)
		}
		return hop, err
	}
	req, _ := http.NewRequestWithContext(t.Context(), method, "https://shop.test"+path, nil)
	return Caller{Route: route}.Send(Request{Request: req})
}

func TestEachAnswerGetsItsVerdict(t *testing.T) {
	for request, want := range map[string]struct {
		verdict  Verdict
		warns    bool // against repeating a write
		mentions string
	}{
		"POST /204":                 {Done, false, ""},
		"POST /303?to=/200":         {Done, false, ""},
		"GET /login?body=form":      {Done, false, ""},
		"POST /200?body=errors":     {Done, false, ""},
		"GET /404?body=words":       {Refused, false, "No tea"},
		"POST /422":                 {Refused, false, "no body"},
		"POST /301?to=/200":         {Refused, false, "new URL"},
		"POST /graphql?body=errors": {Refused, true, "Sold out"},
		"GET /401":                  {SignedOut, false, "Sign in"},
		"GET /403?body=form":        {SignedOut, false, "sign-in form"},
		"GET /302?to=/login?c=code": {SignedOut, false, "sign-in page, https://shop.test/login "},
		"POST /302?to=/login":       {SignedOut, false, "did not take effect"},
		"POST /login?body=form":     {SignedOut, true, "sign-in form"},
		"POST /500":                 {Unknown, true, "500"},
		"POST /303?to=/404":         {Unknown, true, "404"},
		"POST /303?to=/silent":      {Unknown, true, "time ran out"},
	} {
		got, said := send(t, request, nil), ""
		if got.Err != nil {
			said = got.Err.Error() + " " + failure.From(got.Err).Remedy
		}
		if got.Verdict != want.verdict || (got.Err == nil) != (want.verdict == Done) ||
			strings.Contains(said, "do not repeat") != want.warns || !strings.Contains(said, want.mentions) {
			t.Errorf("%s: got the verdict %d with %q, want %+v", request, got.Verdict, said, want)
		}
	}
}

func TestARefusalOfADoubtfulReadNamesTheRule(t *testing.T) {
	doubt := func(hop *redirect.Hop) { hop.Doubt = &class.Verdict{Rule: "[[rules]]"} }
	for request, want := range map[string]bool{"GET /403": true, "GET /404": false, "GET /200": false} {
		if advice := send(t, request, doubt).Advice(); strings.HasSuffix(advice, "\n[[rules]]") != want {
			t.Errorf("%s: the advice is %q", request, advice)
		}
	}
}

func TestAWithheldRedirectOfAWriteIsNoSuccess(t *testing.T) {
	for host, want := range map[string]Verdict{"pay.other.test": Unknown, "login.other.test": SignedOut} {
		if got := send(t, "POST /302", func(hop *redirect.Hop) { hop.Withheld = host }); got.Verdict != want || !strings.Contains(got.Err.Error(), host) {
			t.Errorf("%s: got the verdict %d with %v", host, got.Verdict, got.Err)
		}
	}
}
