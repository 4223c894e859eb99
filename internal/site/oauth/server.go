package oauth

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/oauth2"

	"github.com/tabwire/tabwire/internal/base/scope"
)

const maxAnswer = 1 << 20

// server is an authorization server's metadata (RFC 8414).
type server struct {
	Issuer           string   `json:"issuer"`
	AuthorizationURL string   `json:"authorization_endpoint"`
	TokenURL         string   `json:"token_endpoint"`
	RegistrationURL  string   `json:"registration_endpoint"`
	RevocationURL    string   `json:"revocation_endpoint"`
	Scopes           []string `json:"scopes_supported"`
	AuthMethods      []string `json:"token_endpoint_auth_methods_supported"`
	ChallengeMethods []string `json:"code_challenge_methods_supported"`
	NamesItself      bool     `json:"authorization_response_iss_parameter_supported"`
}

// isCalled reports whether issuer is the server's name. Microsoft's documents for
// many tenants have {tenantid} in place of one segment of the path.
func (s server) isCalled(issuer string) bool {
	start, end, isTemplate := strings.Cut(strings.TrimSuffix(s.Issuer, "/"), "/{tenantid}")
	rest, hasStart := strings.CutPrefix(strings.TrimSuffix(issuer, "/"), start)
	if !isTemplate || !hasStart {
		return hasStart && rest == ""
	}
	tenant, hasEnd := strings.CutSuffix(rest, end)
	return hasEnd && tenantSegment.MatchString(tenant) && !strings.HasSuffix(start, "/")
}

var tenantSegment = regexp.MustCompile(`^/[\w.-]+$`)

const (
	checkIssuer = "Check the credential's issuer."
	orByHand    = " Or give its authorization_url and token_url instead."
)

func (c *Config) discover(ctx context.Context) (server, error) {
	if c.AuthorizationURL != "" {
		return server{Issuer: c.Issuer, AuthorizationURL: c.AuthorizationURL, TokenURL: c.TokenURL}, nil
	}
	issuer, err := url.Parse(strings.TrimSuffix(c.Issuer, "/"))
	if err != nil || !scope.Confidential(issuer) {
		return server{}, credentialFailed("the issuer is not an https URL", checkIssuer)
	}
	origin, path := issuer.Scheme+"://"+issuer.Host, issuer.EscapedPath()
	for _, address := range slices.Compact([]string{
		origin + "/.well-known/oauth-authorization-server" + path,
		origin + path + "/.well-known/openid-configuration",
		origin + "/.well-known/openid-configuration" + path,
	}) {
		var s server
		if err = c.call(ctx, http.MethodGet, address, http.Header{}, nil, &s); err == nil {
			return s, c.check(s, issuer)
		}
	}
	return server{}, c.explain("discovery", err, checkIssuer+orByHand)
}

func (c *Config) check(s server, issuer *url.URL) error {
	switch {
	case !s.isCalled(issuer.String()):
		return credentialFailed(fmt.Sprintf("the server at %s calls itself %s", c.Issuer, c.quote(s.Issuer)), checkIssuer+" The two must be the same."+orByHand)
	case s.AuthorizationURL == "" || s.TokenURL == "":
		return credentialFailed(c.Issuer+" names no authorization endpoint or no token endpoint", checkIssuer)
	case len(s.ChallengeMethods) > 0 && !slices.Contains(s.ChallengeMethods, "S256"):
		return credentialFailed(c.Issuer+" does not support PKCE with S256", "Use another type of credential for this site.")
	}
	for _, endpoint := range []string{s.AuthorizationURL, s.TokenURL, s.RegistrationURL, s.RevocationURL} {
		u, err := url.Parse(endpoint)
		// Only the user may name an address, so a server cannot point tabwire at this machine.
		if endpoint != "" && (err != nil || !scope.Confidential(u) || u.Hostname() != issuer.Hostname() && !scope.HasPublicName(u)) {
			return credentialFailed(fmt.Sprintf("%s names the endpoint %s, which is not https on its own host or a public name", c.Issuer, c.quote(endpoint)), checkIssuer)
		}
	}
	return nil
}

// client returns the configured client, or else registers one (RFC 7591).
func (c *Config) client(ctx context.Context, s server, callback string) (record, error) {
	method := secretBasic
	if !slices.Contains(s.AuthMethods, method) && slices.Contains(s.AuthMethods, secretPost) {
		method = secretPost
	}
	r := record{TokenURL: s.TokenURL, RevocationURL: s.RevocationURL, ClientID: c.ClientID}
	if c.ClientID == "" {
		const byHand = "Register a client with the issuer, with the redirect URI http://127.0.0.1/callback, and set the credential's client_id."
		if s.RegistrationURL == "" {
			return record{}, credentialFailed(c.Issuer+" does not let clients register themselves", byHand)
		}
		if slices.Contains(s.AuthMethods, "none") {
			method = "none"
		}
		method = cmp.Or(c.AuthMethod, method)
		request, _ := json.Marshal(map[string]any{
			"client_name":                "tabwire",
			"application_type":           "native",
			"redirect_uris":              []string{callback},
			"grant_types":                []string{"authorization_code", "refresh_token"},
			"response_types":             []string{"code"},
			"token_endpoint_auth_method": method,
		})
		var answer struct {
			ID     string `json:"client_id"`
			Secret string `json:"client_secret"`
			Method string `json:"token_endpoint_auth_method"`
		}
		err := c.call(ctx, http.MethodPost, s.RegistrationURL, http.Header{"Content-Type": {"application/json"}}, request, &answer)
		if err != nil || answer.ID == "" {
			return record{}, c.explain("registration", err, byHand)
		}
		r.ClientID, r.ClientSecret, method = answer.ID, answer.Secret, cmp.Or(answer.Method, method)
	}
	r.SecretInBody = method == secretPost
	return r, nil
}

// call sends one request, and decodes its JSON answer unless that is nil.
func (c *Config) call(ctx context.Context, method, address string, header http.Header, body []byte, answer any) error {
	ctx, cancel := context.WithTimeout(ctx, exchangeWait)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(body))
	if err != nil {
		return err
	}
	req.Header = header
	req.Header.Set("Accept", "application/json")
	resp, err := c.httpClient().Do(req)
	if err != nil {
		return err
	}
	defer func() { _ = resp.Body.Close() }()
	decoder := json.NewDecoder(io.LimitReader(resp.Body, maxAnswer))
	if resp.StatusCode/100 != 2 {
		var refusal struct {
			Code        string `json:"error"`
			Description string `json:"error_description"`
		}
		_ = decoder.Decode(&refusal)
		return &oauth2.RetrieveError{Response: resp, ErrorCode: refusal.Code, ErrorDescription: refusal.Description}
	}
	if answer == nil {
		return nil
	}
	return decoder.Decode(answer)
}
