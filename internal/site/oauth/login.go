package oauth

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"golang.org/x/oauth2"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
)

const (
	loginWait     = 10 * time.Minute
	offlineAccess = "offline_access"
)

// Login has the user sign in at the address given to show, and saves the tokens.
// The callback listens on the loopback port, or on any if that is 0.
func (c *Config) Login(ctx context.Context, port int, show func(address string)) error {
	const anotherPort = "Give another port with --port, or none."
	if home.BrowsersBlock(port) {
		return failure.BadRequest(fmt.Sprintf("browsers refuse to connect to port %d, so the callback would never arrive", port), anotherPort)
	}
	// A vault that cannot take the tokens is found before the user's effort, not after.
	if _, err := c.stored(ctx); err != nil {
		return err
	}
	if err := c.Vault.Ready(ctx); err != nil {
		return err
	}
	s, err := c.discover(ctx)
	if err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return credentialFailed("the login's callback cannot listen: "+err.Error(), anotherPort)
	}
	defer func() { _ = listener.Close() }()
	callback := "http://" + listener.Addr().String() + "/callback"
	client, err := c.client(ctx, s, callback)
	if err != nil {
		return err
	}
	if _, err := c.clientSecret(ctx, client); err != nil {
		return err
	}
	state, verifier := rand.Text(), oauth2.GenerateVerifier()
	show(c.authorizationURL(s, client.ClientID, callback, state, verifier))
	return awaitCallback(ctx, listener, state, func(answer url.Values) error {
		code, err := c.code(s, answer)
		if err != nil {
			return err
		}
		return c.redeem(ctx, client, url.Values{
			"grant_type": {"authorization_code"}, "code": {code}, "redirect_uri": {callback}, "code_verifier": {verifier},
		})
	})
}

func (c *Config) authorizationURL(s server, clientID, callback, state, verifier string) string {
	request := oauth2.Config{ClientID: clientID, RedirectURL: callback, Scopes: c.Scopes, Endpoint: oauth2.Endpoint{AuthURL: s.AuthorizationURL}}
	options := []oauth2.AuthCodeOption{oauth2.S256ChallengeOption(verifier)}
	// OpenID gives a refresh token only for this scope, and only with this prompt.
	// With no scopes the server's defaults apply, which naming one would end.
	if len(c.Scopes) > 0 && slices.Contains(s.Scopes, offlineAccess) && !slices.Contains(c.Scopes, offlineAccess) {
		request.Scopes = append(slices.Clone(c.Scopes), offlineAccess)
	}
	if slices.Contains(request.Scopes, offlineAccess) {
		options = append(options, oauth2.SetAuthURLParam("prompt", "consent"))
	}
	for name, value := range c.Params {
		options = append(options, oauth2.SetAuthURLParam(name, value))
	}
	return request.AuthCodeURL(state, options...)
}

const tryAgain = "Run `tabwire login` again."

func (c *Config) code(s server, answer url.Values) (string, error) {
	switch {
	case answer.Has("error"):
		return "", credentialFailed("the issuer refused the login: "+c.quote(answer.Get("error")+" "+answer.Get("error_description")),
			"Check the credential's scopes. "+tryAgain)
	case s.Issuer != "" && (s.NamesItself || answer.Has("iss")) && !s.isCalled(answer.Get("iss")): // RFC 9207
		return "", credentialFailed("the login's answer is not from "+c.Issuer, tryAgain)
	case answer.Get("code") == "":
		return "", credentialFailed("the login's answer has no code", tryAgain)
	}
	return answer.Get("code"), nil
}

func (c *Config) redeem(ctx context.Context, client record, grant url.Values) error {
	r, err := c.exchange(ctx, client, grant)
	if err != nil {
		return c.explain("the login", err, tryAgain)
	}
	release, err := c.Vault.Hold(ctx, c.Entry)
	if err != nil {
		return err
	}
	defer release()
	return c.store(ctx, r)
}

// awaitCallback passes finish the first answer that has the right state. Any
// page can call a loopback port, so others are turned away and end nothing.
func awaitCallback(ctx context.Context, listener net.Listener, state string, finish func(url.Values) error) error {
	var answered atomic.Bool
	outcome := make(chan error, 1)
	server := &http.Server{ReadHeaderTimeout: exchangeWait, Handler: http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		answer := req.URL.Query()
		isOurs := req.URL.Path == "/callback" && subtle.ConstantTimeCompare([]byte(answer.Get("state")), []byte(state)) == 1
		if !isOurs || answered.Swap(true) {
			writePage(w, http.StatusBadRequest, "This is not the login that tabwire is waiting for.\n")
			return
		}
		err := finish(answer)
		if err == nil {
			writePage(w, http.StatusOK, "You are logged in. You can close this tab.\n")
		} else {
			writePage(w, http.StatusBadRequest, "The login failed. The terminal says why.\n")
		}
		outcome <- err
	})}
	go func() { _ = server.Serve(listener) }()
	defer func() { _ = server.Close() }()
	select {
	case err := <-outcome:
		return err
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(loginWait):
		return credentialFailed(fmt.Sprintf("nobody finished the login within %.0f minutes", loginWait.Minutes()), tryAgain)
	}
}

// writePage sends all of the page at once, because the server may be closed before the handler returns.
func writePage(w http.ResponseWriter, status int, text string) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("Content-Length", strconv.Itoa(len(text)))
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, _ = io.WriteString(w, text)
	_ = http.NewResponseController(w).Flush()
}
