package proxy

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tabwire/tabwire/internal/demo/drive"
)

func TestThePrefixIsRemovedFromHeadersAndTheQuery(t *testing.T) {
	f := newFixture(t, "allow", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(w, r.Method, r.Header.Get("Destination"), r.Header.Get("If"), r.URL.Query()["next"])
	})
	prefix, to := f.env["TABWIRE_URL"], f.secure.URL+"/new%20name"
	for _, origin := range f.origins() {
		for _, written := range []string{prefix + to, "/" + f.password + "/" + to, prefix + strings.Replace(to, "//", "/", 1)} {
			resp := f.open("MOVE", origin+"/old?next="+url.QueryEscape(prefix+to)+"&next="+prefix+f.plain.URL, nil,
				"Destination: "+written, fmt.Sprintf("If: <%s> (<a>) <%[1]s> (<b>)", written))
			if got, want := f.text(resp), fmt.Sprintf("MOVE %s <%[1]s> (<a>) <%[1]s> (<b>) [%[1]s %s]\n", to, f.plain.URL); got != want {
				t.Errorf("with %s the site got %q, want %q", written, got, want)
			}
		}
	}
}

func TestThePasswordReachesNoSite(t *testing.T) {
	var received drive.Output
	f := newFixture(t, "allow", func(_ http.ResponseWriter, r *http.Request) {
		head, _ := httputil.DumpRequest(r, false)
		_, _ = received.Write(head)
		_, _ = io.Copy(&received, r.Body)
	})
	asAuthorization := strings.TrimSpace(strings.TrimPrefix(proxyAuthorization(f.password), "Proxy-"))
	for _, origin := range f.origins() {
		for _, header := range []string{"X-Proxy: " + f.env["HTTPS_PROXY"], "X-" + f.password + ": 1", "X-A: " + strings.ToLower(f.password), asAuthorization} {
			f.wantFailure(f.open("GET", origin, nil, header), http.StatusBadRequest, "bad_request")
		}
		f.wantFailure(f.open("GET", origin+"/?a="+url.QueryEscape(url.QueryEscape(f.prefix())), nil), http.StatusBadRequest, "bad_request")
	}
	f.wantReceived(0)
	for _, origin := range f.origins() {
		for _, start := range []string{"", strings.Repeat("x", 2<<20)} {
			body := strings.NewReader(start + "<href>" + f.prefix() + f.plain.URL + "</href>")
			f.wantFailure(f.open("REPORT", origin, body), http.StatusBadRequest, "bad_request")
		}
	}
	f.plain.Close() // These wait for the handlers.
	f.secure.Close()
	if strings.Contains(received.String()+f.stderr.String(), f.password) {
		t.Error("the password reached the site or stderr")
	}
}

func TestAGuardedBodyIsWholeOrEndsBeforeThePassword(t *testing.T) {
	const password = "ABABC"
	for _, pieces := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader, iotest.DataErrReader} {
		guard := func(text string) io.Reader {
			return &guardedBody{ReadCloser: io.NopCloser(pieces(strings.NewReader(text))), password: []byte(password)}
		}
		for _, text := range []string{"", "A", "ABAB", "xABABxABCABABAB", strings.Repeat("ABAB ", 500)} {
			if err := iotest.TestReader(guard(text), []byte(text)); err != nil {
				t.Errorf("%.20q: %v", text, err)
			}
			if got, err := io.ReadAll(guard(text + password + "x")); err == nil || !strings.HasPrefix(text, string(got)) {
				t.Errorf("%.20q and the password gave %q, %v", text, got, err)
			}
		}
	}
}
