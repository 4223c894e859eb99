package direct

import (
	"context"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/oauth"
)

type credential struct {
	*config.Credential
	tokens *oauth.Source // nil for a fixed secret
}

func (r *Route) newCredential(c *config.Credential) *credential {
	if c.Issuer == "" && c.TokenURL == "" {
		return &credential{Credential: c}
	}
	return &credential{c, oauth.NewSource(r.oauthConfig(c))}
}

// Logins is the site's credentials of type oauth.
func (r *Route) Logins() (logins []oauth.Config) {
	for _, c := range r.credentials {
		if c.NeedsLogin() {
			logins = append(logins, r.oauthConfig(c.Credential))
		}
	}
	return logins
}

func tokenEntry(site string, c *config.Credential) string { return "oauth/" + site + "/" + c.Host }

// keepsTokens is false for a client whose secret is in the environment, so that it needs no vault.
func keepsTokens(c *config.Credential) bool {
	return c.NeedsLogin() || c.TokenURL != "" && strings.HasPrefix(c.Secret, "vault:")
}

func (r *Route) oauthConfig(c *config.Credential) oauth.Config {
	settings := oauth.Config{
		Site: r.name, Issuer: c.Issuer, TokenURL: c.TokenURL, ClientID: c.ClientID, Scopes: c.Scopes,
		AuthorizationURL: c.AuthorizationURL, Params: c.Params, AuthMethod: c.AuthMethod, Masked: &r.masked,
		Transport: tokenTransport{r.sender},
	}
	if c.Secret != "" {
		settings.Secret = func(ctx context.Context) (string, error) { return r.secret(ctx, c) }
	}
	if c.RenewBefore != nil {
		settings.RenewBefore = &c.RenewBefore.Duration
	}
	if keepsTokens(c) {
		settings.Vault, settings.Entry = r.options.Vault, tokenEntry(r.name, c)
	}
	return settings
}

// tokenTransport sends the requests of OAuth itself.
type tokenTransport struct{ *sender }

func (t tokenTransport) RoundTrip(req *http.Request) (*http.Response, error) {
	req = req.Clone(req.Context())
	req.Header.Set("User-Agent", userAgent)
	return t.send(req, req.Method != http.MethodGet)
}

// isFor reports whether a canonical URL has the credential's host and port.
func (c *credential) isFor(u *url.URL) bool {
	if (&url.URL{Host: c.Host}).Port() == "" {
		return u.Host == c.Host && scope.Confidential(u) // plain http is another port
	}
	return c.Host == strings.TrimSuffix(u.Host, ":"+u.Port())+":"+scope.Port(u)
}

func (r *Route) sendWithCredentials(req *http.Request, isWrite bool) (*http.Response, error) {
	signed, rejectToken, err := r.sign(req)
	if err != nil {
		return nil, err
	}
	resp, err := r.sendSigned(signed, isWrite)
	if err != nil || resp.StatusCode != http.StatusUnauthorized || rejectToken == nil {
		return resp, err
	}
	// A token can end before its time. A read tries once more with a new one.
	rejectToken()
	if isWrite {
		return resp, nil
	}
	_ = resp.Body.Close()
	if signed, _, err = r.sign(withFreshBody(req.Context(), req)); err == nil {
		resp, err = r.sendSigned(signed, isWrite)
	}
	if err != nil {
		failed := failure.FromNetwork(err)
		failed.Sent = true
		return nil, failed
	}
	return resp, nil
}

// sendSigned has the policy judge the request as the site would get it.
func (r *Route) sendSigned(req *http.Request, isWrite bool) (*http.Response, error) {
	if r.options.Policy != nil {
		if err := r.options.Policy.Check(req); err != nil {
			return nil, err
		}
	}
	return r.sendAndRedact(req, isWrite)
}

// sign returns a copy of req with its credentials. If one is an OAuth token
// from before this request, rejectToken has it renewed.
func (r *Route) sign(req *http.Request) (signed *http.Request, rejectToken func(), err error) {
	signed = req.Clone(req.Context())
	for _, c := range r.credentials {
		if !c.isFor(req.URL) || c.CallerWins && req.Header.Get(c.HeaderName()) != "" {
			continue
		}
		if !scope.Confidential(req.URL) {
			return nil, nil, failure.New(bridge.CodeCredentialFailed, fmt.Sprintf("the credential for %s is not sent over plain http", c.Host), "Use an https URL.")
		}
		var value string
		if c.tokens == nil {
			value, err = r.fixedValue(req.Context(), c.Credential)
		} else {
			var token string
			var renewed bool
			if token, renewed, err = c.tokens.Token(req.Context()); !renewed {
				rejectToken = func() { c.tokens.Reject(token) }
			}
			value = "Bearer " + token
		}
		if err != nil {
			return nil, nil, err
		}
		if !httpguts.ValidHeaderFieldValue(value) {
			return nil, nil, failure.New(bridge.CodeCredentialFailed, fmt.Sprintf("the credential for %s has a line break or a control character", c.Host),
				"Set the secret again, as one line.")
		}
		signed.Header.Set(c.HeaderName(), value)
	}
	return signed, rejectToken, nil
}

func (r *Route) fixedValue(ctx context.Context, c *config.Credential) (string, error) {
	secret, err := r.secret(ctx, c)
	if err != nil {
		return "", err
	}
	switch c.Type {
	case "bearer":
		return "Bearer " + secret, nil
	case "basic":
		encoded := base64.StdEncoding.EncodeToString([]byte(c.User + ":" + secret))
		r.masked.Add(encoded, strings.TrimRight(encoded, "="))
		return "Basic " + encoded, nil
	}
	// A whole header value like "Token abc" may be echoed without its scheme.
	if words := strings.Fields(secret); len(words) == 2 && c.HeaderName() == "Authorization" {
		r.masked.Add(words[1])
	}
	return secret, nil
}

func (r *Route) secret(ctx context.Context, c *config.Credential) (string, error) {
	secret, err := r.options.Vault.Resolve(ctx, c.Secret)
	secret = strings.TrimSpace(secret) // a variable filled from a file often ends in a line break
	r.masked.Add(secret)
	return secret, err
}
