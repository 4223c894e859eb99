package submit

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/dev/fakeroute"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

const orderPage = `<form method=post action=/orders><input type=hidden name=token value=LOAD><input name=item></form>`

// A site shows its page at /new, with a new token each time.
type site struct {
	page       string
	pageStatus int
	refusal    error // of the form's request

	loads    int
	requests []*http.Request
	sent     []string // the bodies of the forms
}

func (s *site) RoundTrip(req *http.Request) (*http.Response, error) {
	s.requests = append(s.requests, req)
	w := httptest.NewRecorder()
	w.Header().Set("Content-Type", "text/html")
	if req.URL.Path == "/new" {
		s.loads++
		w.WriteHeader(max(s.pageStatus, http.StatusOK))
		fmt.Fprint(w, strings.ReplaceAll(s.page, "LOAD", fmt.Sprint(s.loads)))
	} else {
		body, _ := io.ReadAll(req.Body)
		if s.sent = append(s.sent, string(body)); s.refusal != nil {
			return nil, s.refusal
		}
		fmt.Fprint(w, "<p>Ordered")
	}
	resp := w.Result()
	resp.Request = req
	return resp, nil
}

func (s *site) job(item string) Job {
	return Job{
		Caller: answer.Caller{Route: fakeroute.Over(s)}, Page: &url.URL{Scheme: "https", Host: "shop.test", Path: "/new"},
		Changes: form.Changes{Values: map[string][]string{"item": {item}}},
	}
}

func TestThePageIsOnlyReadAndTheFormKeepsTheCallersClaim(t *testing.T) {
	s := &site{page: orderPage}
	job := s.job("tea")
	job.Header = http.Header{"X-Mine": {"1"}, "Content-Type": {"application/json"}}
	result := Send(intent.With(t.Context(), intent.Intent{Class: "write"}), job, new(Waiting))
	if result.Verdict != answer.Done || result.Text() != "<p>Ordered" || fmt.Sprint(s.sent) != "[token=1&item=tea]" {
		t.Fatalf("sent %q, and got %+v", s.sent, result)
	}
	for i, want := range []string{`GET "" true 1 ""`, `POST "write" false 1 "application/x-www-form-urlencoded"`} {
		req, claim := s.requests[i], intent.Of(s.requests[i].Context())
		got := fmt.Sprintf("%s %q %t %s %q", req.Method, claim.Class, claim.ReadOnly, req.Header.Get("X-Mine"), req.Header.Get("Content-Type"))
		if got != want || req.Header.Get("Accept") != acceptPages {
			t.Errorf("got %s, which accepts %s; want %s", got, req.Header.Get("Accept"), want)
		}
	}
}

const signInPage = `<form method=post action=/session><input name=u><input name=p type=password><button>Sign in</button></form>`

func TestNoFormIsSentFromTheWrongPage(t *testing.T) {
	for _, c := range []struct {
		site    site
		verdict answer.Verdict
		code    string
	}{
		{site{page: orderPage, pageStatus: http.StatusNotFound}, answer.Refused, failure.CodeSiteError},
		{site{page: signInPage}, answer.SignedOut, failure.CodeSiteError},
		{site{page: "<p>No form"}, answer.Refused, failure.CodeBadRequest},
		{site{page: "<form method=post action=/orders><input name=other>"}, answer.Refused, failure.CodeBadRequest},
		{site{page: "<form method=post action=http://[><input name=item>"}, answer.Refused, failure.CodeSiteError},
	} {
		result := Send(t.Context(), c.site.job("tea"), new(Waiting))
		if result.Err == nil || len(c.site.sent) > 0 {
			t.Errorf("%s: sent %q", c.site.page, c.site.sent)
		} else if e := failure.From(result.Err); result.Verdict != c.verdict || e.Code != c.code || !strings.Contains(e.Remedy, "not sent") {
			t.Errorf("%s: got the verdict %d, %v. %s", c.site.page, result.Verdict, e, e.Remedy)
		}
	}
}

func TestAMistakeInTheChoiceLoadsNothing(t *testing.T) {
	s := &site{page: orderPage}
	job := s.job("tea")
	job.Form = "td["
	if result := Send(t.Context(), job, new(Waiting)); result.Err == nil || s.loads > 0 {
		t.Errorf("got %v after %d loads", result.Err, s.loads)
	}
}

func TestASignInFormIsSentOnlyByAJobThatIsMeantForIt(t *testing.T) {
	for want, changes := range map[string]form.Changes{"[]": {}, "[u=ann&p=]": {Values: map[string][]string{"u": {"ann"}}}} {
		s := &site{page: signInPage}
		job := s.job("")
		job.Form, job.Changes = "1", changes
		if Send(t.Context(), job, new(Waiting)); fmt.Sprint(s.sent) != want {
			t.Errorf("%+v sent %q", changes, s.sent)
		}
	}
}

var stillOnItsCard = failure.New(failure.CodeApprovalRequired, "the card is open", "Answer it.")

func TestAFormIsKeptOnlyWhileItMayStillBeApproved(t *testing.T) {
	for refusal, repeated := range map[*failure.Error]string{
		stillOnItsCard:                          "token=1&item=tea",
		{Code: failure.CodeCanceled}:            "token=1&item=tea",
		{Code: failure.CodeTimeout, Sent: true}: "token=2&item=tea",
		{Code: failure.CodeApprovalDenied}:      "token=2&item=tea",
	} {
		for _, waiting := range []*Waiting{{}, {Dir: t.TempDir()}} {
			s := &site{page: orderPage, refusal: refusal}
			Send(t.Context(), s.job("tea"), waiting)
			s.refusal = nil
			Send(t.Context(), s.job("tea"), waiting)
			Send(t.Context(), s.job("tea"), waiting)
			if len(s.sent) != 3 || s.sent[1] != repeated || s.sent[2] == repeated {
				t.Errorf("after %v, with the folder %q, it sent %q", refusal, waiting.Dir, s.sent)
			}
		}
	}
}

func TestAWaitingFormIsStoredWithoutItsValuesAndNotForLong(t *testing.T) {
	s, waiting := &site{page: orderPage, refusal: stillOnItsCard}, &Waiting{Dir: t.TempDir()}
	Send(t.Context(), s.job("s3cret"), waiting)
	path := waiting.path(keyOf(s.job("s3cret")))
	if content, err := os.ReadFile(path); err != nil || strings.Contains(string(content), "s3cret") {
		t.Fatalf("the waiting form is %s, %v", content, err)
	}
	if err := os.Chtimes(path, time.Time{}, time.Now().Add(-maxWait-time.Minute)); err != nil {
		t.Fatal(err)
	}
	s.refusal = nil
	Send(t.Context(), s.job("cups"), waiting)
	if left, _ := filepath.Glob(filepath.Join(waiting.Dir, "*")); len(left) > 0 || s.loads != 2 {
		t.Errorf("%q are left after %d loads", left, s.loads)
	}
}

func TestMemoryKeepsALimitedNumberOfForms(t *testing.T) {
	var waiting Waiting
	for i := range maxWaiting + 10 {
		waiting.put(fmt.Sprint(i), new(form.Form))
	}
	if len(waiting.forms) != maxWaiting {
		t.Errorf("%d forms are kept", len(waiting.forms))
	}
}
