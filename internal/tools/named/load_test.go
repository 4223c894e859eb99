package named

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/tools/recipes"
)

func load(text string) ([]*Tool, error) {
	site, err := config.ParseSite("wiki.toml", []byte(text))
	if err != nil {
		return nil, err
	}
	return Load(site)
}

func mustLoad(t testing.TB, text string) []*Tool {
	t.Helper()
	tools, err := load(text)
	if err != nil {
		t.Fatal(err)
	}
	return tools
}

const (
	base = "url = 'https://wiki.example/w/'\n"
	// The next line of a file that starts with this is line 4.
	toolA = base + "[tools.a]\ndescription = 'A'\n"
	// And here it is line 5.
	withPath = toolA + "path = 'p'\n"
)

func TestMistakesAreNamedByFileLineAndKey(t *testing.T) {
	const toolB = "\n[tools.b]\ndescription = 'B'\npath = 'b'\n"
	for _, c := range []struct{ text, place, advice string }{
		{toolA, ":2: tools.a.path: a tool needs a path", ""},
		{base + "[tools.a]\npath = 'p'", ":2: tools.a.description", ""},
		{base + "[[tools]]\npath = 'p'", ":2: tools: expected a table", "[tools.NAME]"},
		{base + "[tools.status]\npath = 'p'", ":2: tools.status: tabwire has a tool of its own", ""},
		{base + "[tools.'a b']\npath = 'p'", `:2: tools."a b": a tool's name`, ""},
		{withPath + "selct = 'a'", ":5: tools.a.selct: unknown key", `"select"`},
		{withPath + "query.q = '{txet}'\nargs.text = 'T'", `:5: tools.a.query.q: the tool has no argument "txet"`, `"text"`},
		{withPath + "jq = '$args.n'", `:5: tools.a.jq: the tool has no argument "n"`, ""},
		{withPath + "args.text = 'T'", ":5: tools.a.args.text: nothing uses this", "{text}"},
		{withPath + "args.n = 7", ":5: tools.a.args.n: expected a description or a table", ""},
		{withPath + "args.n = { type = 'int' }", ":5: tools.a.args.n.type", "integer"},
		{withPath + "args.n = { requierd = true }", ":5: tools.a.args.n.requierd: unknown key", ""},
		{withPath + "args.n = { type = 'integer', default = 'x' }", ":5: tools.a.args.n.default", ""},
		{withPath + "args.n = { enum = ['a'], default = 'b' }", ":5: tools.a.args.n.default", ""},
		{withPath + `body = '{"a": 1}'`, ":5: tools.a.body: a brace", "{{"},
		{withPath + `json = '{{"a": 1}}'`, ":5: tools.a.json: this would be sent as one JSON string", "table"},
		{withPath + "body = '--b {a}'\nargs.a = ''\nheaders.content-type = 'Multipart/form-data; boundary=b'", ":5: tools.a.body: an argument could end its part", "form"},
		{withPath + "query = 'a=1'", ":5: tools.a.query: expected a table", ""},
		{withPath + "select = 'a['", ":5: tools.a.select: the selector", ""},
		{withPath + "select = 'a'\nfields.x = 'b['", ":6: tools.a.fields.x: the selector", ""},
		{withPath + "fields.x = 'b'", ":5: tools.a.fields.x: fields need a selector", ""},
		{withPath + "jq = '.['", ":5: tools.a.jq: the jq filter", ""},
		{withPath + "fail = '.['", ":5: tools.a.fail", ""},
		{withPath + "graphql = '{ a'", ":5: tools.a.graphql: the document is not valid", ""},
		{withPath + "graphql = 'query ($id: ID) { a(id: $id) }'", `:5: tools.a.graphql: the tool has no argument "id"`, ""},
		{withPath + "form.a = 1\njson.a = 1", ":6: tools.a.json: a tool has one body", ""},
		{withPath + "method = 'GET'\nform.a = 1", ":6: tools.a.form: a GET has no body", ""},
		{withPath + "button = 'Save'", ":5: tools.a.button", ""},
		{withPath + "submit = 1\njson.a = 1", ":5: tools.a.submit", ""},
		{withPath + "render = true", ":5: tools.a.render", "read_page"},
		{withPath + "headers.Cookie = 'a'", ":5: tools.a.headers.Cookie", ""},
		{withPath + "[[tokens]]\nquery = 'action'\nfrom = 'meta'\nname = 'n'", ":6: tokens.query: a token cannot go into", ""},
		{withPath + "class = 'safe'", ":5: tools.a.class", ""},
		{withPath + "example = { n = 1 }", `:5: tools.a.example: there is no argument "n"`, ""},
		{toolA + "path = 'https://other.example/'", ":4: tools.a.path: this is outside the site's domains", ""},
		{toolA + "path = 'https://wiki.example@other.example/'", ":4: tools.a.path: this is outside", ""},
		{toolA + "path = 'https://{x}.wiki.example/'\nargs.x = 'X'", ":4: tools.a.path: an argument cannot be part of the host", ""},
		{toolA + "path = 'a/{x}'\nargs.x = { optional = true }", ":4: tools.a.path: \"x\" is a whole part", ""},
		{toolA + "path = '{id}'\nwith.id = 'c'", `:5: tools.a.with.id: there is no tool "c"`, ""},
		{toolA + "path = '{id}'\nwith.id = 'a'", ":5: tools.a.with.id: a has a with of its own", ""},
		{toolA + "path = '{id}'\nwith.id = 'b'" + toolB + "method = 'POST'", ":5: tools.a.with.id: b is not a read", ""},
		{toolA + "path = '{id}'\nwith.id = 'b'" + toolB + "query.n = '{n}'\nargs.n = 'N'", `:5: tools.a.with.id: b needs the argument "n"`, ""},
		{withPath + "with.id = 'b'" + toolB, ":5: tools.a.with.id: nothing uses this", ""},
	} {
		_, err := load(c.text)
		if err == nil {
			t.Errorf("accepted:\n%s", c.text)
		} else if e := failure.From(err); e.Code != failure.CodeBadConfig || !strings.Contains(e.Message, "wiki.toml"+c.place) || !strings.Contains(e.Remedy, c.advice) {
			t.Errorf("%s\n got %v. %s\nwant %q, then %q", c.text, e, e.Remedy, c.place, c.advice)
		}
	}
}

func TestAToolHasTheClassOfItsRequest(t *testing.T) {
	const site = base + "graphql = ['graphql']\nreads = ['POST find']\nrules = [{request = 'POST rpc', match = {method = 'get*'}, class = 'read'}]\n"
	for _, c := range []struct{ name, keys, class, warning string }{
		{"list_deleted", "path = 'a'", "read", ""},
		{"a", "path = 'a'\nclass = 'write'", "write", ""},
		{"a", "path = 'a?action=trash'", "destructive", ""},
		{"a", "path = 'find'\nform.q = 1", "read", ""},
		{"a", "path = 'rpc'\njson.method = 'getAll'", "read", ""},
		{"a", "path = 'rpc'\njson.method = '{m}'\nargs.m.enum = ['get', 'remove']", "destructive", ""},
		{"a", "path = 'graphql'\ngraphql = '{ a }'", "read", ""},
		{"a", "path = 'graphql'\ngraphql = 'mutation { a }'", "write", ""},
		{"close_issue", "path = 'a'\nmethod = 'put'", "destructive", ""},
		{"a", "path = 'a'\nsubmit = 1", "write", ""},
		{"a", "path = 'a'\nform.q = 1\nclass = 'read'", "write", `request = "POST a"`},
		{"search_all", "path = 'api/{id}/x'\nargs.id = ''\nform.action = 'find'", "write", "request = \"POST api/*\"\nmatch = { action = \"find\" }\nclass = \"read\""},
		{"list_all", "path = '/gql'\ngraphql = '{ a }'", "write", `graphql = ["/gql"]`},
	} {
		tool := mustLoad(t, fmt.Sprintf("%s[tools.%s]\ndescription = 'A'\n%s", site, c.name, c.keys))[0]
		if warning := tool.CardWarning(); tool.Class != c.class || !strings.Contains(warning, c.warning) || (warning == "") != (c.warning == "") {
			t.Errorf("%s with %q is %s, with the warning %q", c.name, c.keys, tool.Class, warning)
		}
	}
}

func TestATokenInTheQueryCountsTowardsAToolsClass(t *testing.T) {
	const (
		site  = base + "domains = ['wiki.example']\ncapabilities = ['fetch', 'read_page']\n"
		token = "[[tokens]]\nfrom = 'meta'\nname = 'n'\n"
		nonce = token + "query = '_wpnonce'\n"
		list  = "path = 'a?action=recent'"
		rule  = "[[rules]]\nrequest = \"GET a\"\nmatch = { action = \"recent\" }\nclass = \"read\""
	)
	for _, c := range []struct{ tables, keys, class string }{
		{nonce, list, "write"},
		{nonce, "path = 'a?action=recent&page={n}'\nargs.n = ''", "write"},
		{nonce, "path = 'a'\nquery.action = 'recent'", "write"},
		{nonce + "only = ['GET a*']", list, "write"},
		{nonce + "only = ['* /w/a']", list, "write"},
		{nonce + rule, list, "read"},
		{nonce, "path = 'a'", "read"},
		{nonce, list + "\nrender = true", "read"},
		{nonce + "only = ['GET b*', 'POST a']", list, "read"},
		{nonce, "path = 'https://api.wiki.example/a?action=recent'", "read"},
		{token + "query = 'session'", list, "read"},
		{token + "form = '_wpnonce'", list, "read"},
	} {
		tool := mustLoad(t, fmt.Sprintf("%s%s\n[tools.list_all]\ndescription = 'A'\n%s", site, c.tables, c.keys))[0]
		if warning := tool.CardWarning(); tool.Class != c.class || strings.HasSuffix(warning, rule) != (c.class == "write") {
			t.Errorf("with %q, %q is %s, with the warning %q", c.tables, c.keys, tool.Class, warning)
		}
	}
	elsewhere := site + nonce + "to = ['https://api.wiki.example']\n[tools.a]\ndescription = 'A'\npath = 'https://api.wiki.example/a?action=recent'"
	if mustLoad(t, elsewhere)[0].Reads() {
		t.Error("a token that also goes to another origin does not count there")
	}
}

func TestEveryRecipeAndEachExampleOfTheGuideLoads(t *testing.T) {
	for _, name := range recipes.Names() {
		site, _, err := config.FromRecipe(name, recipes.Text(name), "https://app.example/under/")
		if err != nil {
			t.Fatal(err)
		}
		tools, err := Load(site)
		if err != nil {
			t.Error(err)
		}
		for _, tool := range tools {
			if warning := tool.CardWarning(); warning != "" {
				t.Errorf("%s, %s: %s", name, tool.Name, warning)
			}
		}
	}
	for _, block := range strings.Split(recipes.Guide, "```toml\n")[1:] {
		example, _, _ := strings.Cut(block, "```")
		mustLoad(t, example)
	}
}

func TestTheToolsOfTheReadmeAndTheTutorialLoad(t *testing.T) {
	// The tutorial adds its tools to a file that has its url.
	for page, start := range map[string]string{"README.md": "", "docs/tutorial/first-tools.md": base} {
		text, err := os.ReadFile("../../../" + page)
		_, rest, _ := strings.Cut(string(text), "```toml\n")
		example, _, _ := strings.Cut(rest, "```")
		if err != nil || len(mustLoad(t, start+example)) == 0 {
			t.Errorf("%s has no tool: %v", page, err)
		}
	}
}

func TestTheToolsOfTheFirstSiteFileLoad(t *testing.T) {
	sample, err := os.ReadFile("../../site/config/testdata/site-files-1/sites/wiki.toml")
	if err != nil {
		t.Fatal(err)
	}
	var classes []string
	for _, tool := range mustLoad(t, string(sample)) {
		classes = append(classes, tool.Class)
	}
	if got := strings.Join(classes, " "); got != "read read read write destructive write" {
		t.Errorf("the tools' classes are %s", got)
	}
}

// manyTools is a site file whose tools each have a filter and two arguments.
func manyTools(count int) string {
	text := base
	for i := range count {
		text += fmt.Sprintf("[tools.list_%d]\ndescription = 'List the things of one kind.'\npath = 'api/%[1]d/{id}'\nquery = { limit = '{limit}' }\n"+
			"jq = '.items[] | {id, title, kind: %[1]d}'\nargs.id = 'The ID'\nargs.limit = { type = 'integer', default = 10 }\n", i)
	}
	return text
}

func BenchmarkLoad500Tools(b *testing.B) {
	text := manyTools(500)
	for b.Loop() {
		mustLoad(b, text)
	}
}
