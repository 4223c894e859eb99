package oauth

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
)

const (
	exchangeWait = 30 * time.Second

	secretBasic = "client_secret_basic"
	secretPost  = "client_secret_post"
)

func (c *Config) secretInBody(r record) bool {
	if c.AuthMethod == "" || r.ClientSecret != "" { // The server chose for a client that it registered.
		return r.SecretInBody
	}
	return c.AuthMethod == secretPost
}

// withParams adds to a token request those of Params that belong there.
func (c *Config) withParams(grant url.Values) url.Values {
	grant = maps.Clone(grant)
	for name, value := range c.Params {
		// These two say which API a token is for. A login's others, such as prompt, are for its page alone.
		if !c.needsLogin() || name == "audience" || name == "resource" {
			grant.Set(name, value)
		}
	}
	return grant
}

// httpClient follows no redirect: that would hand a code or a secret to another server.
func (c *Config) httpClient() *http.Client {
	return &http.Client{Transport: c.Transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
}

func (c *Config) clientSecret(ctx context.Context, r record) (secret string, err error) {
	if secret = r.ClientSecret; secret == "" && c.Secret != nil {
		secret, err = c.Secret(ctx)
	}
	if secret != "" {
		c.Masked.Add(secret, base64.StdEncoding.EncodeToString([]byte(url.QueryEscape(r.ClientID)+":"+url.QueryEscape(secret))))
	}
	return secret, err
}

// exchange makes exactly one token request, and returns r with the answer.
// The library's guessing of how to send the secret would make a second after
// any failure, and so could use a refresh token twice.
func (c *Config) exchange(ctx context.Context, r record, grant url.Values) (record, error) {
	secret, err := c.clientSecret(ctx, r)
	if err != nil {
		return record{}, err
	}
	request := clientcredentials.Config{ClientID: r.ClientID, ClientSecret: secret, TokenURL: r.TokenURL, EndpointParams: c.withParams(grant), AuthStyle: oauth2.AuthStyleInHeader}
	if c.secretInBody(r) || secret == "" {
		request.AuthStyle = oauth2.AuthStyleInParams
	}
	ctx, cancel := context.WithTimeout(context.WithValue(ctx, oauth2.HTTPClient, c.httpClient()), exchangeWait)
	defer cancel()
	issued := time.Now()
	token, err := request.Token(ctx)
	if err != nil {
		return record{}, err
	}
	c.Masked.Add(token.AccessToken, token.RefreshToken)
	r.Version, r.For = recordVersion, c.settings()
	r.AccessToken, r.RefreshToken, r.Issued, r.Expires = token.AccessToken, token.RefreshToken, issued, token.Expiry
	if r.Expires.IsZero() {
		r.Expires = jwtExpiry(r.AccessToken)
	}
	// Wall time, because the monotonic clock stands still while a laptop sleeps.
	r.Issued, r.Expires = r.Issued.Round(0), r.Expires.Round(0)
	return r, nil
}

// jwtExpiry is zero unless token is a JWT with an exp. It only schedules a
// renewal, so the signature does not matter.
func jwtExpiry(token string) time.Time {
	parts := strings.Split(token, ".")
	if len(parts) != 3 {
		return time.Time{}
	}
	payload, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(parts[1], "="))
	var claims struct {
		Exp float64 `json:"exp"`
	}
	const year5000 = 1e11
	if err != nil || json.Unmarshal(payload, &claims) != nil || claims.Exp <= 0 || claims.Exp > year5000 {
		return time.Time{}
	}
	return time.Unix(int64(claims.Exp), 0)
}
