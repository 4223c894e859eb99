package sites

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/policy"
)

func openSet(t *testing.T, text string) *Set {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "config.toml"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	set, err := Open(home.Locate(dir))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = set.Close() })
	return set
}

func mustParse(t *testing.T, address string) *url.URL {
	t.Helper()
	u, err := url.Parse(address)
	if err != nil {
		t.Fatal(err)
	}
	return u
}

func nameOrError(site *Site, err error) string {
	if err != nil {
		return err.Error()
	}
	return site.Name
}

const several = `
sites.store.domains = ["shop.example"]
sites.api.domains = ["api.shop.example", "unrelated.example"]
sites.work.domains = ["mail.example"]
sites.private.domains = ["mail.example"]
sites.inbox.domains = ["inbox.mail.example"]
sites.dev.domains = ["localhost"]
sites.admin.domains = ["localhost:8080"]
sites."bank.example".domains = ["login.bank.example"]
`

func TestAURLGoesToTheNarrowestSite(t *testing.T) {
	set := openSet(t, several)
	for address, want := range map[string]string{
		"https://www.SHOP.example/":      "store",
		"https://v2.api.shop.example/":   "api",
		"https://inbox.mail.example/":    "inbox",
		"http://localhost:8080/":         "admin",
		"http://localhost:3000/":         "dev",
		"https://evilshop.example/":      "evilshop.example",
		"https://www.other.example:8443": "other.example",
		"https://api.other.example/":     "api.other.example",
		"https://www.github.io/":         "www.github.io",
		"http://127.0.0.1:3000/":         "127.0.0.1:3000",
		"https://mail.example/":          "bad_request: the sites private and work cover mail.example equally",
		"https://www.bank.example/":      `domain_denied: the site named "bank.example" does not cover www.bank.example`,
	} {
		if got := nameOrError(set.ForURL(mustParse(t, address))); got != want {
			t.Errorf("%s gave %s, want %s", address, got, want)
		}
	}
}

func TestAURLOfANarrowerSiteThatIsNotServed(t *testing.T) {
	set := openSet(t, several+`
		sites.wiki.url = "https://apps.example/wiki/"
		sites.tracker.url = "https://apps.example/tracker/"`)
	for _, c := range [][3]string{
		{"store", "https://www.shop.example/", "store"},
		{"store", "https://v2.API.shop.example/", "domain_denied"},
		{"store api", "https://api.shop.example/", "api"},
		{"bank.example shop.example", "https://api.shop.example/", "domain_denied"},
		{"work", "https://mail.example/", "work"},
		{"dev", "http://localhost:8080/", "domain_denied"},
		{"wiki", "https://apps.example/login", "wiki"},
		{"wiki", "https://apps.example/wiki/../tracker/7", "domain_denied"},
	} {
		served, err := set.AllNamed(strings.Fields(c[0]))
		if err != nil {
			t.Fatal(err)
		}
		if got := nameOrError(Among(served, mustParse(t, c[1]))); !strings.HasPrefix(got, c[2]) {
			t.Errorf("with %s, %s gave %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestAReopenedSiteKeepsThePolicyThatWasReadAtFirst(t *testing.T) {
	set, reads := openSet(t, "sites.shop = {domains = ['shop.example'], policy.sources = ['shop.rego']}"), 0
	set.CompilePolicy = func(string) (policy.Source, error) {
		reads++
		return nil, nil
	}
	site, err := set.Named("shop")
	if err != nil {
		t.Fatal(err)
	}
	changed := *site.Config
	changed.Headers = map[string]string{"X-A": "b"}
	if reopened, err := set.Reopen("shop", &changed); err != nil || reopened == site || reopened.Route.Policy == nil || reads != 1 {
		t.Errorf("got %v after %d reads", err, reads)
	}
}

func TestEverySpellingOfADomainIsOneSite(t *testing.T) {
	set := openSet(t, "")
	want, err := set.ForURL(mustParse(t, "https://www.bücher.example/cart"))
	if err != nil || want.Name != "xn--bcher-kva.example" {
		t.Fatal(nameOrError(want, err))
	}
	for _, typed := range []string{"bücher.example", "BÜCHER.example.", "https://Bücher.Example/", "xn--bcher-kva.example", "bu\u0308cher.example"} {
		if got, err := set.Named(typed); got != want {
			t.Errorf("%s gave %s", typed, nameOrError(got, err))
		}
	}
}

func TestNamed(t *testing.T) {
	set := openSet(t, several)
	for typed, want := range map[string]string{
		"store":        "store",
		"STORE":        "bad_request: no site is named",
		"stroe":        "bad_request: no site is named",
		"http://stroe": "stroe",
		"intranet":     "intranet",
		"co.uk":        "bad_request: that is neither",
		"../etc":       "bad_request: that is neither",
	} {
		if got := nameOrError(set.Named(typed)); !strings.HasPrefix(got, want) {
			t.Errorf("%s gave %s, want %s", typed, got, want)
		}
	}
	if site, err := set.Named("https://Bank.Example"); err != nil || site.Domains[0] != "login.bank.example" {
		t.Errorf("another spelling of a configured name gave %+v, %v", site, err)
	}
}

func TestAnyPublicNameIsTheWidestCoverAndNoAddress(t *testing.T) {
	both := []*Site{
		newSite("web", &config.Site{Domains: []string{config.AnyPublicName}}),
		newSite("x", &config.Site{Domains: []string{"x.io"}}),
	}
	for address, want := range map[string]*Site{
		"https://a.example/": both[0], "https://x.io/": both[1],
		"http://192.0.2.1/": nil, "http://3221225985/": nil, "http://[2001:db8::1]/": nil, "http://intranet/": nil,
	} {
		if got, err := Narrowest(both, mustParse(t, address)); got != want || err != nil {
			t.Errorf("%s gave %+v, %v", address, got, err)
		}
	}
}

func TestATypedDomainIsNeverWidened(t *testing.T) {
	set, err := Open(home.Locate(t.TempDir()))
	if err != nil {
		t.Fatal(err)
	}
	defer set.Close()
	if site, err := set.Named("www.shop.example"); err != nil || site.Covers(mustParse(t, "https://admin.shop.example/")) {
		t.Errorf("got %+v, %v", site, err)
	}
}
