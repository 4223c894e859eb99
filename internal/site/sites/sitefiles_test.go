package sites

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/dev/fakeroute"
)

func openSiteFiles(t *testing.T, files map[string]string) *Set {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		if err := home.WriteFile(filepath.Join(dir, "sites", name+".toml"), []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	set, err := Open(home.Locate(dir))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = set.Close() })
	return set
}

func TestURLTellsApplicationsOnOneDomainApart(t *testing.T) {
	set := openSiteFiles(t, map[string]string{
		"home": "url = 'https://nas.example/'", "wiki": "url = 'https://nas.example/w/'", "git": "url = 'https://nas.example:3000/'",
		"broken": "url = 'https://nas.example/broken/'\npgae = 'a'",
		"work":   "url = 'https://mail.example/u/'", "private": "url = 'https://mail.example/u/'",
		"admin": "url = 'https://shop.example/admin/'", "shop": "domains = ['shop.example']",
	})
	for address, want := range map[string]string{
		"https://nas.example/w/api.php":   "wiki",
		"https://NAS.example:443/w?a=1":   "wiki",
		"https://nas.example/w/../photos": "home",
		"https://nas.example/wiki":        "home",
		"https://nas.example:3000/w/":     "git",
		"https://nas.example/broken/a":    "bad_config: ",
		"https://nas.example:4000/":       "bad_request: the sites broken and git and home and wiki cover",
		"https://mail.example/u/inbox":    "bad_request: the sites private and work cover",
		"https://shop.example/admin/":     "bad_request: the sites admin and shop cover",
	} {
		if got := nameOrError(set.ForURL(mustParse(t, address))); !strings.HasPrefix(got, want) {
			t.Errorf("%s gave %s, want %s", address, got, want)
		}
	}
}

// Any other site would lack the broken one's rules and policies.
func TestTheURLsOfABrokenSiteGoToNoOtherSite(t *testing.T) {
	for _, text := range []string{
		"url = 'https://api.shop.example/'\npgae = 'a'",
		"url = 'https://api.shop.example/'\n[policy",
		"url = 'https://api.shop.example/",
		"url = https://api.shop.example/ # no quotes",
		"url = “https://api.shop.example:8443/”",
		"url: api.shop.example/v1",
		"\ufeffulr='https://API.shop.example'\r\n",
		"domain = [\"api.shop.example\"]",
		"domains = [\n  'a.example',\n  '*.api.shop.example'\n",
		"[sites.api]\ndomains=[api.shop.example]",
		"[[tokens]]\ndomains = ['api.shop.example']",
		"browser = 'B\xfcro'\nurl = 'https://api.shop.example/'",
		"url = 'https://api.shop.example/'\n" + strings.Repeat("#", 1<<20),
	} {
		set := openSiteFiles(t, map[string]string{"api": text + "\n# not like other.example", "shop": "domains = ['shop.example']"})
		for address, want := range map[string]string{
			"https://api.shop.example/orders": "bad_config: " + filepath.Join(set.Config.SitesDir(), "api.toml"),
			"https://www.shop.example/":       "shop",
			"https://other.example/":          "other.example",
		} {
			if got := nameOrError(set.ForURL(mustParse(t, address))); !strings.HasPrefix(got, want) {
				t.Errorf("with %.80q, %s gave %s, want %s", text, address, got, want)
			}
		}
	}
}

func TestABrokenSitesNameIsNotTakenForADomain(t *testing.T) {
	set := openSiteFiles(t, map[string]string{"wiki": "?", "shop.example": "?"})
	for _, got := range []string{
		nameOrError(set.Named("wiki")), nameOrError(set.Named("Shop.Example")), nameOrError(set.ForURL(mustParse(t, "https://www.shop.example/"))),
	} {
		if !strings.HasPrefix(got, "bad_config: ") {
			t.Errorf("got %s", got)
		}
	}
}

func TestFixedHeadersYieldToTheCallers(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/moved" {
			http.Redirect(w, r, "/", http.StatusFound)
			return
		}
		fmt.Fprint(w, r.Header["X-Version"], r.Header["X-Other"])
	}))
	defer server.Close()
	site, err := openSiteFiles(t, map[string]string{
		"api": fmt.Sprintf("url = %q\nvia = 'direct'\nheaders = { x-version = ' 2 ', X-Other = 'b' }", server.URL),
	}).Named("api")
	if err != nil {
		t.Fatal(err)
	}
	for want, header := range map[string]http.Header{
		"[2] [b]": {}, "[3] [b]": {"X-Version": {"3"}}, "[4] [b]": {"x-version": {"4"}}, "[] [b]": {"X-Version": {}},
	} {
		for _, path := range []string{"/", "/moved"} {
			resp, err := redirect.Follow(&http.Request{URL: mustParse(t, server.URL+path), Header: header}, site.Route.Send)
			if err != nil {
				t.Fatal(err)
			}
			got, _ := io.ReadAll(resp.Body)
			if resp.Body.Close(); string(got) != want || header["X-Other"] != nil {
				t.Errorf("%s received %s, want %s; the caller's headers are now %v", path, got, want, header)
			}
		}
	}
}

// redirector sends each request on to the URL in its query, and notes who got the header X-Team.
type redirector struct{ got []string }

func (r *redirector) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.Header.Get("X-Team") != "" {
		r.got = append(r.got, req.URL.Host)
	}
	resp := &http.Response{StatusCode: http.StatusOK, Body: http.NoBody, Request: req}
	if req.URL.RawQuery != "" {
		resp.StatusCode, resp.Header = http.StatusFound, http.Header{"Location": {req.URL.RawQuery}}
	}
	return resp, nil
}

func TestFixedHeadersGoOnlyToDomainsThatTheSiteNames(t *testing.T) {
	set := openSiteFiles(t, map[string]string{"web": "via = 'direct'\nurl = 'https://a.example/v1/'\ndomains = ['*', 'b.example']\nheaders.X-Team = 'tea'"})
	sites := new(redirector)
	route := fakeroute.Over(sites)
	route.Config = set.Config.Sites["web"]
	client := redirect.Client(redirect.Sender(route.Send))
	resp, err := client.Get("https://a.example/?https://other.example/?https://a.example.other.example/?https://a.ex/?https://api.b.example/")
	if err != nil {
		t.Fatal(err)
	}
	if resp.Body.Close(); strings.Join(sites.got, " ") != "a.example api.b.example" {
		t.Errorf("the header went to %q", sites.got)
	}
}
