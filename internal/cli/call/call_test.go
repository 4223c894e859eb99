package call

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/dev/fakeroute"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/tools/answer"
	"github.com/tabwire/tabwire/internal/tools/named"
)

func load(t *testing.T, url, keys string) []*named.Tool {
	t.Helper()
	site, err := config.ParseSite("shop.toml", fmt.Appendf(nil, "url = %q\n[tools.order]\ndescription = 'Order tea.'\npath = 'orders'\n%s", url, keys))
	if err != nil {
		t.Fatal(err)
	}
	tools, err := named.Load(site)
	if err != nil {
		t.Fatal(err)
	}
	return tools
}

func TestListDescribesArguments(t *testing.T) {
	var out strings.Builder
	List(&out, load(t, "https://shop.example/", `form = { a = "{tea}", b = "{count}", c = "{note}" }
args = { tea = "Its\nname", count = { type = "integer", default = 1 }, note = { optional = true } }`))
	const want = `order tea=STRING [count=INTEGER] [note=STRING]  (write)
    Order tea.
      count: (default 1)
      tea: Its name
`
	if out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &out, want)
	}
}

func TestAWriteWithNoResultSaysWhatHappened(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPut {
			fmt.Fprint(w, "<html><p>Thanks")
		}
	}))
	defer server.Close()
	for keys, want := range map[string]struct{ status, doubt bool }{
		"method = 'POST'\nselect = '.notice'": {true, true},
		"method = 'PUT'":                      {true, false},
		"method = 'POST'\nselect = 'p'":       {false, false},
		"select = '.notice'":                  {false, false},
	} {
		var stdout, stderr strings.Builder
		if err := Run(t.Context(), load(t, server.URL, keys)[0], named.Caller{Caller: answer.Caller{Route: fakeroute.Over(server.Client().Transport)}}, nil, &stdout, &stderr); err != nil {
			t.Fatal(err)
		}
		if said := stderr.String(); strings.Contains(said, "answered 200") != want.status || strings.Contains(said, "took effect") != want.doubt {
			t.Errorf("with %q it said %q, want %+v", keys, said, want)
		}
	}
}

func TestCheckCallsNoLinkThatMayChangeSomething(t *testing.T) {
	var got []string
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { got = append(got, r.URL.Path) }))
	defer server.Close()
	tools := load(t, server.URL, `
[tools.cart]
description = 'A'
path = 'cart/{verb}'
args.verb = ''
example.verb = 'add'
[tools.after_cart]
description = 'A'
path = 'totals/{total}'
args.verb = { default = 'add' }
with.total = 'cart'
[tools.vote]
description = 'A'
path = 'polls/7/vote'
[tools.builds]
description = 'A'
path = 'jobs/build'
[[rules]]
request = 'GET jobs/build'
class = 'read'`)
	var out strings.Builder
	err := Check(t.Context(), &out, tools, &named.Caller{Caller: answer.Caller{Route: fakeroute.Over(server.Client().Transport)}})
	if err != nil || strings.Join(got, " ") != "/jobs/build /orders" || !strings.Contains(out.String(), `"GET /polls/7/vote"`) {
		t.Errorf("the site got %q, and check gave %v with\n%s", got, err, &out)
	}
}
