package config

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

const directHeading = "[sites.s]\nvia = 'direct'\ndomains = ['*']\n"

func TestACredentialsHostGetsOneSpelling(t *testing.T) {
	for typed, want := range map[string]string{
		"API.Bücher.example": "api.xn--bcher-kva.example", "https://x.example/": "x.example", "x.example:443": "x.example:443",
		"http://localhost:8080": "localhost:8080", "[0::1]:080": "[::1]:80",
	} {
		c, err := parse("config.toml", fmt.Appendf(nil, "%scredentials = [{ host = %q, type = 'bearer', secret = 'env:K' }]", directHeading, typed))
		if err != nil || c.Sites["s"].Credentials[0].Host != want {
			t.Errorf("%s: got %v", typed, err)
		}
	}
}

func TestDirectMistakesNameTheirLineAndKey(t *testing.T) {
	const (
		heading = "[[sites.s.credentials]]\n"
		keyed   = heading + "secret = 'env:K'\n"
		bearer  = keyed + "type = 'bearer'\n"
		hosted  = keyed + "host = 'x.example'\n"
		login   = heading + "host = 'x.example'\ntype = 'oauth'\n"
		machine = hosted + "type = 'client_credentials'\nclient_id = 'app'\n"
	)
	for text, want := range map[string]string{
		bearer + "host = '*.x.example'":                                                     ":7: sites.s.credentials.host: write one exact host",
		bearer + "host = 'x.example/v1'":                                                    ":7: sites.s.credentials.host: write one exact host",
		bearer + "host = 'x.example:70000'":                                                 ":7: sites.s.credentials.host: write one exact host",
		bearer + "host = 'me:hunter2@x.example'":                                            ":7: sites.s.credentials.host: write one exact host",
		bearer + "host = 'http://x.example'":                                                ":7: sites.s.credentials.host: a credential is sent only over https",
		bearer + "host = 'x.example'\n" + bearer + "host = 'X.example:443'":                 ":11: sites.s.credentials.host: an earlier credential",
		hosted + "type = 'header'\nheader = 'host'":                                         ":8: sites.s.credentials.header: a credential cannot be sent as",
		hosted + "type = 'oauth'\nissuer = 'https://x.example'":                             ":5: sites.s.credentials.secret: a client's secret goes with",
		machine + "token_url = 'http://x.example/token'":                                    ":9: sites.s.credentials.token_url: this server sees secrets",
		machine + "token_url = 'https://x.example'\nrenew_before = '-1s'":                   ":10: sites.s.credentials.renew_before: ",
		heading + "host = 'x.example'\ntype = 'bearer'\nsecret = 'vault:oauth/s/x.example'": ":7: sites.s.credentials.secret: ",
		login + "client_id = 'app'":                                                         ":4: sites.s.credentials.issuer: a credential of type oauth needs this key",
		login + "token_url = 'https://x.example'":                                           ":4: sites.s.credentials.authorization_url: token_url needs",
		login + "authorization_url = 'https://x.example'":                                   ":4: sites.s.credentials.token_url: authorization_url needs",
		login + "authorization_url = 'https://x.example'\ntoken_url = 'https://x.example'":  ":4: sites.s.credentials.client_id: ",
		login + "authorization_url = 'http://x.example'":                                    ":7: sites.s.credentials.authorization_url: this server sees secrets",
		login + "auth_method = 'body'":                                                      ":7: sites.s.credentials.auth_method: ",
		login + "params.redirect_uri = 'https://other.example'":                             ":7: sites.s.credentials.params.redirect_uri: tabwire sets",
		login + "params.client_secret = 'hunter2'":                                          ":7: sites.s.credentials.params.client_secret: tabwire sets",
		bearer + "host = 'x.example'\nparams.audience = 'a'":                                ":8: sites.s.credentials.params: a credential of type bearer does not use",
		"policy.sources = ['http://opa.example:8181']":                                      ":4: sites.s.policy.sources: this server sees secrets",
		"policy.sources = ['ftp://opa.example']":                                            ":4: sites.s.policy.sources: write a full URL",
	} {
		_, err := parse("config.toml", []byte(directHeading+text))
		if got := fmt.Sprint(err); !strings.Contains(got, "config.toml"+want) || strings.Contains(got, "hunter2") {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestAFileURLBecomesAPath(t *testing.T) {
	dir := t.TempDir()
	absolute := "/" + strings.TrimPrefix(filepath.ToSlash(dir), "/") + "/my%20rules"
	for _, source := range []string{"file://" + absolute, "file://localhost" + absolute, "file://my%20rules"} {
		c, err := parse(filepath.Join(dir, "config.toml"), fmt.Appendf(nil, "%spolicy.sources = [%q]", directHeading, source))
		if err != nil || c.Sites["s"].Policy.Sources[0] != filepath.Join(dir, "my rules") {
			t.Errorf("%s: got %v", source, err)
		}
	}
}
