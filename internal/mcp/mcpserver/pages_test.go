package mcpserver

import (
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
)

var moreArguments = regexp.MustCompile(`\{\\?"result_id[^}]*\}`)

func serving(contentType, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType)
		fmt.Fprint(w, body)
	}
}

func TestASelectorThatMatchesNothingKeepsTheResponse(t *testing.T) {
	f := newFixture(t, serving("text/html", "<p>Order 7 was placed"))
	result := f.call("http_request", `{"url": "ORIGIN", "method": "POST", "select": "#order"}`).Want("matched nothing")
	f.call("read_more", strings.ReplaceAll(moreArguments.FindString(result.Texts[0]), `\`, "")).Want("Order 7 was placed")
	f.wantRequests(1)
}

func TestCutJSONIsOutlined(t *testing.T) {
	f := newFixture(t, serving("text/html", `{"items": [`+strings.Repeat(`{"order_id": "*"},`, 999)+`{}]}`))
	f.call("http_fetch", `{"url": "ORIGIN"}`).Want(`{items: [1000 × {order_id: string}]}`, `{"items": [{"order_id": "*"}`)
	if got := f.call("http_fetch", `{"url": "ORIGIN", "jq": ".items[0]"}`).Want().String(); strings.Contains(got, "shape") {
		t.Errorf("a whole result has an outline: %s", got)
	}
}

func TestASignInFormThatComesWith200(t *testing.T) {
	f := newFixture(t, serving("text/html", `<form method=post><input name=u><input name=p type=password><button>Sign in</button></form>`))
	refused := f.call("http_fetch", `{"url": "ORIGIN/api", "jq": ".id"}`).WantError(bridge.CodeSiteError, "sign-in form")
	f.call("read_more", moreArguments.FindString(refused.String())).Want("Sign in")
	f.call("download", `{"url": "ORIGIN/bill.pdf"}`).WantError(bridge.CodeSiteError, "sign-in")
	if files, _ := os.ReadDir(f.downloads); len(files) > 0 {
		t.Errorf("it saved %v", files)
	}
	f.call("http_fetch", `{"url": "ORIGIN/login"}`).Want("Sign in")
	f.call("submit_form", `{"url": "ORIGIN/door", "fields": {"u": "ann", "p": "x"}}`).WantError(bridge.CodeSiteError, "answered the POST")
	f.wantRequests(5)
}

func TestAnEventStreamThatStaysOpen(t *testing.T) {
	t.Parallel()
	f := newFixture(t, func(w http.ResponseWriter, r *http.Request) {
		serving("text/event-stream", "data: {\"n\": 1}\n\ndata: {\"n\": 2}\n\ndata: {")(w, r)
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	})
	f.call("http_fetch", `{"url": "ORIGIN", "jq": ".n"}`).Want("unfinished", "\n1\n2")
}

const issueForms = `<form action=/search><input name=q></form>
<form id=new method=post action=/issues><input type=hidden name=token value=s3cret>
<input name=title><button name=do value=save>Save</button><button name=do value=close>Close</button></form>
<form method=post action=http://other.test/></form>`

func formFixture(t *testing.T) *fixture {
	return newFixture(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/new" {
			serving("text/html", issueForms)(w, r)
			return
		}
		fmt.Fprint(w, r.URL.RawQuery)
		echo(w, r)
	})
}

func TestSubmitForm(t *testing.T) {
	f := formFixture(t)
	for args, want := range map[string]string{
		`"form": 1, "fields": {"q": "a&b"}`:                         "q=a%26bGET [] ",
		`"form": "#new", "fields": {"title": 7}, "button": "Close"`: "token=s3cret&title=7&do=close",
	} {
		if got := f.call("submit_form", `{"url": "ORIGIN/new", `+args+`}`).Want().Texts[1]; !strings.HasSuffix(got, want) {
			t.Errorf("%s: the site got %q, want %q", args, got, want)
		}
	}
}

func TestAFormCannotLeaveItsSiteAndItsPageCannotWrite(t *testing.T) {
	f := formFixture(t)
	f.call("submit_form", `{"url": "ORIGIN/new", "form": 3}`).WantError(bridge.CodeDomainDenied, "other.test")
	f.call("submit_form", `{"url": "ORIGIN/new?_method=DELETE", "form": 2}`).WantError(bridge.CodePolicyDenied)
	f.wantRequests(1)
}
