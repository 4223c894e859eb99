// Package oauth gets and renews access tokens, by client credentials or by a login.
package oauth

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/tabwire/tabwire/internal/site/redact"
	"github.com/tabwire/tabwire/internal/site/vault"
)

// Config is one credential. If its tokens come from a login, it has an Issuer
// or an AuthorizationURL. Otherwise it has only a TokenURL.
type Config struct {
	Site, Issuer, TokenURL, ClientID string
	Scopes                           []string
	// AuthorizationURL, with TokenURL, takes the place of discovery.
	AuthorizationURL string
	// Params are added to the login page's address or, with no login, to the token request.
	Params map[string]string
	// AuthMethod is how the secret is sent, by its name in RFC 7591. If it is empty, the server decides.
	AuthMethod string
	// Secret reads the client's secret. It is nil for a public client.
	Secret func(context.Context) (string, error)
	// RenewBefore is nil for the default.
	RenewBefore *time.Duration
	// Vault keeps the tokens, as Entry. Without one, client credentials keep theirs in memory.
	Vault *vault.Vault
	Entry string
	// Transport reaches the authorization server.
	Transport http.RoundTripper
	// Masked learns every secret that passes through.
	Masked *redact.Secrets
}

func (c *Config) needsLogin() bool { return c.Issuer != "" || c.AuthorizationURL != "" }

// Server names the authorization server of a login, for the user.
func (c *Config) Server() string { return cmp.Or(c.Issuer, c.AuthorizationURL) }

// settings is stored with the tokens, so it must stay the same for a credential that uses no newer key.
func (c *Config) settings() string {
	words := append([]string{c.Issuer + c.TokenURL, c.ClientID}, c.Scopes...)
	if c.AuthorizationURL != "" || len(c.Params) > 0 {
		params := url.Values{}
		for name, value := range c.Params {
			params.Set(name, value)
		}
		words = append(words, c.AuthorizationURL+"?"+params.Encode())
	}
	return strings.Join(words, " ")
}
