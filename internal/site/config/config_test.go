package config

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
)

func everyKey(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile("testdata/every-key.toml")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func load(t *testing.T, dir, text string) (*Config, error) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, "config.toml"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(home.Locate(dir))
}

// values is a site without the record of where it was defined.
func values(site *Site) *Site {
	plain := *site
	plain.file, plain.key = nil, nil
	return &plain
}

func TestEveryKeyIsRead(t *testing.T) {
	dir := t.TempDir()
	c, err := load(t, dir, everyKey(t))
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]*Site{
		"shop": {
			Via: ViaBrowser, Domains: []string{"shop.example", "xn--bcher-kva.example"}, Capabilities: []string{"fetch", "read_cookies"},
			Page: "https://www.shop.example/account", InTab: true, Reads: []string{"POST /api/search"}, Browser: "Büro", MaxInFlight: 3,
			Tokens: []Token{{Header: "Authorization", From: "local_storage", Name: "auth", Pointer: "/token", Prefix: "Bearer ", Decode: "url", To: []string{"https://api.shop.example"}}},
		},
		"tracker": {
			Via: ViaDirect, Domains: []string{"api.tracker.example", "*"}, Writes: "ask", AllowPrivate: true,
			Policy: &Policy{Mode: "all", Sources: []string{filepath.Join(dir, "rules", "tracker.rego"), "https://opa.example"}},
			Credentials: []Credential{
				{Host: "api.tracker.example", Type: "bearer", Secret: "env:TRACKER_TOKEN", CallerWins: true},
				{
					Host: "id.tracker.example", Type: "client_credentials", Secret: "vault:tracker", TokenURL: "https://id.tracker.example/token",
					ClientID: "agent", Scopes: []string{"read"}, RenewBefore: &Duration{time.Minute},
				},
			},
		},
	}
	for name, site := range want {
		if !reflect.DeepEqual(values(c.Sites[name]), site) {
			t.Errorf("%s:\n got %+v\nwant %+v", name, c.Sites[name], site)
		}
	}
	servers := map[string]*Server{
		"notes": {[]string{"notes-mcp", "--stdio"}, map[string]string{"LOG_LEVEL": "info"}, map[string]string{"NOTES_TOKEN": "vault:notes"}},
		"local": {Command: []string{filepath.Join(dir, "bin", "server"), "./untouched"}},
	}
	if !reflect.DeepEqual(c.Servers, servers) {
		t.Errorf("servers: %+v, %+v", c.Servers["notes"], c.Servers["local"])
	}
}

func TestHowTheFileWasSavedChangesNothing(t *testing.T) {
	dir, clean := t.TempDir(), everyKey(t)
	want, _ := load(t, dir, clean)
	for name, text := range savedForms(clean, "[servers.notes]") {
		if got, err := load(t, dir, text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

// savedForms is a file as editors and other tools save it. laterLine is the start of any line but the first.
func savedForms(clean, laterLine string) map[string]string {
	wide := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, bom).NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
		return text
	}
	return map[string]string{
		"BOM":               "\ufeff" + clean,
		"joined files":      "\ufeff" + strings.Replace(clean, laterLine, "\ufeff"+laterLine, 1),
		"CRLF":              strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                strings.ReplaceAll(clean, "\n", "\r"),
		"no last newline":   strings.TrimSpace(clean),
		"DOS end mark":      clean + "\x1a",
		"Latin-1 comment":   clean + "# B\xfcro\n",
		"UTF-16LE":          wide(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":          wide(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE, no mark": wide(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE, no mark": wide(unicode.BigEndian, unicode.IgnoreBOM),
	}
}

const (
	shop       = "[sites.shop]\ndomains = [\"shop.example\"]\n"
	withPage   = shop + "page = \"https://shop.example/\"\n"
	token      = "[[sites.shop.tokens]]\nheader = \"X-A\"\nfrom = \"meta\"\nname = \"a\"\n"
	direct     = shop + "via = \"direct\"\n"
	credential = direct + "[[sites.shop.credentials]]\nhost = \"shop.example\"\n"
)

var mistakes = []struct{ text, place, advice string }{
	{shop + "graphql = ['/graphql?x=1']", `:3: sites.shop.graphql: "/graphql?x=1" has a query`, ""},
	{shop + "[[sites.shop.rules]]\nrequest = 'POST /a'\nclass = 'raed'", ":5: sites.shop.rules", `"read"`},
	{shop + "[[sites.shop.rules]]\nrequest = 'DELETE /a'\nclass = 'read'", ":4: sites.shop.rules.request: a DELETE is never a read", ""},
	{shop + "[[sites.shop.rules]]\nrequest = 'POST /a'\nclass = 'read'\nmatch = { a = ['*x'] }", `:6: sites.shop.rules.match: field "a": "*x" has a * that is not at its end`, ""},
	{shop + "[[sites.shop.rules]]\nrequest = 'POST /a'\nclass = 'read'\nmatch = { a.b = 'x' }", ":6: sites.shop.rules", "needs quotes"},
	{"[sites.shop]\ndomain = [\"a.example\"]", ":2: sites.shop.domain: unknown key", `Did you mean "domains"?`},
	{shop + "InTab = true", ":3: sites.shop.InTab: unknown key", `Did you mean "in_tab"?`},
	{shop + "Domains = []", ":3: sites.shop.Domains: unknown key", `Did you mean "domains"?`},
	{"\n[site.shop]", ":2: site: unknown key", `Did you mean "sites"?`},
	{"[sites.shop.example]\ndomains = []", ":1: sites.shop.example: unknown key", `[sites."shop.example"]`},
	{withPage + token + "in_tab = true", ":8: sites.shop.tokens.in_tab: unknown key", "belongs under [sites.NAME]"},
	{withPage + token + token + "pointr = \"/a\"", ":12: sites.shop.tokens.pointr: unknown key", `"pointer"`},
	{shop + "colour = 1", ":3: sites.shop.colour: unknown key", "The keys here are allow_private, browser,"},
	{"[sites.shop]\ndomains = \"a.example\"", ":2: sites.shop.domains: expected a list, found text", "square brackets"},
	{shop + "in_tab = \"true\"", ":3: sites.shop.in_tab: expected true or false", "without quotes"},
	{shop + "[sites.shop.tokens]", ":3: sites.shop.tokens: expected a list", "[[sites.shop.tokens]]"},
	{"[[sites.shop]]", ":1: sites.shop: expected a table", "[sites.shop]"},
	{"[sites]\ndomains = [\"a.example\"]", ":2: sites.domains: expected a table", "[sites.NAME]"},
	{"\n\n[sites.shop]", ":3: sites.shop.domains: a site needs at least one domain", "domains = "},
	{"[sites.shop]\ndomains = [\n\"a.example\",\n\"co.uk\",\n]", `:4: sites.shop.domains: "co.uk" is a public suffix`, ""},
	{"[sites.shop]\ndomains = [\"*\"]", ":2: sites.shop.domains: domain \"*\" has a wildcard", ""},
	{shop + "capabilities = [\"read_cookie\"]", ":3: sites.shop.capabilities:", `Did you mean "read_cookies"?`},
	{shop + "page = \"https://other.example/\"", ":3: sites.shop.page: other.example is outside", ""},
	{shop + "reads = [\"/search\"]", ":3: sites.shop.reads:", ""},
	{shop + "max_in_flight = 0", ":3: sites.shop.max_in_flight: 0 is not from 1 to 64", ""},
	{withPage + token + "[[sites.shop.tokens]]\nheader = \"X-B\"\nfrom = \"localStorage\"", ":10: sites.shop.tokens.from:", `Did you mean "local_storage"?`},
	{withPage + token + "[[sites.shop.tokens]]\nquery = 'Action[]'\nfrom = 'meta'\nname = 'm'", ":9: sites.shop.tokens.query: a token cannot go into", ""},
	{withPage + "tokens = [{json = '/0/method', from = 'meta', name = 'm'}]", ":4: sites.shop.tokens.json: a token cannot go into", ""},
	{withPage + "graphql = ['/gql']\ntokens = [{json = '/doc_id', from = 'meta', name = 'm'}]", ":5: sites.shop.tokens.json: a token cannot go into", ""},
	{withPage + "tokens = [\n{header = \"X-A\", from = \"meta\", name = \"a\"},\n{header = \"X-B\", from = \"meta\"},\n]", ":6: sites.shop.tokens.name:", ""},
	{withPage + token + "prefix = '" + strings.Repeat("a", 257) + "'", ":8: sites.shop.tokens.prefix: it has 257 characters, and the limit is 256", ""},
	{shop + "url = 'https://shop.example/'\npage = 'del.php?action=delete'\n" + token, ":4: sites.shop.page: tabwire would load this by itself", "only reads"},
	{shop + "page = 'https://shop.example/logout'\nin_tab = true", ":3: sites.shop.page: tabwire would load this by itself", ""},
	{withPage + token + "[[sites.shop.tokens]]\nheader = 'X-B'\nfrom = 'response'\nurl = '/del.php?action=delete'", ":11: sites.shop.tokens.url: tabwire would load", ""},
	{shop + "via = \"drect\"", ":3: sites.shop.via:", `Did you mean "direct"?`},
	{shop + "writes = \"never\"", ":3: sites.shop.writes: this key is for the direct route", "in the extension"},
	{shop + "[[sites.shop.credentials]]", ":3: sites.shop.credentials: this key is for the direct route", `via = "direct"`},
	{direct + "in_tab = false", ":4: sites.shop.in_tab: this key is for the browser route", ""},
	{direct + "writes = \"yes\"", `:4: sites.shop.writes: "yes" is not one of never, ask, allow`, ""},
	{credential + "type = \"bearer\"", ":4: sites.shop.credentials.secret: a credential of type bearer needs", ""},
	{credential + "type = \"bearer\"\nsecret = \"env:A\"\nuser = \"a\"", ":8: sites.shop.credentials.user: a credential of type bearer does not use", ""},
	{credential + "type = \"oauth\"\nissuer = \"id.example\"", ":7: sites.shop.credentials.issuer: write a full URL", ""},
	{credential + "renew_before = 30", ":6: sites.shop.credentials.renew_before: this is not a length of time", `"30s"`},
	{shop + "[sites.shop.policy]", ":3: sites.shop.policy.sources: a policy needs", ""},
	{"[servers.notes]\ncommand = []", ":2: servers.notes.command: a server needs a command", ""},
	{"[servers.notes]\ncommand = [\"a\"]\nenv = { PORT = 80 }", ":3: servers.notes.env.PORT: expected text, found a number", "in quotes"},
	{"[sites.\"a\\u001b\"]", `:1: sites."a\x1b": a name is visible text`, ""},
	{"[sites.shop]\ndomains = [“a.example”]", ":2: domains: this line has typographic quotes", "straight"},
	{"[sites.shop]\ndomains\u00a0= []", ":2: column 8 has the invisible character U+00A0", "plain space"},
	{shop + "browser = Work", ":3: browser: the value is not quoted text", "in quotes"},
	{shop + "browser: Work", ":3: ", "not JSON or YAML"},
	{shop + "browser = \"B\xfcro\"", ":3: this line is not UTF-8", "UTF-8"},
	{"[servers.a]\ncommand = [\"C:\\Users\\a.exe\"]", ":2: command: ", "single quotes"},
	{"```toml\n" + shop + "```", ":1: this line is a Markdown code fence", "Delete it"},
	{shop + shop, ":3: ", "Keep one of the two"},
}

func TestMistakesAreNamedByFileLineAndKey(t *testing.T) {
	for _, mistake := range mistakes {
		_, err := parse("config.toml", []byte(mistake.text))
		var got *bridge.Error
		if !errors.As(err, &got) || got.Code != bridge.CodeBadConfig ||
			!strings.HasPrefix(got.Message, "config.toml"+mistake.place) || !strings.Contains(got.Remedy, mistake.advice) {
			t.Errorf("%s\n got %#v\nwant %q, then %q", mistake.text, err, mistake.place, mistake.advice)
		}
	}
}

func TestASecretPastedIntoTheFileIsNotEchoed(t *testing.T) {
	for _, text := range []string{
		credential + "type = \"bearer\"\nsecret = \"hunter2\"",
		credential + "type = \"bearer\"\nsecret = hunter2",
		credential + "type = \"bearer\"\nsecret = \"hunter2",
		credential + "type = \"bearer\"\ntoken = \"hunter2\"",
		credential + "type = \"basic\"\nsecret = \"env:A\"\nuser = \"a:hunter2\"",
		credential + "type = \"header\"\nsecret = \"env:A\"\nheader = \"X-Key: hunter2\"",
		credential + "type = \"oauth\"\nissuer = \"https://a:hunter2@id.example\"",
		"[servers.a]\ncommand = [\"a\"]\nsecrets = { A = \"hunter2\" }",
	} {
		_, err := parse("config.toml", []byte(text))
		var got *bridge.Error
		if !errors.As(err, &got) || strings.Contains(got.Message+got.Remedy, "hunter2") {
			t.Errorf("%s\ngave %#v", text, err)
		}
	}
}

func TestMissingAndOversizedFiles(t *testing.T) {
	dir := t.TempDir()
	if c, err := Load(home.Locate(dir)); err != nil || len(c.Sites) != 0 {
		t.Errorf("no file: %+v, %v", c, err)
	}
	if _, err := load(t, dir, strings.Repeat("#", maxFileSize)); err != nil {
		t.Errorf("at the limit: %v", err)
	}
	if _, err := load(t, dir, strings.Repeat("#", maxFileSize+1)); err == nil || !strings.Contains(err.Error(), "limit of 256 KiB") {
		t.Errorf("over the limit: %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(everyKey(f)))
	for _, mistake := range mistakes {
		f.Add([]byte(mistake.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := parse("config.toml", data)
		if err != nil {
			var got *bridge.Error
			if !errors.As(err, &got) || got.Remedy == "" || !strings.HasPrefix(got.Message, "config.toml:") {
				t.Fatalf("%#v", err)
			}
			return
		}
		for name, site := range c.Sites {
			if len(site.Domains) == 0 || site.Via == ViaBrowser && site.Writes != "" || !c.file.lines.has(key{"sites", name}) {
				t.Fatalf("accepted %q: %+v", name, site)
			}
		}
	})
}
