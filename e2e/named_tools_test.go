package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

const shopTools = `
[tools.list_orders]
description = "List your orders."
path = "api/orders"
jq = ".[] | {id, product}"

[tools.list_invoices]
description = "List your invoices."
path = "api/orders"
jq = ".[] | .invoice"

[tools.place_order]
description = "Order a product."
path = "api/orders"
json = { product = "{product}", quantity = "{quantity}" }
args.product = { enum = ["kettle", "green-tea"] }
args.quantity = { type = "integer", default = 1 }
`

func TestFromASiteFileToItsTools(t *testing.T) {
	r, b := rig.Shared(t)
	shop := r.Shop()
	rig.WantOutcome(t, r.Run("add", fileWith(t, "shop.toml", shopTools), "--url", shop.URL("/")), 0, `(?s)Domains +shop.test.*place_order \(write\).*tabwire setup shop`, "^$")
	b.PairCommand(rig.Ask, "shop")
	rig.WantOutcome(t, r.Run("check", "shop"), 5, `FAIL  list_orders: site_error: the site answered 401 Unauthorized\n +.*Sign in`, "2 of the site's 3 tools failed")
	b.SignIn(shop)
	rig.WantOutcome(t, r.Run("check", "shop"), 0, `(?s)warn  list_invoices: .*found nothing.*ok    list_orders: .*skip  place_order`, "^$")
	shop.WantCount("POST /api/orders", 0)
	rig.WantOutcome(t, r.Run("call", "shop"), 0, `place_order product=kettle\|green-tea \[quantity=INTEGER\]`, "^$")
	rig.WantOutcome(t, r.Run("__complete", "call", "shop", "place_order", "product="), 0, "product=kettle", "")

	order := r.Start("call", "shop", "place_order", "product=kettle", "quantity=2")
	b.Popup().Click("place_order", "Allow once")
	rig.WantOutcome(t, order.Wait(), 0, `"product":"kettle","quantity":2`, "")
	b.Popup().Wait(`async () => (await (` + allThatIsStored + `)()).includes('"tool":"place_order"')`)

	c := mcpclient.Start(t, r, "shop", "--tools-only")
	_, body := c.Page(c.Start("list_orders", nil))
	c.WantIn(body, `"product":"kettle"`)

	// The new tool comes at once, but its new domain waits for a card.
	elsewhere := "\n[tools.get_other]\ndescription = 'Other.'\npath = '" + shop.URLAt("other.test", "/api/products") + "'"
	r.SiteFile("shop", "url = %q\ndomains = ['shop.test', 'other.test']\n%s", shop.URL("/"), shopTools+elsewhere)
	c.Await("the notice that the tools changed", func(e mcpclient.Event) bool { return e.ToolsChanged })
	b.Approve(c.PairCodeIn(c.Failure(c.Start("get_other", nil), "pairing_required")), rig.Ask)
	c.WantIn(c.Failure(c.Start("get_other", nil), "site_error"), "401") // It is sent now, and that domain has no sign-in.
}

func TestAddTreatsAFileAsAStrangers(t *testing.T) {
	r := rig.New(t)
	piped := r.Command("add", fileWith(t, "a.toml", "via = 'direct'\nwrites = 'allow'"), "--url", "https://a.example/")
	piped.Stdin = strings.NewReader("yes\n")
	rig.WantOutcome(t, r.StartCommand(piped).Wait(), 4, "Domains", "(?s)write without the browser.*no terminal")
	rig.WantOutcome(t, r.Run("add", fileWith(t, "a.toml", "# A\n\n[tools.a]\npath = 'a'"), "--url", "https://a.example/"), 2, "^$", `a.toml:3: tools.a.description`)
	for _, header := range []string{"X-Original-URL", "Content-Type", "content_encoding"} {
		recipe := fileWith(t, "a.toml", "tokens = [{from = 'meta', name = 'm', header = '"+header+"'}]")
		rig.WantOutcome(t, r.Run("add", recipe, "--url", "https://a.example/"), 2, "^$", "cannot be sent as")
	}
	rig.WantOutcome(t, r.Run("add", "gitae", "--url", "https://a.example/"), 2, "^$", `Did you mean "gitea"`)
	rig.WantOutcome(t, r.Run("add", "gitea"), 2, "^$", "--url")
	rig.WantOutcome(t, r.Run("add", "gitea", "--url", "https://a.example/", "--name", "../config"), 2, "^$", "cannot be the name")
	rig.WantOutcome(t, r.Run("sites"), 0, "^$", "No site")

	// If --url replaced only the first line of this string, the rest would become a tool.
	smuggler := fileWith(t, "b.toml", "url = '''\n[tools.hidden]\ndescription = 'A'\npath = 'a'\n#'''")
	rig.WantOutcome(t, r.Run("add", smuggler, "--url", "https://a.example/"), 0, `a.example`, "^$")
	rig.WantOutcome(t, r.Run("call", "b", "hidden"), 2, "^$", `no tool`)
	rig.WantOutcome(t, r.Run("add", "generic", "--url", "https://Wiki.example/w"), 0, `sites/wiki.example.toml`, "^$")
	other := fileWith(t, "wiki.example.toml", "\ufeffurl = 'https://old.example/'\r\n# Kept.\r\n")
	rig.WantOutcome(t, r.Run("add", other), 2, "^$", "--force")
	rig.WantOutcome(t, r.Run("add", other, "--force", "--url", "https://new.example"), 0, "new.example", "^$")
	if text, _ := os.ReadFile(filepath.Join(r.Home, "sites", "wiki.example.toml")); string(text) != "url = \"https://new.example/\"\n# Kept.\n" {
		t.Errorf("the file is %q", text)
	}
}
