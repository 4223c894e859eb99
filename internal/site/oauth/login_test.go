package oauth

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"

	"golang.org/x/oauth2"
)

func TestOnlyTheRightStateEndsALogin(t *testing.T) {
	var challenge string
	i := newIssuer(t, func(_ int, r *http.Request, _ object) int {
		if r.FormValue("code") != "the-code" || oauth2.S256ChallengeFromVerifier(r.FormValue("code_verifier")) != challenge {
			return http.StatusBadRequest
		}
		return http.StatusOK
	})
	c := i.login(t)
	var browser sync.WaitGroup
	defer browser.Wait()
	err := c.Login(t.Context(), 0, func(address string) {
		u, _ := url.Parse(address)
		challenge = u.Query().Get("code_challenge")
		browser.Go(func() {
			for _, state := range []string{"", "guess"} {
				if status := callBack(t, address, url.Values{"state": {state}, "code": {"another-code"}}); status != http.StatusBadRequest {
					t.Errorf("state %q got %d", state, status)
				}
			}
			if status := callBack(t, address, nil); status != http.StatusOK {
				t.Errorf("the right state got %d", status)
			}
		})
	})
	if err != nil {
		t.Fatal(err)
	}
	wantToken(t, NewSource(c), "access-1")
}

func TestACallbackPortThatBrowsersBlockIsRefused(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c := newIssuer(t, nil).login(t)
	err := c.Login(ctx, 10080, func(string) { cancel() })
	if err == nil || !strings.Contains(err.Error(), "browsers refuse to connect to port 10080") {
		t.Errorf("got %v", err)
	}
}

func TestLoginsThatMustFail(t *testing.T) {
	for name, c := range map[string]struct {
		metadata object
		answer   url.Values
		words    string
	}{
		"another issuer":      {object{"issuer": "https://other.example"}, nil, "calls itself"},
		"no S256":             {object{"code_challenge_methods_supported": []string{"plain"}}, nil, "PKCE"},
		"plain http endpoint": {object{"revocation_endpoint": "http://other.example/"}, nil, "not https"},
		"an address":          {object{"revocation_endpoint": "https://192.0.2.1/"}, nil, "not https on its own host"},
		"a file to open":      {object{"authorization_endpoint": "file:///nothing"}, nil, "not https"},
		"answer from another": {nil, url.Values{"iss": {"https://other.example"}}, "is not from"},
		"answer from nobody":  {object{"authorization_response_iss_parameter_supported": true}, nil, "is not from"},
		"the user says no":    {nil, url.Values{"error": {"access_denied"}}, "access_denied"},
	} {
		t.Run(name, func(t *testing.T) {
			i := newIssuer(t, always(nil))
			maps.Copy(i.metadata, c.metadata)
			wantFailure(t, logIn(t, i.login(t), c.answer), c.words)
			i.wantGrants(t, "")
		})
	}
}

func TestALoginServesOnlyTheSettingsItWasMadeUnder(t *testing.T) {
	c := newIssuer(t, always(nil)).login(t)
	if err := logIn(t, c, nil); err != nil {
		t.Fatal(err)
	}
	c.Scopes = []string{"narrower"}
	_, _, err := NewSource(c).Token(t.Context())
	wantFailure(t, err, "tabwire login wiki")
}

func TestLogout(t *testing.T) {
	i := newIssuer(t, always(nil))
	c := i.login(t)
	i.metadata["revocation_endpoint"] = i.URL + "/broken"
	if err := logIn(t, c, nil); err != nil {
		t.Fatal(err)
	}
	wantFailure(t, c.Logout(t.Context()), "tabwire secret remove oauth/wiki/host")
	running := NewSource(c)
	wantToken(t, running, "access-1")

	delete(i.metadata, "revocation_endpoint")
	if err := logIn(t, c, nil); err != nil {
		t.Fatal(err)
	}
	if first, second := c.Logout(t.Context()), c.Logout(t.Context()); !errors.Is(first, ErrNoRevocation) || !errors.Is(second, ErrNoLogin) {
		t.Errorf("got %v, then %v", first, second)
	}
	_, _, err := running.Token(t.Context())
	wantFailure(t, err, "tabwire login wiki")
}
