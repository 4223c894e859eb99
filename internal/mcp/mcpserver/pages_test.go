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
	f.call("http_fetch", `{"url": "ORIGIN/api", "jq": ".id"}`).Want("sign-in form", "jq was not applied")
	f.call("download", `{"url": "ORIGIN/bill.pdf"}`).WantError(bridge.CodeSiteError, "sign-in")
	if files, _ := os.ReadDir(f.downloads); len(files) > 0 {
		t.Errorf("it saved %v", files)
	}
	f.call("submit_form", `{"url": "ORIGIN/orders/new", "form": 1}`).WantError(bridge.CodeSiteError, "sign-in", "not sent")
	f.wantRequests(3)
	f.call("submit_form", `{"url": "ORIGIN/login", "fields": {"u": "ann", "p": "x"}}`).Want()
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
<input name=title><input name=id value=7 readonly><input name=old disabled><input type=date name=due><input type=file name=scan>
<input type=hidden name=public value=0><input type=checkbox name=public value=1 checked>
<label><input type=checkbox name=tag value=1>Red</label><label><input type=checkbox name=tag value=2>Blue</label>
<select name=kind><option value=1>Bug<option value=2>Task<option value=3 disabled>Old</select>
<button name=do value=save>Save</button><button name=do value=close>Save and close</button><button disabled>Publish</button></form>
<form method=post action=http://other.test/></form><form action="javascript:go()"></form>`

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
		`"form": 1, "fields": {"q": "a&b"}`: "q=a%26bGET [] ",
		`"form": "2"`:                       "token=s3cret&title=&id=7&due=&scan=&public=0&public=1&kind=1&do=save",
		`"form": "#new", "fields": {"title": 7, "public": false, "tag": ["blue", 1], "kind": "Task"}, "button": "Save and close"`: "title=7&id=7&due=&scan=&public=0&tag=1&tag=2&kind=2&do=close",
		`"form": "[name=title]", "fields": {"token": "mine", "public": true}, "button": "do=close"`:                               "token=mine&title=&id=7&due=&scan=&public=0&public=1&kind=1&do=close",
	} {
		if got := f.call("submit_form", `{"url": "ORIGIN/new", `+args+`}`).Want().Texts[1]; !strings.HasSuffix(got, want) {
			t.Errorf("%s: the site got %q, want %q", args, got, want)
		}
	}
}

func TestAMistakeInAFormSendsNothing(t *testing.T) {
	f := formFixture(t)
	mistakes := map[string][2]string{
		`"form": 9`:                                 {bridge.CodeBadRequest, `2 (POST "` + f.origin + `/issues" with the button "Save")`},
		`"form": "form"`:                            {bridge.CodeBadRequest, "matches 4"},
		`"fields": {}`:                              {bridge.CodeBadRequest, "several forms"},
		`"form": 2, "fields": {"name": "a"}`:        {bridge.CodeBadRequest, `"title", "id", "due", "scan", "public", "tag", "kind", "token" (hidden)`},
		`"form": 2, "fields": {"kind": "Old"}`:      {bridge.CodeBadRequest, `"1" (Bug), "2" (Task).`},
		`"form": 2, "fields": {"kind": [1, 2]}`:     {bridge.CodeBadRequest, "2 values"},
		`"form": 2, "fields": {"tag": true}`:        {bridge.CodeBadRequest, `"1" (Red), "2" (Blue)`},
		`"form": 2, "fields": {"id": 8}`:            {bridge.CodeBadRequest, "read-only"},
		`"form": 2, "fields": {"old": 8}`:           {bridge.CodeBadRequest, "disabled"},
		`"form": 2, "fields": {"due": "1 May"}`:     {bridge.CodeBadRequest, "2030-12-31"},
		`"form": 2, "fields": {"scan": "/etc/key"}`: {bridge.CodeBadRequest, "file"},
		`"form": 2, "button": "do"`:                 {bridge.CodeBadRequest, `"do=save" (Save), "do=close" (Save and close)`},
		`"form": 2, "button": "Publish"`:            {bridge.CodeBadRequest, "disabled"},
		`"form": 3`:                                 {bridge.CodeDomainDenied, "other.test"},
		`"form": 4`:                                 {bridge.CodeUnsupported, "script"},
	}
	for args, want := range mistakes {
		if got := f.call("submit_form", `{"url": "ORIGIN/new", `+args+`}`).WantError(want[0], want[1]); strings.Contains(got.String(), "s3cret") {
			t.Errorf("%s: %s shows a hidden value", args, got)
		}
	}
	f.call("submit_form", `{"url": "ORIGIN/new?_method=DELETE", "form": 2}`).WantError(bridge.CodePolicyDenied)
	f.wantRequests(int32(len(mistakes)))
}
