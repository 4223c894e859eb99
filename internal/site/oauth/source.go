package oauth

import (
	"context"
	"fmt"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/tabwire/tabwire/internal/base/shell"
)

const (
	defaultRenewBefore = 30 * time.Second
	// renewalWait covers another process's renewal and then our own.
	renewalWait = 4 * exchangeWait
)

// Source hands out a credential's access token. It is safe for concurrent use.
type Source struct {
	config   Config
	renewals sync.WaitGroup

	mu       sync.Mutex
	memory   record // the tokens if there is no vault, or if it failed to take them
	rejected string // an access token that the site answered 401 to
	renewal  *renewal
}

type renewal struct {
	done  chan struct{}
	token string
	err   error
}

// NewSource does no I/O.
func NewSource(config Config) *Source { return &Source{config: config} }

// Token returns an access token, and whether it was renewed for this call.
// However many callers wait, there is one token request. The error is ctx's or a *bridge.Error.
func (s *Source) Token(ctx context.Context) (token string, renewed bool, err error) {
	r, err := s.current(ctx)
	if err != nil {
		return "", false, err
	}
	if s.usable(r, s.margin(r)) {
		return r.AccessToken, false, nil
	}
	if r.AccessToken == "" && s.config.needsLogin() {
		return "", false, s.loginNeeded("there is no login for its issuer, client and scopes")
	}
	pending := s.startRenewal(ctx, r.AccessToken)
	select {
	case <-pending.done:
		return pending.token, true, pending.err
	case <-ctx.Done():
		return "", false, ctx.Err()
	}
}

// Reject makes the next call renew token, whatever its expiry.
func (s *Source) Reject(token string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.rejected = token
}

// Close waits for a renewal in flight, whose refresh token may be the only valid one.
func (s *Source) Close() { s.renewals.Wait() }

func (s *Source) current(ctx context.Context) (r record, err error) {
	if s.config.Vault != nil {
		if r, err = s.config.stored(ctx); err != nil {
			return record{}, err
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.memory.Issued.After(r.Issued) {
		r = s.memory
	}
	if r.For != s.config.settings() {
		return record{}, nil
	}
	s.config.Masked.Add(r.AccessToken)
	return r, nil
}

func (s *Source) margin(r record) time.Duration {
	if s.config.RenewBefore != nil {
		return *s.config.RenewBefore
	}
	return min(defaultRenewBefore, r.Expires.Sub(r.Issued)/2)
}

func (s *Source) usable(r record, margin time.Duration) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	// One endpoint's 401 must not end a login that cannot be renewed.
	renewable := r.RefreshToken != "" || !s.config.needsLogin()
	return r.AccessToken != "" && (r.AccessToken != s.rejected || !renewable) && (r.Expires.IsZero() || time.Until(r.Expires) > margin)
}

func (s *Source) startRenewal(ctx context.Context, stale string) *renewal {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.renewal != nil {
		return s.renewal
	}
	pending := &renewal{done: make(chan struct{})}
	s.renewal = pending
	s.renewals.Go(func() {
		// It outlives its caller: once a refresh token is spent, its successor must be saved.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), renewalWait)
		defer cancel()
		pending.token, pending.err = s.renew(ctx, stale)
		s.mu.Lock()
		s.renewal = nil
		s.mu.Unlock()
		close(pending.done)
	})
	return pending
}

func (s *Source) renew(ctx context.Context, stale string) (string, error) {
	if s.config.Vault != nil {
		release, err := s.config.Vault.Hold(ctx, s.config.Entry)
		if err != nil {
			return "", err
		}
		defer release()
	}
	old, err := s.current(ctx)
	if err != nil {
		return "", err
	}
	if old.AccessToken != stale && s.usable(old, 0) {
		return old.AccessToken, nil // someone else got there first
	}
	fresh, err := s.obtain(ctx, old)
	if err != nil {
		if s.usable(old, 0) {
			return old.AccessToken, nil // the renewal was early, so there is time for another try
		}
		return "", err
	}
	return fresh.AccessToken, s.keep(ctx, fresh)
}

func (s *Source) keep(ctx context.Context, r record) (err error) {
	if s.config.Vault != nil {
		if err = s.config.store(ctx, r); err == nil {
			r = record{}
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.memory, s.rejected = r, ""
	return err
}

func (s *Source) obtain(ctx context.Context, old record) (record, error) {
	c := &s.config
	if old.RefreshToken != "" {
		fresh, err := c.exchange(ctx, old, url.Values{"grant_type": {"refresh_token"}, "refresh_token": {old.RefreshToken}})
		switch {
		case err == nil:
			return fresh, nil
		case c.needsLogin() && refused(err):
			return record{}, c.explain("renewing the login", err, s.loginRemedy())
		case c.needsLogin():
			return record{}, c.explain("renewing the login", err, "Try again later. The login is kept.")
		}
	}
	if c.needsLogin() {
		return record{}, s.loginNeeded("its login has ended, and the issuer gave no refresh token")
	}
	grant := url.Values{}
	if len(c.Scopes) > 0 {
		grant.Set("scope", strings.Join(c.Scopes, " "))
	}
	client := record{TokenURL: c.TokenURL, ClientID: c.ClientID, SecretInBody: old.SecretInBody}
	fresh, err := c.exchange(ctx, client, grant)
	if refused(err) && old.AccessToken == "" && c.AuthMethod == "" {
		// Some servers take the secret only in the form.
		client.SecretInBody = true
		if fresh, again := c.exchange(ctx, client, grant); again == nil {
			return fresh, nil
		}
	}
	if err != nil {
		return record{}, c.explain("getting a token", err, "Check the credential's token_url, client_id, secret and scopes. Some servers also need an audience in params.")
	}
	return fresh, nil
}

func (s *Source) loginNeeded(why string) error {
	return credentialFailed(fmt.Sprintf("%s needs a login: %s", s.config.Site, why), s.loginRemedy())
}

func (s *Source) loginRemedy() string {
	return fmt.Sprintf("Run `%s`.", shell.Command("tabwire", "login", s.config.Site))
}
