package e2e

import (
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestSiteFileWithURLAndHeaders(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("wiki.test", nil)
	r.SiteFile("wiki", `url = %q
		headers = { X-Requested-With = "XMLHttpRequest" }
		reads = ["POST search.php"]
		graphql = ["graphql"]
		rules = [{ request = "POST api.php", match = { action = "query" }, class = "read" }]`, site.URL("/w"))
	b.PairCommand(rig.Never, "wiki")

	rig.WantOutcome(t, r.Run("fetch", site.URL("/w/search.php"), "-d", "q=tea"), 0, "^ok$", "^$")
	header := site.Last("POST /w/search.php").Header
	if header.Get("X-Requested-With") != "XMLHttpRequest" || header.Get("Referer") != site.URL("/w/") {
		t.Errorf("the site received %v", header)
	}
	for path, body := range map[string]string{"/search.php": "q=tea", "/graphql": "query={pages}", "/api.php": "action=query"} {
		rig.WantOutcome(t, r.Run("fetch", site.URL("/w"+path), "-d", body), 0, "^ok$", "^$")
		rig.WantOutcome(t, r.Run("fetch", site.URL(path), "-d", body), 4, "^$", "policy_denied")
		site.WantCount(path, 0)
	}
}
