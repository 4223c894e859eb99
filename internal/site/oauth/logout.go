package oauth

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shell"
)

// What Logout may find. Neither is a failure.
var (
	ErrNoLogin      = errors.New("there was no login")
	ErrNoRevocation = errors.New("the tokens are deleted, but the issuer offers no way to revoke them")
)

// Logout revokes the tokens (RFC 7009) and deletes them. If revoking fails they are kept, for another try.
func (c *Config) Logout(ctx context.Context) error {
	release, err := c.Vault.Hold(ctx, c.Entry)
	if err != nil {
		return err
	}
	defer release()
	r, err := c.stored(ctx)
	if err != nil {
		return err
	}
	if r.AccessToken == "" {
		return ErrNoLogin
	}
	if r.RevocationURL != "" {
		if err := c.revoke(ctx, r); err != nil {
			return c.explain("revoking the login", err,
				fmt.Sprintf("Try again later, or delete the tokens unrevoked with `%s`.", shell.Command("tabwire", "secret", "remove", c.Entry)))
		}
	}
	if err = c.Vault.Remove(ctx, c.Entry); err == nil && r.RevocationURL == "" {
		return ErrNoRevocation
	}
	return err
}

func (c *Config) revoke(ctx context.Context, r record) (err error) {
	secret := r.ClientSecret
	// After a change of issuer, the configured secret is not this server's to see.
	if strings.HasPrefix(r.For, c.Issuer+c.TokenURL+" ") {
		if secret, err = c.clientSecret(ctx, r); err != nil {
			return err
		}
	}
	send := func(kind, token string) error {
		form := url.Values{"token": {token}, "token_type_hint": {kind}}
		req := http.Request{Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}}
		switch {
		case secret == "":
			form.Set("client_id", r.ClientID)
		case c.secretInBody(r):
			form.Set("client_id", r.ClientID)
			form.Set("client_secret", secret)
		default:
			req.SetBasicAuth(url.QueryEscape(r.ClientID), url.QueryEscape(secret))
		}
		return c.call(ctx, http.MethodPost, r.RevocationURL, req.Header, []byte(form.Encode()), nil)
	}
	if r.RefreshToken == "" {
		return send("access_token", r.AccessToken)
	}
	if err := send("refresh_token", r.RefreshToken); err != nil {
		return err
	}
	// Servers need not be able to revoke access tokens, and this one soon expires.
	_ = send("access_token", r.AccessToken)
	return nil
}
