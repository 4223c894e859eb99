package config

import (
	"cmp"
	"maps"
	"net/textproto"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/tabwire/tabwire/internal/base/scope"
)

// The keys that each type of credential needs, and those that it may also have.
var credentialKeys = map[string]struct{ needs, may []string }{
	"bearer":             {needs: []string{"secret"}},
	"basic":              {needs: []string{"user", "secret"}},
	"header":             {needs: []string{"header", "secret"}},
	"client_credentials": {needs: []string{"token_url", "client_id", "secret"}, may: []string{"scopes", "renew_before", "params", "auth_method"}},
	"oauth":              {may: strings.Fields("issuer authorization_url token_url client_id secret scopes renew_before params auth_method")},
}

func (f *file) checkCredentials(k key, site *Site) *problem {
	for i := range site.Credentials {
		if p := f.checkCredential(k.with("credentials", i), &site.Credentials[i]); p != nil {
			return p
		}
		this := &site.Credentials[i]
		for _, earlier := range site.Credentials[:i] {
			if strings.TrimSuffix(earlier.Host, ":443") == strings.TrimSuffix(this.Host, ":443") && earlier.HeaderName() == this.HeaderName() {
				return problemAt(k.with("credentials", i, "host"), "an earlier credential already sends %s to %s", this.HeaderName(), this.Host).
					advise("Keep one of the two. For a second account, add a second site.")
			}
		}
	}
	return nil
}

func (f *file) checkCredential(k key, credential *Credential) *problem {
	if credential.Host == "" {
		return problemAt(k.with("host"), "a credential needs the one host that may receive it").advise(`Add a line like host = "api.tracker.example".`)
	}
	if p := checkChoice(k.with("type"), credential.Type, slices.Sorted(maps.Keys(credentialKeys))...); p != nil {
		return p
	}
	keys := credentialKeys[credential.Type]
	for _, name := range strings.Fields("secret user header token_url client_id issuer scopes renew_before authorization_url params auth_method") {
		switch given, needed := f.lines.has(k.with(name)), slices.Contains(keys.needs, name); {
		case needed && !given:
			return problemAt(k.with(name), "a credential of type %s needs this key", credential.Type).advise("Add it under that heading.")
		case given && !needed && !slices.Contains(keys.may, name):
			return problemAt(k.with(name), "a credential of type %s does not use this key", credential.Type).advise("Remove it, or change the type.")
		case given:
			if p := checkCredentialValue(k.with(name), name, credential); p != nil {
				return p
			}
		}
	}
	if credential.Type == "oauth" {
		if p := checkLogin(k, credential); p != nil {
			return p
		}
	}
	return checkCredentialHost(k.with("host"), credential)
}

// NeedsLogin reports whether the credential's tokens come from `tabwire login`.
func (c *Credential) NeedsLogin() bool { return c.Issuer != "" || c.AuthorizationURL != "" }

// HeaderName is the request header that carries the credential.
func (c *Credential) HeaderName() string {
	return textproto.CanonicalMIMEHeaderKey(cmp.Or(c.Header, "Authorization"))
}

// checkCredentialHost does not quote the value, which may be a URL with a password.
func checkCredentialHost(k key, credential *Credential) *problem {
	typed := strings.TrimSpace(credential.Host)
	if !strings.Contains(typed, "://") {
		typed = "https://" + typed
	}
	u, err := url.Parse(typed)
	if err != nil || u.User != nil || strings.Trim(u.Path, "/") != "" || u.RawQuery != "" || !scope.HasHost(u) {
		return problemAt(k, "write one exact host, perhaps with a port, like api.tracker.example or localhost:8080").
			advise("A credential has no wildcard and no path. Add one for each host.")
	}
	if !scope.Confidential(u) {
		return problemAt(k, "a credential is sent only over https, or to this machine")
	}
	credential.Host = scope.Canonical(u).Host
	if u.Port() != "" && scope.Canonical(u).Port() == "" {
		credential.Host += ":" + scope.Port(u)
	}
	return nil
}

func checkCredentialValue(k key, name string, credential *Credential) *problem {
	switch name {
	case "secret":
		return checkSecret(k, credential.Secret)
	case "token_url":
		return checkURL(k, credential.TokenURL)
	case "issuer":
		return checkURL(k, credential.Issuer)
	case "authorization_url":
		return checkURL(k, credential.AuthorizationURL)
	case "auth_method":
		return checkChoice(k, credential.AuthMethod, "client_secret_basic", "client_secret_post")
	case "params":
		return checkParams(k, credential.Params)
	case "header":
		if !httpguts.ValidHeaderFieldName(credential.Header) {
			return problemAt(k, "this is not a header name, like X-API-Key")
		}
		if scope.TransportHeader(credential.Header) || scope.OverridesMethod(credential.Header) {
			return problemAt(k, "a credential cannot be sent as %s", credential.Header)
		}
	case "client_id":
		if strings.TrimSpace(credential.ClientID) == "" {
			return problemAt(k, "the client's ID is empty")
		}
	case "renew_before":
		if credential.RenewBefore.Duration < 0 {
			return problemAt(k, `a token cannot be renewed after its end; write a time like "30s"`)
		}
	case "user":
		if strings.Contains(credential.User, ":") {
			return problemAt(k, "a user name has no colon").advise("The password belongs in secret.")
		}
	}
	return nil
}

func checkURL(k key, typed string) *problem {
	u, err := url.Parse(typed)
	if err != nil || u.User != nil || !scope.HasHost(u) {
		return problemAt(k, "write a full URL with no user name, like https://login.tracker.example/")
	}
	if !scope.Confidential(u) {
		return problemAt(k, "this server sees secrets, so it must use https or be on this machine")
	}
	return nil
}
