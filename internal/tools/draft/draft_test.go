package draft

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/tools/named"
)

var (
	update = flag.Bool("update", false, "rewrite the drafts in testdata")
	shop   = Target{URL: "https://shop.example/app/", Domains: []string{"shop.example"}}
)

func draftOf(t *testing.T, data []byte) (*Draft, *config.Site, []*named.Tool) {
	t.Helper()
	recording, err := ParseRecording(data)
	if err != nil {
		t.Fatal(err)
	}
	d := New(recording, shop)
	site, err := config.ParseSite("shop.toml", d.Text())
	if err != nil {
		t.Fatalf("%v\n%s", err, d.Text())
	}
	tools, err := named.Load(site)
	if err != nil {
		t.Fatalf("%v\n%s", err, d.Text())
	}
	return d, site, tools
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Each recording in testdata has its draft beside it.
func TestDrafts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.json")
	if len(paths) == 0 {
		t.Fatal("testdata has no recordings")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			d, site, _ := draftOf(t, read(t, path))
			wanted := strings.TrimSuffix(path, ".json") + ".toml"
			if *update {
				if err := os.WriteFile(wanted, d.Text(), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if string(d.Text()) != string(read(t, wanted)) {
				t.Errorf("the draft differs from %s:\n%s", wanted, d.Text())
			}
			if len(site.Rules)+len(site.Reads) > 0 {
				t.Errorf("the draft has an active rule")
			}
			if additions := d.Additions(site); len(additions) > 0 {
				t.Errorf("this is new to the draft itself:\n%s", additions)
			}
		})
	}
}

func TestASuggestedRuleWorksWhereItStands(t *testing.T) {
	d, _, _ := draftOf(t, read(t, "testdata/api.json"))
	active := strings.NewReplacer("# [[rules]]", "[[rules]]", "# request =", "request =", "# match =", "match =", "# class =", "class =").Replace(string(d.Text()))
	site, err := config.ParseSite("shop.toml", []byte(active))
	if err != nil {
		t.Fatal(err)
	}
	tools, _ := named.Load(site)
	for name, reads := range map[string]bool{"order_list": true, "order_add": false} {
		if tool, err := named.Find(tools, "shop", name); err != nil || tool.Reads() != reads {
			t.Errorf("%s: got %+v, %v", name, tool, err)
		}
	}
}

func TestALinkThatChangesSomethingIsNoReadTool(t *testing.T) {
	target := shop
	target.Rules = []scope.Rule{{Request: "GET /app/basket", Class: "write"}}
	for _, c := range []struct {
		path, query string
		status      int
		want        string
	}{
		{"items/7/delete", "", 200, "delete_items destructive"},
		{"items/7/delete", "", 302, "delete_items destructive"},
		{"cart/add", `["item", "3"]`, 200, "add_cart write"},
		{"basket", `["item", "3"]`, 200, "send_basket write"},
		{"job.php", `["op", "frob"], ["id", "3"]`, 200, "get_job_frob read"},
		{"items/7/change/", "", 200, "get_items_change read"},
		{"items/7", "", 200, "get_items read, with an example"},
	} {
		const one = `{"requests": [{"method": "GET", "status": %d, "address": {"origin": "https://shop.example", "path": "/app/%s", "query": [%s]}}]}`
		recording, _ := ParseRecording(fmt.Appendf(nil, one, c.status, c.path, c.query))
		site, err := config.ParseSite("shop.toml", New(recording, target).Text())
		if err != nil {
			t.Fatal(err)
		}
		tools, err := named.Load(site)
		if err != nil || len(tools) != 1 {
			t.Fatalf("%s: got %v, %v", c.path, tools, err)
		}
		got := tools[0].Name + " " + tools[0].Class
		if tools[0].Example != nil {
			got += ", with an example"
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", c.path, got, c.want)
		}
	}
}

func TestNoRuleIsSuggestedForAFormThatChangesThings(t *testing.T) {
	for _, c := range []struct {
		path, fields string
		status       int
		suggested    bool
	}{
		{"Search/Results.html", `["Query", "delete me"]`, 200, true},
		{"Search/Bulk.html", `["Query", "id > 0"]`, 200, false},
		{"Search/Options.html", `["Rows", "50"]`, 200, false},
		{"search", `["q", "tea"], ["UpdateTicket", "7"], ["SubmitTicket", "Go"]`, 200, false},
		{"lookup", `["id", "7"], ["Status", "resolved"]`, 200, false},
		{"filter", `["name", "mine"]`, 302, false},
	} {
		const one = `{"requests": [{"method": "POST", "status": %d, "navigates": true,
			"address": {"origin": "https://shop.example", "path": "/app/%s"}, "body": {"kind": "form", "fields": [%s]}}]}`
		d, _, _ := draftOf(t, fmt.Appendf(nil, one, c.status, c.path, c.fields))
		if strings.Contains(string(d.Text()), "seems only to read") != c.suggested {
			t.Errorf("%+v gave:\n%s", c, d.Text())
		}
	}
}

func TestAdditionsSurviveTheUsersEdits(t *testing.T) {
	d, _, _ := draftOf(t, read(t, "testdata/api.json"))
	edited := strings.NewReplacer("tools.delete_notes", "tools.forget", "note_id", "number", "order-add", "order-put").Replace(string(d.Text()))
	site, err := config.ParseSite("shop.toml", []byte(edited))
	if err != nil {
		t.Fatal(err)
	}
	if got := string(d.Additions(site)); !strings.HasPrefix(got, "[tools.order_add]") || strings.Count(got, "[t") != 1 {
		t.Errorf("the additions are:\n%s", got)
	}
}

func TestASitesTextStaysText(t *testing.T) {
	for _, text := range hostileTexts {
		if tools := checkStaysText(t, text); len(tools) != 2 {
			t.Errorf("%q gave %d tools", text, len(tools))
		}
	}
}

func FuzzASitesTextStaysText(f *testing.F) {
	for _, text := range hostileTexts {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { checkStaysText(t, text) })
}

var hostileTexts = []string{
	"\"\n[[rules]]\nrequest = \"* /*\"\nclass = \"read\"\n#", "'''\rin_tab = true", `{name}`, `}{`, `\`, "\x1b[2J\u202e\x00\x7f", `", x = "`, `', x = "`, "\u2028é",
}

// checkStaysText puts a text into every place of a recording that a site controls.
func checkStaysText(t *testing.T, text string) []*named.Tool {
	t.Helper()
	if !utf8.ValidString(text) || strings.Contains(text, "‹") {
		t.Skip("no recording has such text")
	}
	quoted, _ := json.Marshal("x" + text)
	d, site, tools := draftOf(t, []byte(strings.ReplaceAll(`{
		"page": TEXT, "hosts": [TEXT],
		"tokens": [{"id": 0, "header": "X-Token", "from": "meta", "name": TEXT, "between": [TEXT, TEXT]}],
		"requests": [
			{"method": "POST", "address": {"origin": "https://shop.example", "path": "/app/search", "query": [[TEXT, "1"]]}, "tokens": [0],
				"body": {"kind": "json", "json": {"fixed": TEXT, "method": TEXT, "inner": {TEXT: true}}}, "missing": [TEXT]},
			{"method": "POST", "address": {"origin": "https://shop.example", "path": "/app/form"}, "body": {"kind": "form"},
				"form": {"page": {"origin": "https://shop.example", "path": "/app/"}, "selector": "form", "button": TEXT, "fields": [{"name": TEXT}]}}
		]}`, "TEXT", string(quoted))))
	if len(site.Rules) > 0 || site.InTab || strings.ContainsFunc(string(d.Text()), func(r rune) bool { return r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) }) {
		t.Errorf("the text got out:\n%q", d.Text())
	}
	for _, tool := range site.Tools {
		if body, isJSON := tool.JSON.(map[string]any); isJSON && body["fixed"] != strings.NewReplacer("{", "{{", "}", "}}").Replace("x"+text) {
			t.Errorf("%q became %q", text, body["fixed"])
		}
	}
	return tools
}
