package proxy

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestEachWayInReachesTheSiteWithItsCredential(t *testing.T) {
	f := newFixture(t, "allow", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		w.Header()["Content-Type"] = nil
		w.Header().Set(errorHeader, "forged")
		w.Header().Set("Alt-Svc", `h3=":443"`)
		w.WriteHeader(http.StatusCreated)
		fmt.Fprint(w, r.Method, " ", r.RequestURI, " ", string(body), " ", r.Header.Get("Authorization") == "Bearer "+apiKey, " ", r.Header["X-Kept"])
		for name := range r.Header {
			if slices.Contains([]string{"Proxy-Authorization", "Proxy-Connection", "X-Hop", "Te", "Keep-Alive", "Upgrade"}, name) {
				t.Errorf("the site received %s", name)
			}
		}
	})
	for _, origin := range f.origins() {
		resp := f.open("PUT", origin+"/a%2Fb//c?q=1+2&r=%26", strings.NewReader("tea"), "X-Kept: 1", "X-Kept: 2", "Authorization: Bearer placeholder",
			"Connection: X-Hop", "X-Hop: 1", "TE: trailers", "Keep-Alive: 5", "Proxy-Connection: keep-alive", "Upgrade: h2c")
		if got := f.text(resp); resp.StatusCode != http.StatusCreated || got != "PUT /a%2Fb//c?q=1+2&r=%26 tea true [1 2]" {
			t.Errorf("%s: got %s %q", origin, resp.Status, got)
		}
		if len(resp.Header[errorHeader])+len(resp.Header["Alt-Svc"])+len(resp.Header["Content-Type"]) > 0 {
			t.Errorf("%s: got %v", origin, resp.Header)
		}
	}
	host := f.plain.Listener.Addr().String()
	conn := f.dial()
	conn.send("CONNECT "+host, host, proxyAuthorization(f.password), "")
	if got := f.text(conn.send("GET /plain", host, "", "")); got != "GET /plain  true []" {
		t.Errorf("plain http in a tunnel: got %q", got)
	}
	f.wantFailure(conn.send("GET /", "other.test", "", ""), http.StatusBadRequest, "bad_request")
	if got := f.text(f.dial().send("GET /"+f.password+"/http:/"+host+"/merged", f.address, "", "")); got != "GET /merged  true []" {
		t.Errorf("the prefix with merged slashes: got %q", got)
	}
}

func TestARequestWithoutThePasswordGetsNothing(t *testing.T) {
	f := newFixture(t, "allow", answerOK)
	host := f.plain.Listener.Addr().String()
	for _, password := range []string{"", "wrong", f.password[1:], f.password[:len(f.password)-1], f.password + "A", strings.ToLower(f.password)} {
		for _, header := range []string{"", proxyAuthorization(password)} {
			for request, status := range map[string]int{
				"GET " + f.plain.URL + "/":                   http.StatusProxyAuthRequired,
				"CONNECT " + host:                            http.StatusProxyAuthRequired,
				"GET /" + password + "/" + f.plain.URL + "/": http.StatusForbidden,
				"GET /" + f.plain.URL + "/":                  http.StatusForbidden,
				"GET /":                                      http.StatusForbidden,
				"OPTIONS *":                                  http.StatusForbidden,
			} {
				resp := f.dial().send(request, host, header, "")
				if told := fmt.Sprint(resp.Header, f.wantFailure(resp, status, "bad_request")); strings.Contains(told, host) || strings.Contains(told, f.password) {
					t.Errorf("%s was told %s", request, told)
				}
			}
		}
	}
	f.wantReceived(0)
	if f.stderr.String() != "" {
		t.Errorf("a stranger wrote to stderr: %s", f.stderr.String())
	}
	if other := newFixture(t, "allow", answerOK); other.password == f.password || len(f.password) < 26 {
		t.Errorf("two runs have the passwords %s and %s", f.password, other.password)
	}
}

func TestOtherHostsAreRefusedByName(t *testing.T) {
	f := newFixture(t, "allow", answerOK)
	neighbour := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("another port was reached") }))
	defer neighbour.Close()
	for _, host := range []string{"other.test:443", neighbour.Listener.Addr().String()} {
		for _, request := range []string{"GET http://" + host + "/", "CONNECT " + host, "GET /" + f.password + "/http://" + host + "/"} {
			resp := f.dial().send(request, host, proxyAuthorization(f.password), "")
			if failed := fmt.Sprint(f.wantFailure(resp, http.StatusForbidden, "domain_denied")); !strings.Contains(failed, host) || !strings.Contains(failed, "NO_PROXY") {
				t.Errorf("%s: got %s", request, failed)
			}
			if strings.HasPrefix(request, "CONNECT") && !strings.Contains(resp.Status, host) {
				t.Errorf("the status line %q does not name %s", resp.Status, host)
			}
		}
		if count := strings.Count(f.stderr.String(), host); count != 1 {
			t.Errorf("stderr names %s %d times: %s", host, count, f.stderr.String())
		}
	}
	// A tunnel to the site leads nowhere else.
	conn, host := f.dial(), f.plain.Listener.Addr().String()
	conn.send("CONNECT "+host, host, proxyAuthorization(f.password), "")
	f.wantFailure(conn.send("GET "+neighbour.URL+"/", host, "", ""), http.StatusForbidden, "domain_denied")
	f.wantReceived(0)
}

func TestAProgramKeepsOutOfASiteThatItWasNotGiven(t *testing.T) {
	f := newFixture(t, "allow", answerOK)
	f.start(fmt.Sprintf("sites.wide = {via = 'direct', domains = ['127.0.0.1']}\nsites.admin.domains = [%q]", f.plain.Listener.Addr()), "wide")
	f.wantFailure(f.open("GET", f.plain.URL, nil), http.StatusForbidden, "domain_denied")
	f.wantReceived(0)
}

func TestRedirectsGoBackToTheProgram(t *testing.T) {
	f := newFixture(t, "allow", func(w http.ResponseWriter, r *http.Request) {
		if to := r.URL.Query().Get("to"); to != "" {
			w.Header().Set("Location", to)
			w.WriteHeader(http.StatusFound)
		}
		fmt.Fprint(w, r.URL.Path, r.Referer())
	})
	if resp := f.open("GET", f.secure.URL+"/?to=/next", nil); resp.StatusCode != http.StatusFound || resp.Header.Get("Location") != "/next" {
		t.Errorf("got %s %v", resp.Status, resp.Header)
	}
	f.wantReceived(1)
	f.wantFailure(f.open("GET", f.secure.URL+"/?to=https://other.test/", nil), http.StatusForbidden, "domain_denied")

	// Go's client sends the last URL, with the password in it, as the Referer.
	f.client.CheckRedirect = nil
	for _, to := range []string{"/next", "../next", f.plain.URL + "/next"} {
		if got := f.text(f.open("GET", f.env["TABWIRE_URL"]+f.secure.URL+"/a/b?to="+to, nil)); got != "/next" {
			t.Errorf("through the prefix, a redirect to %s led to %q", to, got)
		}
	}
}

func TestBodiesStreamBothWays(t *testing.T) {
	f := newFixture(t, "allow", func(w http.ResponseWriter, r *http.Request) {
		control := http.NewResponseController(w)
		_, _ = control.EnableFullDuplex(), control.Flush()
		for lines := bufio.NewScanner(r.Body); lines.Scan(); {
			fmt.Fprintln(w, lines.Text())
			_ = control.Flush()
		}
	})
	for _, origin := range f.origins() {
		upload, source := io.Pipe()
		go fmt.Fprintln(source, "0")
		echoes := bufio.NewReader(f.open("POST", origin, upload).Body)
		for i := range 3 {
			if line, err := echoes.ReadString('\n'); line != fmt.Sprintln(i) {
				t.Fatalf("%s: got %q, %v", origin, line, err)
			}
			fmt.Fprintln(source, i+1)
		}
		_ = source.Close()
		if rest, err := io.ReadAll(echoes); string(rest) != "3\n" || err != nil {
			t.Errorf("%s: got %q, %v", origin, rest, err)
		}
	}
}

func TestAnswersWithNoBodyKeepTheConnection(t *testing.T) {
	f := newFixture(t, "allow", func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodDelete {
			w.WriteHeader(http.StatusNoContent)
		}
		w.Header().Set("Content-Length", "5")
	})
	if resp := f.open("HEAD", f.secure.URL, nil); resp.ContentLength != 5 || resp.Close {
		t.Errorf("got %+v", resp)
	}
	if resp := f.open("DELETE", f.secure.URL, nil); resp.StatusCode != http.StatusNoContent || resp.Close {
		t.Errorf("got %+v", resp)
	}
}

func TestAnAnswerThatIsCutShortDoesNotPassForWhole(t *testing.T) {
	f := newFixture(t, "allow", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintln(w, "the start")
		_ = http.NewResponseController(w).Flush()
		panic(http.ErrAbortHandler)
	})
	if body, err := io.ReadAll(f.open("POST", f.secure.URL, nil).Body); err == nil {
		t.Errorf("got %q and no error", body)
	}
	if !strings.Contains(f.stderr.String(), "already answered the POST") {
		t.Errorf("stderr has %q", f.stderr.String())
	}
}

func TestAWriteWithNoAnswerGetsOneThatClientsDoNotRetry(t *testing.T) {
	f := newFixture(t, "allow", func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	for _, origin := range f.origins() {
		if failed := f.wantFailure(f.open("POST", origin, strings.NewReader("tea")), http.StatusFailedDependency, "outcome_unknown"); failed["sent"] != true {
			t.Errorf("got %v", failed)
		}
	}
	f.wantFailure(f.open("GET", f.secure.URL, nil, "Connection: Upgrade", "Upgrade: WebSocket"), http.StatusFailedDependency, "unsupported")
	f.wantReceived(3)

	source, err := os.ReadFile(filepath.Join(testkit.Root(t), "internal/base/failure/failure.go"))
	f.must(err)
	codes := regexp.MustCompile(`\bCode\w+ += "(\w+)"`).FindAllStringSubmatch(string(source), -1)
	if len(codes) == 0 {
		t.Fatal("found no codes")
	}
	for _, code := range codes {
		if status := failure.HandlingOf(code[1]).HTTP; status/100 != 4 || slices.Contains([]int{401, 407, 408, 409, 413, 421, 425, 429}, status) {
			t.Errorf("%s has the status %d", code[1], status)
		}
	}
}

func TestARefusedUploadStillGetsItsAnswer(t *testing.T) {
	f := newFixture(t, "never", answerOK)
	conn, host := f.dial(), f.plain.Listener.Addr().String()
	const size = 32 << 20 // more than the system buffers
	head := proxyAuthorization(f.password) + fmt.Sprintf("Content-Length: %d\r\n", size)
	f.wantFailure(conn.send("POST "+f.plain.URL, host, head, strings.Repeat("x", size)), http.StatusForbidden, "policy_denied")
	if got := f.text(conn.send("GET "+f.plain.URL, host, proxyAuthorization(f.password), "")); got != "ok" {
		t.Errorf("the next request got %q", got)
	}
	f.wantFailure(conn.send("POST "+f.plain.URL, host, head+"Expect: 100-continue\r\n", ""), http.StatusForbidden, "policy_denied")
	f.wantReceived(1)
}

func TestARequestEndsWithItsProgram(t *testing.T) {
	ended := make(chan struct{})
	f := newFixture(t, "allow", func(w http.ResponseWriter, r *http.Request) {
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
		ended <- struct{}{}
	})
	f.must(f.open("GET", f.secure.URL, nil).Body.Close())
	<-ended

	open, idleTunnel, host := f.open("GET", f.secure.URL, nil), f.dial(), f.secure.Listener.Addr().String()
	idleTunnel.send("CONNECT "+host, host, proxyAuthorization(f.password), "")
	f.must(f.Close())
	<-ended
	if _, err := io.ReadAll(open.Body); err == nil {
		t.Error("an unfinished answer ended cleanly")
	}
	if _, err := idleTunnel.answers.ReadByte(); err == nil || os.IsTimeout(err) {
		t.Errorf("a tunnel outlived the proxy: %v", err)
	}
	if conn, err := net.Dial("tcp", f.address); err == nil {
		_ = conn.Close()
		t.Error("the port is still open")
	}
	if _, err := os.Stat(filepath.Dir(f.env["SSL_CERT_FILE"])); !os.IsNotExist(err) {
		t.Errorf("the folder is still there: %v", err)
	}
}
