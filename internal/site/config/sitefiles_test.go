package config

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
)

const wiki = "url = \"https://wiki.example/w/\"\n"

func writeSiteFile(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := home.WriteFile(filepath.Join(dir, "sites", name), []byte(text)); err != nil {
		t.Fatal(err)
	}
}

func loadWithFiles(t *testing.T, configText string, files map[string]string) *Config {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		writeSiteFile(t, dir, name, text)
	}
	c, err := load(t, dir, configText)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func wantBadConfig(t *testing.T, err error, message, advice string) {
	t.Helper()
	got, is := errors.AsType[*bridge.Error](err)
	if !is || got.Code != bridge.CodeBadConfig || !strings.Contains(got.Message, message) || !strings.Contains(got.Remedy, advice) {
		t.Errorf("got %#v\nwant %q, then %q", err, message, advice)
	}
}

func TestASiteFileHoldsTheKeysOfATable(t *testing.T) {
	c := loadWithFiles(t, everyKey(t), nil)
	for _, name := range c.SiteNames() {
		_, table, _ := strings.Cut(everyKey(t), "[sites."+name+"]")
		table = strings.ReplaceAll(table, "sites."+name+".", "")
		table = table[:configHeading.FindStringIndex(table)[0]]
		site, err := ParseSite(c.Path, []byte(table))
		if err != nil || !reflect.DeepEqual(values(site), values(c.Sites[name])) {
			t.Errorf("%s:\n got %+v, %v\nwant %+v", name, site, err, c.Sites[name])
		}
	}
}

func TestHowASiteFileWasSavedChangesNothing(t *testing.T) {
	clean, err := os.ReadFile("testdata/site-files-1/sites/wiki.toml")
	if err != nil {
		t.Fatal(err)
	}
	want := mustParseSite(t, string(clean))
	for name, text := range savedForms(string(clean), "[[tokens]]") {
		if got, err := ParseSite("wiki.toml", []byte(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

var siteFileMistakes = []struct{ text, place, advice string }{
	{"", ": domains: a site needs at least one domain", "url = "},
	{"\nulr = 'https://a.example/'", ":2: ulr: unknown key", `Did you mean "url"?`},
	{"[sites.wiki]\n" + wiki, ":1: sites: unknown key", "Remove the heading [sites.NAME]"},
	{wiki + "[servers.a]", ":2: servers: unknown key", "belongs in config.toml"},
	{wiki + "from = 'meta'", ":2: from: unknown key", "belongs under [[tokens]]"},
	{wiki + "[[tokens]]\nin_tab = true", ":3: tokens.in_tab: unknown key", "at the top of the file"},
	{wiki + "[tokens]", ":2: tokens: expected a list", "[[tokens]]"},
	{wiki + "[tokens]\n[tokens]", ":3: ", ": [[tokens]]"},
	{wiki + "policy = 'a.rego'", ":2: policy: expected a table", "[policy]"},
	{wiki + "writes = 'never'", ":2: writes: this key is for the direct route", ""},
	{wiki + "[[tokens]]\nheader = 'X-A'\nfrom = 'meta'", ":2: tokens.name: ", ""},
	{wiki + "[[tokens]]\nfrom = 'meta'\nname = 'a'", ":2: tokens.header: a token goes to exactly one of", ""},
	{wiki + "[[tokens]]\nheader = 'X-A'\nform = 'a'\nfrom = 'sapisid'", ":4: tokens.form: a token goes to exactly one of", ""},
	{wiki + "[[tokens]]\njson = 'auth.token'\nfrom = 'sapisid'", `:3: tokens.json: "auth.token" is not a JSON pointer; write "/auth/token"`, ""},
	{wiki + "[[tokens]]\nquery = 'a'\nfrom = 'response'", ":2: tokens.url: give the URL", ""},
	{wiki + "[[tokens]]\nquery = 'a'\nfrom = 'response'\nurl = 'https://other.example/'", ":5: tokens.url: other.example is outside", ""},
	{wiki + "[[tokens]]\nquery = 'a'\nfrom = 'response'\nurl = 'a'\nname = 'Set-Cookie'", ":6: tokens.name: ", ""},
	{wiki + "[[tokens]]\nquery = 'a'\nfrom = 'cookie'\nname = 'abc*'", ":5: tokens.name: a name may hold one *", ""},
	{wiki + "[[tokens]]\nquery = 'a'\nfrom = 'sapisid'\nbetween = ['a']", ":5: tokens.between: ", ""},
	{wiki + "[[tokens]]\nquery = 'a'\nfrom = 'sapisid'\nonly = ['api.php']", ":5: tokens.only: ", ""},
	{wiki + strings.Repeat("#", maxFileSize), ": the file is over the limit of 256 KiB", ""},

	{"url = ''", ":1: url: this is not a whole http or https URL", ""},
	{"url = 'wiki.example/w/'", ":1: url: this is not a whole http or https URL", "https://"},
	{"url = 'ftp://wiki.example/'", ":1: url: this is not a whole", ""},
	{"url = 'https://a:hunter2@wiki.example/'", ":1: url: this URL has a user name", ""},
	{"url = 'https://wiki.example/?key=hunter2'", ":1: url: a base address has no query", "Remove"},
	{"url = 'https://wiki.example/#/home'", ":1: url: a base address has no query or fragment", ""},
	{"url = 'https://github.io/'", `:1: url: "github.io" is a public suffix`, ""},
	{"domains = ['other.example']\n" + wiki, ":2: url: wiki.example is outside the site's domains", "remove domains"},
	{wiki + "domains = []", ":2: domains: a site needs at least one domain", ""},

	{"domains = ['a.example']\npage = 'account'", ":2: page: this is not a whole URL, and the site has no url", "With url"},
	{"domains = ['a.example']\nreads = [\n'POST /a',\n'POST b']", ":4: reads: the path does not start with /", "With url"},
	{"domains = ['a.example']\ngraphql = ['graphql']", ":2: graphql: the path does not start with /", "With url"},
	{"domains = ['a.example']\n[[rules]]\nrequest = 'POST rpc'", ":3: rules.request: the path does not start with /", "With url"},
	{wiki + "page = 'wiki.example/w/index.php'", ":2: page: this starts with the host wiki.example", ""},
	{wiki + "page = 'https://other.example/'", ":2: page: other.example is outside", ""},
	{wiki + "reads = ['api.php']", ":2: reads: ", ""},
	{wiki + "reads = ['POST https://other.example/a']", ":2: reads: ", ""},

	{wiki + "headers = ['X-A: hunter2']", ":2: headers: expected a table", `headers = { Name = "value" }`},
	{wiki + "headers = { X-Version = 2 }", ":2: headers.X-Version: expected text", "in quotes"},
	{wiki + "[headers]\n'X-Key: hunter2' = ''", ":3: headers: a header's name has", ""},
	{wiki + "[headers]\nX-A = 'a'\npage = 'index.php'", ":4: headers.page: this is a key of the site", "above the heading [headers]"},
	{wiki + "[headers]\nX-A = 'a'\nx-a = 'b'", ":4: headers.x-a: the header X-A is set twice", ""},
	{wiki + "headers.X-A = '" + strings.Repeat("a", maxHeadersSize) + "'", ":2: headers: the headers are over the limit of 8 KiB", ""},
	{"via = 'direct'\ndomains = ['*']\nheaders.X-A = 'a'", ":3: headers: headers go only to domains that the site names", ""},
}

func TestMistakesInASiteFileAreNamedByFileLineAndKey(t *testing.T) {
	for _, mistake := range siteFileMistakes {
		_, err := ParseSite("wiki.toml", []byte(mistake.text))
		wantBadConfig(t, err, "wiki.toml"+mistake.place, mistake.advice)
		if err != nil && strings.Contains(err.Error(), "hunter2") {
			t.Errorf("a secret is echoed: %v", err)
		}
	}
}

func TestFixedHeadersCannotSetWhatTheBrowserOwns(t *testing.T) {
	for _, via := range []string{"via = 'browser'\n", "via = 'direct'\n"} {
		for _, name := range strings.Fields(`Cookie cOOKIE Origin Referer Host Content-Length Transfer-Encoding User-Agent
			Sec-Fetch-Site Proxy-Authorization X-HTTP-Method-Override x_http_method`) {
			_, err := ParseSite("wiki.toml", []byte(wiki+via+"headers."+name+" = 'a'"))
			wantBadConfig(t, err, "wiki.toml:3: headers."+name+": ", "Remove it")
		}
		for _, value := range []string{`"a\r\nCookie: b"`, `"a\n"`, `"\ra"`, `"a\u0000"`, `"""a` + "\n" + `b"""`} {
			_, err := ParseSite("wiki.toml", []byte(wiki+via+"headers.X-A = "+value))
			wantBadConfig(t, err, "wiki.toml:3: headers.X-A: the value has a line break", "")
		}
		_, err := ParseSite("wiki.toml", []byte(wiki+via+`headers."X-A: a\r\nCookie" = 'b'`))
		wantBadConfig(t, err, "wiki.toml:3: headers: a header's name has", "")
	}
}

func TestOnlySiteFilesAreRead(t *testing.T) {
	files := map[string]string{"wiki.toml": wiki, "shop.example.toml": wiki, "Notes.TOML": wiki, "bu\u0308ro.toml": wiki}
	for _, name := range strings.Fields(`wiki.toml~ wiki.toml.bak wiki.toml.orig wiki.toml.txt .wiki.toml.swp .#wiki.toml #wiki.toml#
		._wiki.toml ~$wiki.toml wiki~.toml wiki.bak.toml wiki.OLD.toml .toml wiki.rego old/wiki.toml`) {
		files[name] = "not a site"
	}
	c := loadWithFiles(t, shop, files)
	if want := []string{"Notes", "büro", "shop", "shop.example", "wiki"}; !slices.Equal(c.SiteNames(), want) || len(c.Broken) > 0 {
		t.Errorf("got %q, want %q", c.AllSiteNames(), want)
	}
}

func TestABrokenSiteFileBreaksOnlyItsSite(t *testing.T) {
	c := loadWithFiles(t, shop+"[sites.bank]\ndomains = ['bank.example']", map[string]string{
		"wiki.toml": wiki, "typo.toml": wiki + "pgae = 'a'", "shop.toml": wiki, "folder.toml/a": "", "zero\u200bwidth.toml": wiki,
	})
	if want := []string{"bank", "wiki"}; !slices.Equal(c.SiteNames(), want) {
		t.Errorf("the usable sites are %q, want %q", c.SiteNames(), want)
	}
	for name, want := range map[string]string{
		"typo":            "typo.toml:2: pgae: unknown key",
		"shop":            "config.toml:1: sites.shop: this site is also defined in " + filepath.Join(c.SitesDir(), "shop.toml"),
		"folder":          "folder.toml is not a plain file",
		"zero\u200bwidth": "width.toml: a name is visible text",
	} {
		_, err := c.Site(name)
		wantBadConfig(t, err, want, "")
	}
}

func TestLoadSiteReadsTheFileAsItIsNow(t *testing.T) {
	c := loadWithFiles(t, shop, map[string]string{"wiki.toml": wiki})
	dir := filepath.Dir(c.Path)
	writeSiteFile(t, dir, "wiki.toml", "url = 'https://moved.example/'")
	if site, err := c.LoadSite("wiki"); err != nil || site.URL != "https://moved.example/" || c.Sites["wiki"].URL != "https://wiki.example/w/" {
		t.Errorf("after a change: %+v, %v; the config has %+v", site, err, c.Sites["wiki"])
	}
	writeSiteFile(t, dir, "shop.toml", wiki)
	_, err := c.LoadSite("shop")
	wantBadConfig(t, err, "also defined", "")
	for _, name := range []string{"missing", "../config"} {
		if _, err := c.LoadSite(name); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}

func TestAPolicyStartsFromTheSiteFilesFolder(t *testing.T) {
	c := loadWithFiles(t, "", map[string]string{"wiki.toml": wiki + "policy.sources = ['wiki.rego']"})
	if got, want := c.Sites["wiki"].Policy.Sources[0], filepath.Join(c.SitesDir(), "wiki.rego"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzParseSite(f *testing.F) {
	f.Add([]byte(wiki + "page = 'a'\nreads = ['POST b']\nheaders.X-A = 'c'"))
	for _, mistake := range siteFileMistakes {
		f.Add([]byte(mistake.text[:min(len(mistake.text), 200)]))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		new(BrokenSite).skim(data)
		site, err := ParseSite("wiki.toml", data)
		if err != nil {
			wantBadConfig(t, err, "wiki.toml:", " ")
		} else if len(site.Domains) == 0 || site.URL != "" && !strings.HasSuffix(site.URL, "/") {
			t.Errorf("accepted %+v", site)
		}
	})
}
