package learn

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/site/config"
)

func TestInputIsCheckedBeforeAnyCard(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"config.toml":       "[sites.table]\ndomains = [\"table.example\"]",
		"sites/wiki.toml":   `url = "https://wiki.example/w/"`,
		"sites/broken.toml": "url =",
	} {
		if err := home.WriteFile(filepath.Join(dir, name), []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	cfg, err := config.Load(home.Locate(dir))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		job  Job
		want string
	}{
		{Job{URL: " https://Shop.Example:443/app/index.php?a=1#b "}, "shop.example https://shop.example/app/ [shop.example] new"},
		{Job{URL: "shop.example/admin", Domains: []string{"https://API.example/", "shop.example"}}, "https://shop.example/admin/ [shop.example api.example]"},
		{Job{URL: "localhost:8080"}, "localhost http://localhost:8080/ [localhost:8080]"},
		{Job{URL: "http://[::1]:8080/", Name: "own"}, "own http://[::1]:8080/ [[::1]:8080]"},
		{Job{URL: "https://wiki.example/w/page/", Name: "wiki"}, "https://wiki.example/w/ [wiki.example] existing"},
		{Job{URL: "https://wiki.example/", Name: "wiki", Force: true}, "https://wiki.example/ [wiki.example] new"},
		{Job{URL: "https://table.example/", Name: "table"}, "existing"},
		{Job{URL: "https://table.example/", Name: "table", Force: true}, "never edits"},
		{Job{URL: "https://shop.example/", Name: "broken"}, "bad_config"},
		{Job{URL: "https://shop.example/", Name: ".." + string(os.PathSeparator) + "x"}, "cannot be the name"},
		{Job{URL: "https://ada:tea@shop.example/"}, "without a user name"},
		{Job{URL: "ftp://shop.example/"}, "not an http"},
		{Job{URL: "https://shop.example/", Domains: []string{"co.uk"}}, "cannot watch"},
	} {
		p, err := c.job.plan(cfg)
		got := fmt.Sprintf("%s %s %v %s", p.name, p.target.URL, p.target.Domains, map[bool]string{true: "new", false: "existing"}[p.existing == nil])
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v gave %q, want %q", c.job, got, c.want)
		}
	}
}

func TestLearningGetsTheStricterRulesOfEachSiteOnItsDomains(t *testing.T) {
	dir := t.TempDir()
	rule := func(request, class string) string {
		return fmt.Sprintf("\n[[rules]]\nrequest = %q\nclass = %q", request, class)
	}
	for name, text := range map[string]string{
		"admin": `domains = ["admin.shop.example"]` + rule("* https://admin.shop.example/jobs/*", "destructive"),
		"other": `domains = ["other.example"]` + rule("GET /other", "write"),
		"shop":  `url = "https://shop.example/app/"` + rule("GET basket", "write") + rule("GET /*", "read") + rule("POST /pay", "write"),
	} {
		if err := home.WriteFile(filepath.Join(dir, "sites", name+".toml"), []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	cfg, err := config.Load(home.Locate(dir))
	if err != nil {
		t.Fatal(err)
	}
	p, err := Job{URL: "https://shop.example/", Name: "new"}.plan(cfg)
	if got := fmt.Sprint(p.target.Rules); err != nil || got != "[{GET /jobs/* map[] destructive} {GET /app/basket map[] write}]" {
		t.Errorf("got %s, %v", got, err)
	}
}
