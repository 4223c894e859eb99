package oauth

import (
	"context"
	"net/http"
	"net/url"
	"testing"
)

func TestParamsAndAuthMethodForClientCredentials(t *testing.T) {
	i := newIssuer(t, func(_ int, r *http.Request, _ object) int {
		if r.PostFormValue("audience") != "https://api.test" || r.PostFormValue("tenant") != "a&b" || r.PostFormValue("client_secret") != "hush" || r.Header.Get("Authorization") != "" {
			return http.StatusUnauthorized
		}
		return http.StatusOK
	})
	c := i.login(t)
	c.Issuer, c.TokenURL, c.Secret = "", i.URL+"/token", func(context.Context) (string, error) { return "hush", nil }
	c.Params, c.AuthMethod = map[string]string{"audience": "https://api.test", "tenant": "a&b"}, secretBasic
	_, _, err := NewSource(c).Token(t.Context())
	wantFailure(t, err, "answered 401")
	c.AuthMethod = secretPost
	wantToken(t, NewSource(c), "access-2")

	// A token for one audience is not used for another.
	c.Params["audience"] = "https://other.test"
	_, _, err = NewSource(c).Token(t.Context())
	wantFailure(t, err, "answered 401")
	i.wantGrants(t, "client_credentials, client_credentials, client_credentials")
}

func TestAnIssuerForManyTenants(t *testing.T) {
	i := newIssuer(t, always(nil))
	i.metadata["issuer"] = i.URL + "/{tenantid}"
	if err := logIn(t, i.login(t), url.Values{"iss": {i.URL + "/9188040d-6c67"}}); err != nil {
		t.Error(err)
	}
	wantFailure(t, logIn(t, i.login(t), url.Values{"iss": {"https://other.test/9188040d-6c67"}}), "not from")

	for _, test := range []struct {
		own, other string
		same       bool
	}{
		{"https://id.test/{tenantid}/v2.0", "https://id.test/common/v2.0/", true},
		{"https://id.test/{tenantid}/v2.0", "https://id.test/a/b/v2.0", false},
		{"https://id.test/{tenantid}/v2.0", "https://id.test/v2.0", false},
		{"https://id.test/{tenantid}/v2.0", "https://id.test.other.test/common/v2.0", false},
		{"https://{tenantid}/v2.0", "https://other.test/v2.0", false},
		{"https://id.test/a", "https://id.test/ab", false},
		{"", "https://id.test", false},
	} {
		if (server{Issuer: test.own}).isCalled(test.other) != test.same {
			t.Errorf("%+v is wrong", test)
		}
	}
}

func TestAnIssuerThatIsGivenBesideItsEndpointsIsStillChecked(t *testing.T) {
	i := newIssuer(t, always(nil))
	c := i.login(t)
	c.Issuer, c.AuthorizationURL, c.TokenURL = i.URL+"/no-document", i.URL+"/authorize", i.URL+"/token"
	wantFailure(t, logIn(t, c, url.Values{"iss": {"https://other.test"}}), "not from")
	if err := logIn(t, c, url.Values{"iss": {c.Issuer}}); err != nil {
		t.Error(err)
	}
}
