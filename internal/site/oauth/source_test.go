package oauth

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/site/redact"
	"github.com/tabwire/tabwire/internal/site/vault"
)

func (i *issuer) machine(renewBefore *time.Duration) *Source {
	return NewSource(Config{
		TokenURL: i.URL + "/token", ClientID: "app", RenewBefore: renewBefore, Masked: new(redact.Secrets),
		Secret: func(context.Context) (string, error) { return "hunter2", nil },
	})
}

func TestManyCallersMakeOneTokenRequest(t *testing.T) {
	var started, done sync.WaitGroup
	started.Add(32)
	i := newIssuer(t, func(int, *http.Request, object) int { started.Wait(); return http.StatusOK })
	s := i.machine(nil)
	for range 32 {
		done.Go(func() { started.Done(); wantToken(t, s, "access-1") })
	}
	done.Wait()
	i.wantGrants(t, "client_credentials")
}

func TestWhenATokenIsRenewed(t *testing.T) {
	jwt := func(life time.Duration) string {
		return "e30." + base64.RawURLEncoding.EncodeToString(fmt.Appendf(nil, `{"exp":%d}`, time.Now().Add(life).Unix())) + ".sig"
	}
	const once, twice = "client_credentials", "client_credentials, client_credentials"
	for name, c := range map[string]struct {
		token       object
		renewBefore *time.Duration
		want        string
	}{
		"long-lived":                 {object{}, nil, once},
		"within renew_before":        {object{}, new(2 * time.Hour), twice},
		"shorter than the default":   {object{"expires_in": "29"}, nil, once},
		"no expiry":                  {object{"expires_in": nil}, new(time.Hour), once},
		"exp is far":                 {object{"expires_in": nil, "access_token": jwt(time.Hour)}, new(time.Minute), once},
		"exp is near":                {object{"expires_in": nil, "access_token": jwt(time.Second)}, new(time.Minute), twice},
		"expires_in counts over exp": {object{"access_token": jwt(-time.Hour)}, nil, once},
		"by refresh token":           {object{"refresh_token": "r"}, new(2 * time.Hour), "client_credentials, refresh_token r"},
	} {
		t.Run(name, func(t *testing.T) {
			i := newIssuer(t, always(c.token))
			s := i.machine(c.renewBefore)
			for range 2 {
				if _, _, err := s.Token(t.Context()); err != nil {
					t.Fatal(err)
				}
			}
			i.wantGrants(t, c.want)
		})
	}
}

func TestARefusedRefreshFallsBackToAFreshGrant(t *testing.T) {
	i := newIssuer(t, func(n int, _ *http.Request, token object) int {
		token["refresh_token"] = "r"
		return map[int]int{1: 200, 2: 400, 3: 200}[n]
	})
	s := i.machine(nil)
	wantToken(t, s, "access-1")
	s.Reject("access-1")
	wantToken(t, s, "access-3")
	i.wantGrants(t, "client_credentials, refresh_token r, client_credentials")
}

func TestAFailedEarlyRenewalKeepsTheToken(t *testing.T) {
	i := newIssuer(t, func(n int, _ *http.Request, _ object) int { return map[int]int{1: 200, 2: 503}[n] })
	s := i.machine(new(2 * time.Hour))
	wantToken(t, s, "access-1")
	wantToken(t, s, "access-1")
	i.wantGrants(t, "client_credentials, client_credentials")
}

func TestAServerThatWantsTheSecretInTheForm(t *testing.T) {
	i := newIssuer(t, func(_ int, r *http.Request, _ object) int {
		return map[bool]int{true: 200, false: 401}[r.FormValue("client_secret") == "hunter2"]
	})
	s := i.machine(new(2 * time.Hour))
	wantToken(t, s, "access-2")
	wantToken(t, s, "access-3")
}

func TestAnIssuersErrorShowsNoSecret(t *testing.T) {
	i := newIssuer(t, func(_ int, r *http.Request, token object) int {
		token["error"], token["error_description"] = "invalid_client", "hunter2 in "+r.Header.Get("Authorization")+"\x1b"
		return http.StatusUnauthorized
	})
	_, _, err := i.machine(nil).Token(t.Context())
	wantFailure(t, err, `401 "invalid_client ***REDACTED*** in Basic ***REDACTED***\x1b"`)
}

func TestATokenRequestFollowsNoRedirect(t *testing.T) {
	i := newIssuer(t, func(int, *http.Request, object) int { return http.StatusTemporaryRedirect })
	_, _, err := i.machine(nil).Token(t.Context())
	wantFailure(t, err, "answered 307")
	i.wantGrants(t, "client_credentials")
}

func TestARefreshIsSavedAlthoughItsCallerLeft(t *testing.T) {
	ctx, leave := context.WithCancel(t.Context())
	left := make(chan struct{})
	i := newIssuer(t, func(n int, _ *http.Request, token object) int {
		if token["refresh_token"] = fmt.Sprint("r", n); n == 2 {
			leave()
			<-left
		}
		return http.StatusOK
	})
	c := i.login(t)
	if err := logIn(t, c, nil); err != nil {
		t.Fatal(err)
	}
	s := NewSource(c)
	s.Reject("access-1")
	if _, _, err := s.Token(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	close(left)
	s.Close()
	wantToken(t, NewSource(c), "access-2")
	i.wantGrants(t, "authorization_code, refresh_token r1")
}

func TestTheFirstFormatOfALoginIsRead(t *testing.T) {
	t.Setenv(vault.PassphraseVariable, "sample passphrase, café")
	dirs := home.Locate(t.TempDir())
	sample, err := os.ReadFile("../vault/testdata/vault-1.json")
	if err = errors.Join(err, home.WriteFile(filepath.Join(dirs.Data, "vault.json"), sample)); err != nil {
		t.Fatal(err)
	}
	c := Config{Issuer: "https://login.wiki.example", Scopes: []string{"read"}, Vault: vault.New(dirs), Entry: "oauth/wiki/api.wiki.example", Masked: new(redact.Secrets)}
	issued := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	want := record{
		1, c.settings(), c.Issuer + "/token", c.Issuer + "/revoke", "sample-client", "sample-client-secret", true,
		"sample-access", "sample-refresh", issued, issued.Add(time.Hour),
	}
	if got, err := NewSource(c).current(t.Context()); got != want {
		t.Errorf("got %+v, %v", got, err)
	}
	if err := c.Vault.Set(t.Context(), c.Entry, `{"version":2}`); err != nil {
		t.Fatal(err)
	}
	wantFailure(t, c.Logout(t.Context()), "newer tabwire")
}

func TestARejectedLoginThatCannotBeRenewedIsKept(t *testing.T) {
	s := NewSource(Config{Issuer: "https://login.wiki.example", Masked: new(redact.Secrets)})
	s.Reject("access")
	if !s.usable(record{AccessToken: "access"}, 0) || s.usable(record{AccessToken: "access", RefreshToken: "refresh"}, 0) {
		t.Error("only a token that can be renewed should be given up after a 401")
	}
}
