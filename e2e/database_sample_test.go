package e2e

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

const sampleDatabasePath = "testdata/database-1.json"

var dumpSample = flag.Bool("dump-sample", false, "write "+sampleDatabasePath+" from the released extension")

// sampleKey is the key of the browser "Work", which identity/testdata/v1 knows. A key that the extension made
// itself cannot be exported, so this is the only value in the sample that the released extension did not write.
var sampleKey = map[string]any{
	"kty": "OKP", "crv": "X25519",
	"d": "BAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQ",
	"x": "rAGyIJ6GNU-4UyN7XeD0-rE8f8v0M6YcAZNpYX_s8Qs",
}

// useSampleHome gives the rig the client's half of the sample: the identity that the sample's browser has approved.
func useSampleHome(t *testing.T, r *rig.Rig) {
	t.Helper()
	if err := os.CopyFS(r.Home, os.DirFS("../identity/testdata/v1")); err != nil {
		t.Fatal(err)
	}
	r.Config(`sites.shop = {domains = ["shop.test"], reads = ["POST /search"]}`)
}

// IDs, times and ports differ on each run, so this compares the fields and their types.
func TestSampleDatabaseIsWhatTheReleaseWrites(t *testing.T) {
	r := rig.New(t).Released()
	useSampleHome(t, r)
	r.Host()
	b := r.Chromium()
	b.Rename("Work")
	inDatabase(b, `async (database, key) => {
		const row = await resultOf(database.transaction('settings').objectStore('settings').get('browser'));
		row.keys = await importKeys(key);
		const change = database.transaction('settings', 'readwrite');
		change.objectStore('settings').put(row);
		await new Promise((resolve) => change.oncomplete = resolve);
	}`, sampleKey)
	b.ReloadExtension()
	b.WaitConnected()

	storeRefusals(r, b)
	storeGrants(t, r, b)
	storeCards(t, r, b)
	var written database
	r.Until("the log to be stored", func() bool {
		_, written = dumpDatabase(b)
		return strings.Contains(fmt.Sprint(written["log"]), lastLoggedPath)
	})
	written["settings"][0]["keys"] = sampleKey

	if *dumpSample {
		text, err := json.MarshalIndent(written, "", "  ")
		if err == nil {
			err = os.WriteFile(sampleDatabasePath, append(text, '\n'), 0o644)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if got, want := fieldTypes(readSampleDatabase(t)), fieldTypes(written); !slices.Equal(got, want) {
		t.Errorf("the sample has\n%q\nand the released extension wrote\n%q", got, want)
	}
}

const lastLoggedPath = "/pages/last"

// storeRefusals pairs a site that uses every field of a scope, and is refused so often that the log starts to count.
func storeRefusals(r *rig.Rig, b *rig.Browser) {
	bank := b.Pair(bridge.Site{
		Name: "bank", Version: "1.2", Domains: []string{"bank.test"}, Capabilities: []string{"fetch", "read_cookies"},
		Page: "https://bank.test/home", InTab: true,
		Tokens: []bridge.Token{{
			Header: "Authorization", From: "local_storage", Name: "auth", Pointer: "/token",
			Prefix: "Bearer ", Decode: "url", To: []string{"https://api.bank.test"},
		}},
	}, rig.Modes{Reads: "Ask", Writes: "Never"})
	const loggedOneByOne = 100
	for range loggedOneByOne + 3 {
		r.Do(bank, "POST", "https://bank.test/transfers", "").WantError(bridge.CodePolicyDenied)
	}
}

// storeGrants leaves the binary's site with a one-shot grant that it has not used, and a timed grant that it has.
func storeGrants(t *testing.T, r *rig.Rig, b *rig.Browser) {
	shop := r.Serve("shop.test", nil)
	b.PairCommand(rig.Ask, "shop")
	rig.WantOutcome(t, r.Run("fetch", "--no-wait", "-d", "tea", shop.URL("/orders")), 4, "^$", "approval_required")
	b.Popup().Click("/orders", "Allow once")
	b.Popup().WaitGone("Allow once")

	c := mcpclient.Start(t, r, "shop")
	call := c.Start("request_authority", mcpclient.Args{"site": "shop", "access": "write", "minutes": 30, "reason": "Fill the cart"})
	b.Popup().Fill("Fill the cart", "Note or reason", "Only tea")
	b.Popup().Click("Fill the cart", "Allow for 30 minutes")
	c.Text(call)
	c.Page(c.Start("http_request", mcpclient.Args{"url": shop.URL("/cart/oolong"), "method": "POST", "body": "tea"}))
}

// storeCards leaves one card of each kind unanswered, and a grant that is narrowed to a path and a tool.
func storeCards(t *testing.T, r *rig.Rig, b *rig.Browser) {
	server := r.Serve("wiki.test", nil)
	wiki := b.Pair(bridge.Site{Name: "wiki", Domains: []string{"wiki.test"}}, rig.Ask, bridge.WithApprovalWait(0))
	r.Do(wiki, "DELETE", server.URL("/pages/7"), `{"why": "outdated"}`, "Content-Type: application/json").WantError(bridge.CodeApprovalRequired)
	for tool, reason := range map[string]string{"tidy": "Tidy the drafts", "publish": "Publish the drafts"} {
		_, err := wiki.RequestGrant(r.Context(), bridge.GrantRequest{
			Class: bridge.ClassWrite, Reason: reason, Paths: []string{"/drafts"}, Tools: []string{tool},
		})
		if (rig.Result{Err: err}).Code() != bridge.CodeApprovalRequired {
			t.Fatalf("asking for a grant gave %v", err)
		}
	}
	b.Popup().Click("Tidy the drafts", "Allow for 30 minutes")
	b.Popup().WaitGone("Tidy the drafts")
	forum := r.Client(bridge.Site{Name: "forum", Version: "2.0", Domains: []string{"forum.test"}})
	r.Get(forum, "http://forum.test/").WantError(bridge.CodePairingRequired)
	r.Get(wiki, server.URL(lastLoggedPath)).Want(200)
}

// fieldTypes lists each field that occurs, such as "sites[].scope.inTab bool".
func fieldTypes(stores database) []string {
	found := map[string]bool{}
	var visit func(path string, value any)
	visit = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for name, field := range value {
				visit(path+"."+name, field)
			}
		case []any:
			for _, item := range value {
				visit(path+"[]", item)
			}
		default:
			found[fmt.Sprintf("%s %T", path, value)] = true
		}
	}
	for name, rows := range stores {
		for _, row := range rows {
			visit(name+"[]", row)
		}
	}
	return slices.Sorted(maps.Keys(found))
}
