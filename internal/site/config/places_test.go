package config

import (
	"net/url"
	"slices"
	"strings"
	"testing"
)

func mustParseSite(t *testing.T, text string) *Site {
	t.Helper()
	site, err := ParseSite("wiki.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return site
}

func TestURLGivesTheDomainsAndThePage(t *testing.T) {
	for typed, want := range map[string]struct{ folder, domain string }{
		"https://wiki.example":             {"https://wiki.example/", "wiki.example"},
		"https://wiki.example/w":           {"https://wiki.example/w/", "wiki.example"},
		" HTTPS://Wiki.Example:443/W/? ":   {"https://wiki.example/W/", "wiki.example"},
		"https://www.wiki.example:8443/w/": {"https://www.wiki.example:8443/w/", "www.wiki.example"},
		"https://bücher.example/my wiki":   {"https://xn--bcher-kva.example/my%20wiki/", "xn--bcher-kva.example"},
		"https://wiki.example/a%2Fb/x/..":  {"https://wiki.example/a%2Fb/", "wiki.example"},
		"http://localhost:8080":            {"http://localhost:8080/", "localhost:8080"},
		"http://[::1]:8080/w":              {"http://[::1]:8080/w/", "[::1]:8080"},
	} {
		site := mustParseSite(t, "url = '"+typed+"'")
		if site.URL != want.folder || site.Page != want.folder || !slices.Equal(site.Domains, []string{want.domain}) {
			t.Errorf("%q gave url %q, page %q and domains %q, want %+v", typed, site.URL, site.Page, site.Domains, want)
		}
	}
	if site := mustParseSite(t, wiki+"via = 'direct'"); site.Page != "" {
		t.Errorf("a direct site got the page %q", site.Page)
	}
}

func TestResolve(t *testing.T) {
	site := mustParseSite(t, wiki)
	for place, want := range map[string]string{
		"":                        "https://wiki.example/w/",
		"api.php":                 "https://wiki.example/w/api.php",
		"./api.php":               "https://wiki.example/w/api.php",
		"../../api.php":           "https://wiki.example/api.php",
		"/api.php":                "https://wiki.example/api.php",
		"//other.example/a":       "https://wiki.example//other.example/a",
		"@other.example":          "https://wiki.example/w/@other.example",
		"Special:Search":          "https://wiki.example/w/Special:Search",
		"?next=https://a/../b#c":  "https://wiki.example/w/?next=https://a/../b#c",
		"rest.php/*":              "https://wiki.example/w/rest.php/*",
		"pages/{title}/a%2Fb":     "https://wiki.example/w/pages/{title}/a%2Fb",
		"https://other.example/a": "https://other.example/a",
	} {
		if got, err := site.Resolve(place); got != want || err != nil {
			t.Errorf("%q gave %q, %v, want %q", place, got, err, want)
		}
	}
}

func TestPlacesAreRelativeToURL(t *testing.T) {
	const keys = wiki + `
		page = "index.php?title=Special:Preferences"
		reads = ["POST api.php", "post  rest.php/search/*", "POST /other"]
		graphql = ["graphql", "/graphql"]
		rules = [{ request = "* rest.php/*", class = "write" }, { request = "POST /rpc", class = "read" }]`
	c, err := parse("config.toml", []byte("[sites.wiki]\n"+keys))
	if err != nil {
		t.Fatal(err)
	}
	for _, site := range []*Site{c.Sites["wiki"], mustParseSite(t, keys)} {
		if want := "https://wiki.example/w/index.php?title=Special:Preferences"; site.Page != want {
			t.Errorf("page is %q, want %q", site.Page, want)
		}
		if want := []string{"POST /w/api.php", "post /w/rest.php/search/*", "POST /other"}; !slices.Equal(site.Reads, want) {
			t.Errorf("reads are %q, want %q", site.Reads, want)
		}
		if want := []string{"https://wiki.example/w/graphql", "/graphql"}; !slices.Equal(site.GraphQL, want) {
			t.Errorf("graphql is %q, want %q", site.GraphQL, want)
		}
		if site.Rules[0].Request != "* https://wiki.example/w/rest.php/*" || site.Rules[1].Request != "POST /rpc" {
			t.Errorf("the rules are %+v", site.Rules)
		}
	}
}

func FuzzAPlaceWithNoSchemeStaysOnItsHost(f *testing.F) {
	for _, place := range []string{"api.php", "//other.example", "../..//other.example", `\\other.example`, "@other.example", "https:other.example", ":80"} {
		f.Add(place)
	}
	site := &Site{URL: "https://wiki.example/"}
	f.Fuzz(func(t *testing.T, place string) {
		resolved, _ := site.Resolve(place)
		if u, err := url.Parse(resolved); err == nil && u.Host != "wiki.example" && !hasScheme.MatchString(strings.TrimSpace(place)) {
			t.Errorf("%q gave %q", place, resolved)
		}
	})
}
