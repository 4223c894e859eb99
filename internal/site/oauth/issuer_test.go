package oauth

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/zalando/go-keyring"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/site/redact"
	"github.com/tabwire/tabwire/internal/site/vault"
)

func init() { keyring.MockInit() } // never the user's own

type object = map[string]any

// issuer plays what a real server cannot be made to do. The tests in e2e use a real one.
type issuer struct {
	*httptest.Server
	metadata object
	// answer changes the nth token answer, and returns its status.
	answer func(n int, r *http.Request, token object) int

	mu     sync.Mutex
	grants []string
}

func newIssuer(t *testing.T, answer func(n int, r *http.Request, token object) int) *issuer {
	i := &issuer{answer: answer}
	mux := http.NewServeMux()
	mux.HandleFunc("/.well-known/oauth-authorization-server/tenant", func(w http.ResponseWriter, _ *http.Request) {
		_ = json.NewEncoder(w).Encode(i.metadata)
	})
	mux.HandleFunc("/token", func(w http.ResponseWriter, r *http.Request) {
		i.mu.Lock()
		i.grants = append(i.grants, strings.TrimSpace(r.FormValue("grant_type")+" "+r.FormValue("refresh_token")))
		n := len(i.grants)
		i.mu.Unlock()
		token := object{"access_token": fmt.Sprint("access-", n), "expires_in": 3600}
		status := i.answer(n, r, token)
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Location", "/token")
		w.WriteHeader(status)
		_ = json.NewEncoder(w).Encode(token)
	})
	i.Server = httptest.NewServer(mux)
	t.Cleanup(i.Close)
	i.metadata = object{"issuer": i.URL + "/tenant", "authorization_endpoint": i.URL + "/authorize", "token_endpoint": i.URL + "/token"}
	return i
}

func always(fields object) func(int, *http.Request, object) int {
	return func(_ int, _ *http.Request, token object) int {
		maps.Copy(token, fields)
		return http.StatusOK
	}
}

func (i *issuer) wantGrants(t *testing.T, want string) {
	t.Helper()
	i.mu.Lock()
	defer i.mu.Unlock()
	if got := strings.Join(i.grants, ", "); got != want {
		t.Errorf("the issuer saw %q, want %q", got, want)
	}
}

func (i *issuer) login(t *testing.T) Config {
	t.Setenv(vault.PassphraseVariable, "")
	return Config{
		Site: "wiki", Issuer: i.URL + "/tenant", ClientID: "app", Entry: "oauth/wiki/host",
		Vault: vault.New(home.Locate(t.TempDir())), Masked: new(redact.Secrets),
	}
}

// callBack answers a login's address as a browser would, and returns the status.
func callBack(t *testing.T, address string, changes url.Values) int {
	u, _ := url.Parse(address)
	answer := url.Values{"state": {u.Query().Get("state")}, "code": {"the-code"}}
	maps.Copy(answer, changes)
	resp, err := http.Get(u.Query().Get("redirect_uri") + "?" + answer.Encode())
	if err != nil {
		t.Error(err)
		return 0
	}
	defer resp.Body.Close()
	return resp.StatusCode
}

func logIn(t *testing.T, c Config, changes url.Values) error {
	var browser sync.WaitGroup
	defer browser.Wait()
	return c.Login(t.Context(), 0, func(address string) { browser.Go(func() { callBack(t, address, changes) }) })
}

func wantFailure(t *testing.T, err error, words string) {
	t.Helper()
	failure, ok := errors.AsType[*bridge.Error](err)
	if !ok || failure.Code != bridge.CodeCredentialFailed || failure.Sent || !strings.Contains(failure.Message+" "+failure.Remedy, words) {
		t.Errorf("got %#v, want credential_failed with %q", err, words)
	}
}

func wantToken(t *testing.T, s *Source, want string) {
	t.Helper()
	if got, _, err := s.Token(t.Context()); got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
