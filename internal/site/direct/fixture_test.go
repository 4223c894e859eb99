package direct

import (
	"context"
	"crypto/tls"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/zalando/go-keyring"
	"go.uber.org/goleak"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/vault"
)

func TestMain(m *testing.M) {
	keyring.MockInit() // never the user's own
	goleak.VerifyTestMain(m)
}

const (
	secret = "hunter2/hunter2"
	api    = "https://api.example.com"

	domains = "domains = ['example.com']\n"
	writes  = "writes = 'allow'\n"
	bearer  = "[[sites.s.credentials]]\nhost = 'api.example.com'\ntype = 'bearer'\nsecret = 'env:DIRECT_TEST_KEY'\n"
)

// fixture is a route on a made-up network. Every name has a public address,
// and every connection ends at the test's own server: the plain one for port 80 or 8080.
type fixture struct {
	*Route
	t    *testing.T
	dirs home.Dirs

	mu       sync.Mutex
	received []*http.Request
}

func load(t *testing.T, dirs home.Dirs, text string) *config.Config {
	t.Helper()
	if err := home.WriteFile(filepath.Join(dirs.Config, "config.toml"), []byte(text)); err != nil {
		t.Fatal(err)
	}
	cfg, err := config.Load(dirs)
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func newFixture(t *testing.T, table string, handler http.HandlerFunc, adjust ...func(*Options)) *fixture {
	t.Helper()
	t.Setenv("DIRECT_TEST_KEY", secret+"\n")
	t.Setenv(vault.PassphraseVariable, "")
	f := &fixture{t: t, dirs: home.Locate(t.TempDir())}
	recording := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f.mu.Lock()
		f.received = append(f.received, r.Clone(r.Context()))
		f.mu.Unlock()
		if handler != nil {
			handler(w, r)
		}
	})
	plain, secure := httptest.NewServer(recording), httptest.NewUnstartedServer(recording)
	secure.EnableHTTP2, secure.Config.ErrorLog = true, log.New(io.Discard, "", 0)
	secure.TLS = &tls.Config{NextProtos: []string{"h2", "http/1.1"}}
	secure.StartTLS()
	t.Cleanup(plain.Close)
	t.Cleanup(secure.Close)
	options := Options{Dirs: f.dirs, Vault: vault.New(f.dirs), network: network{
		lookup: resolving("192.0.2.1"),
		proxy:  func(*http.Request) (*url.URL, error) { return nil, nil },
		dial: func(ctx context.Context, kind, address string) (net.Conn, error) {
			server := secure
			if strings.HasSuffix(address, "80") {
				server = plain
			}
			return new(net.Dialer).DialContext(ctx, kind, server.Listener.Addr().String())
		},
	}}
	for _, change := range adjust {
		change(&options)
	}
	f.Route = New("s", load(t, f.dirs, "[sites.s]\nvia = 'direct'\n"+table).Sites["s"], options)
	t.Cleanup(f.Close)
	roots := secure.Client().Transport.(*http.Transport).TLSClientConfig.RootCAs
	f.sender.reads.TLSClientConfig.RootCAs, f.sender.writes.TLSClientConfig.RootCAs = roots, roots
	return f
}

func resolving(addresses ...string) func(context.Context, string, string) ([]netip.Addr, error) {
	return func(context.Context, string, string) (found []netip.Addr, _ error) {
		for _, address := range addresses {
			found = append(found, netip.MustParseAddr(address))
		}
		return found, nil
	}
}

// result is a response read to its end, or the failure on the way.
type result struct {
	*http.Response
	t       *testing.T
	text    string
	failure *bridge.Error
}

func (f *fixture) get(address string, headers ...string) result {
	return f.send(http.MethodGet, address, "", headers...)
}

func (f *fixture) send(method, address, body string, headers ...string) result {
	f.t.Helper()
	req, err := http.NewRequestWithContext(f.t.Context(), method, address, strings.NewReader(body))
	if err != nil {
		f.t.Fatal(err)
	}
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		req.Header[name] = append(req.Header[name], value)
	}
	return f.do(req)
}

func (f *fixture) client() *http.Client { return redirect.Client(redirect.Sender(f.Send)) }

func (f *fixture) do(req *http.Request) result {
	f.t.Helper()
	resp, err := f.client().Do(req)
	got := result{Response: resp, t: f.t}
	if err == nil {
		defer resp.Body.Close()
		var text []byte
		text, err = io.ReadAll(resp.Body)
		got.text = string(text)
	}
	if err != nil && (!errors.As(err, &got.failure) || got.failure.Remedy == "" || strings.Contains(err.Error(), "hunter2")) {
		f.t.Fatalf("a failure with no code, no remedy or a secret: %v", err)
	}
	return got
}

func (r result) want(status int) result {
	r.t.Helper()
	if r.failure != nil || r.StatusCode != status {
		r.t.Fatalf("got %v, %v; want status %d", r.Response, r.failure, status)
	}
	return r
}

func (r result) wantFailure(code string, sent bool) result {
	r.t.Helper()
	if r.failure == nil || r.failure.Code != code || r.failure.Sent != sent {
		r.t.Fatalf("got %#v, want %s with Sent %v", r.failure, code, sent)
	}
	return r
}

// wantReceived returns the site's requests, of which there must be count.
func (f *fixture) wantReceived(count int) []*http.Request {
	f.t.Helper()
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(f.received) != count {
		f.t.Fatalf("the site received %d requests, want %d", len(f.received), count)
	}
	return f.received
}

func redirecting(w http.ResponseWriter, r *http.Request) {
	if to := r.URL.Query().Get("to"); to != "" {
		http.Redirect(w, r, to, http.StatusTemporaryRedirect)
	}
}
