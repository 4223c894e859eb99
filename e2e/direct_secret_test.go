package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestDirectSecretCommands(t *testing.T) {
	u := newDirectUser(t)
	api := u.echoingAPI()
	u.keyedSite(api, "vault:key", "")
	u.want(1, "tabwire secret set key", "fetch", api.URL("/"))
	u.want(2, "never an argument", "secret", "set", "key", apiKey)
	u.want(2, "never an argument", "secret", "set", "key="+apiKey)
	u.want(2, "needs a NAME of", "secret", "set", "oauth/api/host")
	u.setSecret("key", apiKey)
	u.setSecret("spare", "a spare secret")
	u.want(0, "key\nspare\n", "secret", "list")
	u.want(1, "passphrase is wrong", "TABWIRE_VAULT_PASSPHRASE=wrong", "fetch", api.URL("/"))
	u.want(1, "passphrase is wrong", "TABWIRE_VAULT_PASSPHRASE=wrong", "secret", "remove", "key")
	api.WantCount("", 0)
	u.want(0, "REDACTED", "fetch", api.URL("/"))
	if got := api.Last("").Header.Get("Authorization"); got != "Bearer "+apiKey {
		t.Errorf("the site received %q", got)
	}

	u.want(0, "nothing uses the vault's entry spare", "TABWIRE_VAULT_PASSPHRASE=", "doctor")
	u.want(0, "", "secret", "remove", "spare")
	u.want(2, "no entry", "secret", "remove", "spare")
	if got := u.want(0, "", "secret", "list"); got.Stdout != "key\n" {
		t.Errorf("got %+v", got)
	}
}

// What this checks is at its end, in wantNoSecretAnywhere.
func TestDirectFailuresShowNoSecret(t *testing.T) {
	u := newDirectUser(t)
	api := u.echoingAPI()
	// A redirect to the same server could reuse the connection, and take the surplus bytes for its answer.
	elsewhere := u.Serve("127.0.0.1", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "elsewhere") }))
	u.write("api.rego", "package mcp.fetch\n\nallow if input.url_parsed.path != \"/error\"\nallow if to_number(input.headers.authorization)")
	u.write("all.rego", "package mcp.fetch\n\nallow if input.url_parsed.path != \"/error\"")
	u.keyedSite(api, "env:API_KEY", "writes = 'allow'\npolicy = { mode = 'any', sources = ['all.rego', 'api.rego'] }")
	mcp := u.start("mcp", "api")
	_, _ = fmt.Fprintln(mcp.Stdin, `{"jsonrpc":"2.0","id":"start","method":"initialize","params":{"protocolVersion":"2025-06-18","capabilities":{},"clientInfo":{"name":"test","version":"1"}}}`)
	mcp.WaitOutput(`"id":"start"`)
	for i, c := range []struct {
		method, path string
		exit         int
		words        string
	}{
		{"GET", "/", 0, "REDACTED"},
		{"GET", "/fail", 5, "REDACTED"},
		{"GET", "/surplus?" + elsewhere.URL("/"), 0, "elsewhere"},
		{"GET", "/garbage", 1, "network"},
		{"GET", "/away", 4, "domain_denied"},
		{"GET", "/error", 4, "policy_denied"},
		{"POST", "/drop", 6, "outcome_unknown"},
		{"POST", "/garbage", 6, "outcome_unknown"},
	} {
		u.want(c.exit, c.words, "fetch", "-i", "-X", c.method, api.URL(c.path))
		_, _ = fmt.Fprintf(mcp.Stdin, `{"jsonrpc":"2.0","id":%d,"method":"tools/call","params":{"name":"http_request","arguments":{"method":%q,"url":%q}}}`+"\n",
			i, c.method, api.URL(c.path))
		if result := mcp.WaitOutput(fmt.Sprintf(`"id":%d,.*\n`, i)); !strings.Contains(result, c.words) {
			t.Errorf("%+v: the tool gave %s", c, result)
		}
	}
	u.want(0, "Bearer ***REDACTED***", "fetch", api.URL("/"), "--jq", ".echo")
	api.WantCount("POST /drop", 2)
	log, _ := os.ReadFile(filepath.Join(u.Home, "direct.jsonl"))
	if !strings.Contains(string(log), `"path":"/drop","class":"destructive","tool":"http_request","error":"outcome_unknown"`) {
		t.Errorf("the log is\n%s", log)
	}
}

func TestDirectWarningsReachTheUser(t *testing.T) {
	u := newDirectUser(t)
	api := u.echoingAPI()
	u.Config("[sites.api]\nvia = 'direct'\ndomains = ['127.0.0.1']\ncredentials = [{ host = 'other.test', type = 'bearer', secret = 'env:API_KEY' }]")
	for _, command := range [][]string{{"fetch", api.URL("/")}, {"doctor"}} {
		u.want(0, "config.toml:4: sites.api.credentials.host: other.test is outside", command...)
	}
}
