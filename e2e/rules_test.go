package e2e

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

const rulesConfig = `[sites.shop]
domains = ["shop.test"]
graphql = ["/graphql"]
[[sites.shop.rules]]
request = "POST /rpc"
match = { method = ["torrent-get", "session-*"] }
class = "read"`

func redirectsOnRequest(w http.ResponseWriter, r *http.Request) {
	switch r.URL.Path {
	case "/hop":
		http.Redirect(w, r, "/post?_method=DELETE", http.StatusFound)
	case "/moved":
		http.Redirect(w, r, "/new", http.StatusMovedPermanently)
	case "/form":
		http.Redirect(w, r, "/thanks", http.StatusSeeOther)
	case "/slow":
		<-r.Context().Done()
	default:
		fmt.Fprint(w, "ok")
	}
}

func TestCardsSayWhatARequestDoes(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", nil)
	r.Config(rulesConfig)
	pairing := r.Start("pair", "shop")
	code := pairing.WaitOutput(rig.PairCode)
	b.Popup().Click(code, "Details")
	wantShown(t, b.Popup().Text(code), "Count POST /rpc as a read when method is one of session-*, torrent-get", "GraphQL queries at /graphql")
	b.Approve(code, rig.Ask)
	pairing.Wait()

	for path, body := range map[string]string{"/rpc": `{"method":"torrent-get"}`, "/graphql": `{"query":"{ products }"}`} {
		rig.WantOutcome(t, r.Run("fetch", "--no-wait", site.URL(path), "--json", body), 0, "ok", "")
	}
	for _, c := range []struct{ path, body, action, reason string }{
		{"/rpc", `{"method":"torrent-add"}`, "method: torrent-add", "only requests like this one: POST /rpc with method: torrent-add"},
		{"/graphql", `{"query":"mutation { x: deleteProduct }"}`, "mutation deleteProduct", `It is destructive, because its GraphQL mutation has the word "delete".`},
	} {
		write := r.Start("fetch", site.URL(c.path), "--json", c.body)
		wantShown(t, b.Popup().Text(c.action), c.reason)
		b.Popup().Click(c.action, "Deny")
		rig.WantOutcome(t, write.Wait(), 4, "^$", "approval_denied")
	}
	site.WantCount("", 2)
}

func TestResultsSayWhatReallyHappened(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", http.HandlerFunc(redirectsOnRequest))
	c := mcpclient.Start(t, r, "shop.test")
	c.Pair(b, rig.AllowAll, "http_fetch", mcpclient.Args{"url": site.URL("/")})

	for _, path := range []string{"/post?action=trash", "/hop", "/logout"} {
		c.WantIn(c.Failure(c.Start("http_fetch", mcpclient.Args{"url": site.URL(path)}), "policy_denied"), "http_request", "rule")
	}
	site.WantCount("/post", 0)
	site.WantCount("/logout", 0)

	c.WantIn(c.Failure(c.Start("http_request", mcpclient.Args{"method": "PUT", "url": site.URL("/moved"), "body": "tea"}), "site_error"), site.URL("/new"))
	site.WantCount("/new", 0)
	head, _ := c.Page(c.Start("http_request", mcpclient.Args{"method": "POST", "url": site.URL("/form"), "body": "tea"}))
	c.WantIn(head.Hint, "later GET")

	hasty := b.Pair(bridge.Site{Name: "hasty", Domains: []string{"shop.test"}}, rig.AllowAll, bridge.WithHeaderTimeout(200*time.Millisecond))
	r.Get(hasty, site.URL("/slow?a=1;_method=PUT")).WantError(bridge.CodeOutcomeUnknown)
}

func TestReleasedExtensionGetsNothingThatItCannotEnforce(t *testing.T) {
	r := rig.New(t)
	site, b := r.Serve("shop.test", http.HandlerFunc(redirectsOnRequest)), r.Released().Browser().With(r)
	r.Host()
	r.Config("[sites.shop]\ndomains = ['shop.test']")
	b.PairCommand(rig.AllowAll, "shop")

	c := mcpclient.Start(t, r, "shop")
	c.Failure(c.Start("http_fetch", mcpclient.Args{"url": site.URL("/post?action=trash")}), "policy_denied")

	limitedToken := fmt.Sprintf("[sites.shop]\ndomains = ['shop.test']\npage = '%s'\ntokens = [{header = 'X-A', from = 'meta', name = 'a', only = ['POST /a']}]", site.URL("/"))
	for _, config := range []string{rulesConfig, limitedToken} {
		r.Config("%s", config)
		rig.WantOutcome(t, r.Run("fetch", site.URL("/")), 3, "^$", "(?s)version_mismatch.*tabwire extension install")
		rig.WantOutcome(t, r.Run("pair", "shop"), 3, "^$", "version_mismatch")
	}
	site.WantCount("", 0)
	wantNoCard(t, b)
}
