package proxy

import (
	"bufio"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/demo/drive"
	"github.com/tabwire/tabwire/internal/site/sites"
)

const apiKey = "key-of-the-test"

// TestMain makes the direct route trust httptest's certificate, and leaves no setting of this machine in force.
func TestMain(m *testing.M) {
	log.SetOutput(io.Discard)
	dir, err := os.MkdirTemp("", "tabwire-proxy-test-")
	server := httptest.NewTLSServer(nil)
	server.Close()
	roots := filepath.Join(dir, "roots.pem")
	if err != nil || os.WriteFile(roots, encodeCertificate(server.Certificate().Raw), 0o600) != nil {
		panic("cannot write the test's roots")
	}
	os.Clearenv()
	_, _ = os.Setenv("SSL_CERT_FILE", roots), os.Setenv("API_KEY", apiKey)
	status := m.Run()
	_ = os.RemoveAll(dir)
	os.Exit(status)
}

// A fixture is a proxy for one direct site, which is served over http and https.
type fixture struct {
	*Proxy
	t             *testing.T
	plain, secure *httptest.Server
	received      atomic.Int32
	stderr        drive.Output
	env           map[string]string
	client        *http.Client // obeys env, and follows no redirect
}

func newFixture(t *testing.T, writes string, handler http.HandlerFunc) *fixture {
	f := &fixture{t: t}
	counted := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f.received.Add(1)
		handler(w, r)
	})
	f.plain, f.secure = httptest.NewServer(counted), httptest.NewTLSServer(counted)
	t.Cleanup(f.plain.Close)
	t.Cleanup(f.secure.Close)
	f.start(fmt.Sprintf(`[sites.api]
via = "direct"
domains = [%q, %q]
writes = %q
credentials = [{host = %[1]q, type = "bearer", secret = "env:API_KEY"}, {host = %[2]q, type = "bearer", secret = "env:API_KEY"}]
`, f.plain.Listener.Addr(), f.secure.Listener.Addr(), writes), "api")
	return f
}

func (f *fixture) start(config string, names ...string) {
	dir := f.t.TempDir()
	f.must(os.WriteFile(filepath.Join(dir, "config.toml"), []byte(config), 0o600))
	set, err := sites.Open(home.Locate(dir))
	f.must(err)
	f.t.Cleanup(func() { _ = set.Close() })
	served, err := set.AllNamed(names)
	f.must(err)
	f.Proxy, err = Start(served, &f.stderr)
	f.must(err)
	f.t.Cleanup(func() { _ = f.Close() })
	env, err := f.Environment()
	f.must(err)
	f.env = map[string]string{}
	for _, entry := range env {
		name, value, _ := strings.Cut(entry, "=")
		f.env[name] = value
	}
	through, err := url.Parse(f.env["HTTPS_PROXY"])
	f.must(err)
	f.client = &http.Client{
		Timeout:       time.Minute,
		Transport:     &http.Transport{Proxy: http.ProxyURL(through), TLSClientConfig: &tls.Config{RootCAs: f.pool("SSL_CERT_FILE")}},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

func (f *fixture) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *fixture) pool(variable string) *x509.CertPool {
	certificates, err := os.ReadFile(f.env[variable])
	f.must(err)
	pool := x509.NewCertPool()
	pool.AppendCertsFromPEM(certificates)
	return pool
}

// origins has one for each way in: a whole URL, a tunnel, and the prefix.
func (f *fixture) origins() []string {
	return []string{f.plain.URL, f.secure.URL, f.env["TABWIRE_URL"] + f.secure.URL}
}

func (f *fixture) open(method, target string, body io.Reader, headers ...string) *http.Response {
	f.t.Helper()
	req, err := http.NewRequest(method, target, body)
	f.must(err)
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		req.Header.Add(name, value)
	}
	resp, err := f.client.Do(req)
	f.must(err)
	f.t.Cleanup(func() { _ = resp.Body.Close() })
	return resp
}

func (f *fixture) text(resp *http.Response) string {
	f.t.Helper()
	body, err := io.ReadAll(resp.Body)
	f.must(err)
	return string(body)
}

func (f *fixture) wantFailure(resp *http.Response, status int, code string) (failed map[string]any) {
	f.t.Helper()
	body := f.text(resp)
	if json.Unmarshal([]byte(body), &failed) != nil || resp.StatusCode != status || resp.Header.Get(errorHeader) != code || failed["code"] != code || failed["remedy"] == "" {
		f.t.Errorf("got %s %v %s, want %d and %s", resp.Status, resp.Header, body, status, code)
	}
	return failed
}

func (f *fixture) wantReceived(count int32) {
	f.t.Helper()
	if got := f.received.Load(); got != count {
		f.t.Errorf("the site received %d requests, want %d", got, count)
	}
}

// A rawClient writes its requests by hand.
type rawClient struct {
	f *fixture
	net.Conn
	answers *bufio.Reader
}

func (f *fixture) dial() rawClient {
	conn, err := net.Dial("tcp", f.address)
	f.must(err)
	f.must(conn.SetDeadline(time.Now().Add(time.Minute)))
	f.t.Cleanup(func() { _ = conn.Close() })
	return rawClient{f, conn, bufio.NewReader(conn)}
}

func (c rawClient) send(methodAndTarget, host, headers, body string) *http.Response {
	c.f.t.Helper()
	_, err := fmt.Fprintf(c, "%s HTTP/1.1\r\nHost: %s\r\n%s\r\n%s", methodAndTarget, host, headers, body)
	c.f.must(err)
	resp, err := http.ReadResponse(c.answers, nil)
	c.f.must(err)
	return resp
}

func proxyAuthorization(password string) string {
	return "Proxy-Authorization: Basic " + base64.StdEncoding.EncodeToString([]byte("tabwire:"+password)) + "\r\n"
}

func answerOK(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok") }
