package direct

import (
	"context"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
)

func TestWritesAreRefusedByDefault(t *testing.T) {
	f := newFixture(t, domains+bearer, nil)
	for _, c := range [][]string{
		{"POST", "", ""}, {"put", "", ""}, {"DELETE", "", ""}, {"PURGE", "", ""}, {"GET", "", "_method=DELETE"},
		{"GET", "?_method=delete", ""}, {"GET", "?a=1;%5Fmethod=PUT", ""}, {"GET", "?.method=PUT", ""},
		{"GET", "", "", "x-http-method-override: DELETE"}, {"POST", "", "", "X-HTTP-Method: GET"},
	} {
		f.send(c[0], api+c[1], c[2], c[3:]...).wantFailure(bridge.CodePolicyDenied, false)
	}
	req, _ := http.NewRequestWithContext(bridge.WithIntent(t.Context(), bridge.Intent{Class: bridge.ClassWrite}), http.MethodGet, api, nil)
	f.do(req).wantFailure(bridge.CodePolicyDenied, false)
	if f.wantReceived(0); !f.masked.Empty() {
		t.Error("the secret was read")
	}
	for _, method := range []string{"GET", "HEAD", "OPTIONS"} {
		f.send(method, api, "").want(200)
	}
}

func TestAskShowsTheRequestBeforeCredentials(t *testing.T) {
	var shown []string
	var verdict error
	f := newFixture(t, domains+"writes = 'ask'\n"+bearer, func(w http.ResponseWriter, r *http.Request) { _, _ = io.Copy(w, r.Body) }, func(o *Options) {
		o.Authorize = func(req *http.Request) (string, error) {
			body, _ := io.ReadAll(req.Body)
			shown = append(shown, req.URL.Path+" "+string(body)+req.Header.Get("Authorization"))
			return "go on", verdict
		}
	})
	f.get(api).want(200)
	if got := f.send("POST", api+"/a/../b", "tea").want(200); got.text != "tea" || got.Header.Get(bridge.HeaderNote) != "go%20on" {
		t.Errorf("got %q, %v", got.text, got.Header)
	}
	verdict = &bridge.Error{Code: bridge.CodeApprovalDenied, Remedy: "Ask why."}
	f.send("POST", api+"/c", "cake").wantFailure(bridge.CodeApprovalDenied, false)
	req, _ := http.NewRequest(http.MethodPost, api, strings.NewReader("x"))
	req.ContentLength = maxHeldBody + 1
	f.do(req).wantFailure(bridge.CodeTooLarge, false)
	if f.wantReceived(2); strings.Join(shown, ", ") != "/b tea, /c cake" {
		t.Errorf("shown %q", shown)
	}
}

func TestAWriteWithNoAnswerIsNeverRepeated(t *testing.T) {
	// net/http would repeat each of these on a connection that it had used before.
	for _, c := range [][3]string{{"POST", "tea", "Idempotency-Key: 1"}, {"DELETE", "", "Idempotency-Key: 1"}, {"GET", "", "X-HTTP-Method: DELETE"}} {
		f := newFixture(t, domains+writes, func(_ http.ResponseWriter, r *http.Request) {
			if _, _ = io.Copy(io.Discard, r.Body); r.URL.Path == "/drop" {
				panic(http.ErrAbortHandler)
			}
		})
		f.get("http://api.example.com/").want(200)
		f.send("POST", "http://api.example.com/", "").want(200)
		f.send(c[0], "http://api.example.com/drop", c[1], c[2]).wantFailure(bridge.CodeOutcomeUnknown, true)
		f.wantReceived(3)
	}
}

func TestFailuresSayWhetherTheRequestWasSent(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	silent := func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/cancel":
			cancel()
		case "/done":
			http.Redirect(w, r, "/", http.StatusSeeOther)
			return
		}
		<-r.Context().Done()
	}
	f := newFixture(t, domains+writes, silent)
	req, _ := http.NewRequestWithContext(ctx, http.MethodPost, api+"/cancel", nil)
	if failure := f.do(req).wantFailure(bridge.CodeOutcomeUnknown, true).failure; !errors.Is(failure, context.Canceled) {
		t.Errorf("the cause is %v", failure.Err)
	}

	f = newFixture(t, domains+writes, silent, func(o *Options) { o.HeaderTimeout = time.Millisecond })
	f.get(api).wantFailure(bridge.CodeTimeout, true)
	f.send("POST", api, "").wantFailure(bridge.CodeOutcomeUnknown, true)
	f.sender.writes.ResponseHeaderTimeout = 0
	if failure := f.send("POST", api+"/done", "").wantFailure(bridge.CodeNetwork, true).failure; !strings.Contains(failure.Remedy, "do not repeat") {
		t.Errorf("the remedy is %q", failure.Remedy)
	}

	f = newFixture(t, domains+writes, nil, func(o *Options) {
		o.network.dial = func(context.Context, string, string) (net.Conn, error) { return nil, errors.New("refused") }
	})
	f.send("POST", api, "tea").wantFailure(bridge.CodeNetwork, false)
}

func TestAnUntrustedCertificateGetsNothing(t *testing.T) {
	f := newFixture(t, domains+writes+bearer, nil)
	f.sender.writes.TLSClientConfig.RootCAs = x509.NewCertPool()
	f.send("POST", api, "tea").wantFailure(bridge.CodeNetwork, false)
	f.wantReceived(0)
}
