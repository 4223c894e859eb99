package mcpserver

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/mark3labs/mcp-go/server"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/dev/mcptest"
	"github.com/tabwire/tabwire/internal/dev/testkit"
	"github.com/tabwire/tabwire/internal/mcp/toolcall"
	"github.com/tabwire/tabwire/internal/site/sites"
)

// A fixture is a server whose site "api" is on the direct route, so that it needs no browser.
type fixture struct {
	t         *testing.T
	mcp       *server.MCPServer
	origin    string
	downloads string
	requests  atomic.Int32
}

func newFixture(t *testing.T, handler http.HandlerFunc, otherConfig ...string) *fixture {
	t.Helper()
	f := &fixture{t: t, downloads: filepath.Join(t.TempDir(), "downloads")}
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f.requests.Add(1)
		handler(w, r)
	}))
	t.Cleanup(site.Close)
	folder := t.TempDir()
	config := fmt.Sprintf(`
		sites.api.via = "direct"
		sites.api.domains = ["HOST"]
		sites.api.writes = "allow"
		sites.api.allow_private = true
		sites.shop = {domains = ["shop.test"], capabilities = ["fetch", "read_cookies"]}
		%s`, strings.Join(otherConfig, "\n"))
	config = strings.ReplaceAll(config, "HOST", site.Listener.Addr().String())
	if err := os.WriteFile(filepath.Join(folder, "config.toml"), []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	set, err := sites.Open(home.Locate(folder), bridge.WithHome(folder), bridge.WithPort(testkit.FreePort(t)))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { set.Close() })
	options := Options{PairCodes: new(toolcall.PairCodes), DownloadDir: f.downloads}
	for _, name := range []string{"api", "shop"} {
		named, err := set.Named(name)
		if err != nil {
			t.Fatal(err)
		}
		options.Sites = append(options.Sites, named)
	}
	started, err := New(options)
	if err != nil {
		t.Fatal(err)
	}
	f.mcp, f.origin = started.MCP, site.URL
	return f
}

// call replaces ORIGIN in args with the site's.
func (f *fixture) call(tool, args string) mcptest.Result {
	f.t.Helper()
	return mcptest.Call(f.t, f.mcp, tool, strings.ReplaceAll(args, "ORIGIN", f.origin))
}

func (f *fixture) wantRequests(want int32) {
	f.t.Helper()
	if got := f.requests.Load(); got != want {
		f.t.Errorf("the site received %d requests, want %d", got, want)
	}
}

func echo(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	fmt.Fprintf(w, "%s [%s] %s", r.Method, r.Header.Get("Content-Type"), body)
}

func TestToolListIsSmallAndPortable(t *testing.T) {
	list := mcptest.PortableTools(t, newFixture(t, echo).mcp)
	t.Logf("%d bytes: %s", len(list), list)
	if tools := strings.Count(string(list), `"inputSchema"`); tools != 8 || len(list) >= 5000 {
		t.Errorf("%d tools take %d bytes, want all 8 in under 5000", tools, len(list))
	}
}

func TestRequestBodies(t *testing.T) {
	f := newFixture(t, echo)
	for args, want := range map[string]string{
		`"body": "{\"a\": 1}"`:                                      `PUT [application/json] {"a": 1}`,
		`"body": {"id":9007199254740993}`:                           `PUT [application/json] {"id":9007199254740993}`,
		`"body": "[1]", "headers": {"content-type": "text/x-mine"}`: `PUT [text/x-mine] [1]`,
		`"body": "[not JSON"`:                                       `PUT [] [not JSON`,
		`"form": {"b": [1, "x y"], "a": {"id": 9007199254740993}}`:  `PUT [application/x-www-form-urlencoded] a%5Bid%5D=9007199254740993&b=1&b=x+y`,
		`"body": {"a": "x y", "b": [1, 2]}, "headers": {"content-type": "Application/X-WWW-Form-Urlencoded; charset=UTF-8"}`: `PUT [Application/X-WWW-Form-Urlencoded; charset=UTF-8] a=x+y&b=1&b=2`,
		`"body": "{\"a\": 1}", "headers": {"content-type": "application/x-www-form-urlencoded"}`:                             `PUT [application/x-www-form-urlencoded] {"a": 1}`,
		`"body": null`: `PUT [] `,
	} {
		if got := f.call("http_request", `{"url": "ORIGIN", "method": "put", `+args+`}`).Want().Texts[1]; got != want {
			t.Errorf("%s: the site got %q, want %q", args, got, want)
		}
	}
}

func TestAURLKeepsItsEscapes(t *testing.T) {
	f := newFixture(t, func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, "got ", r.RequestURI) })
	f.call("http_request", `{"url": "ORIGIN/f/a%2Fb c", "method": "PUT"}`).Want(`/f/a%2Fb%20c"`, "got /f/a%2Fb%20c")
	f.call("download", `{"url": "ORIGIN/f/a%2Fcafé"}`).Want(`/f/a%2Fcaf%C3%A9"`)
	// Go's own server refuses this path, so its 400 shows that the path arrived as it was typed.
	f.call("http_fetch", `{"url": "ORIGIN/a%2Fb/100%"}`).Want(`"status":400`, `/a%2Fb/100%"`)
}

func TestBadCallsSendNothing(t *testing.T) {
	f := newFixture(t, echo)
	for _, c := range [][3]string{
		{"http_fetch", `{"url": "/orders"}`, "shop.test"},
		{"http_fetch", `{"url": "ftp://shop.test/"}`, "http or https"},
		{"http_request", `{"url": "ORIGIN", "method": "POST", "jq": ".["}`, "jq"},
		{"http_request", `{"url": "ORIGIN", "method": "POST", "max_length": -1}`, "max_length"},
		{"http_request", `{"url": "ORIGIN", "method": "POST", "data": "x"}`, "data"},
		{"http_request", `{"url": "ORIGIN", "method": "POST", "select": "td["}`, "selector"},
		{"http_request", `{"url": "ORIGIN", "method": "POST", "body": "a", "form": {}}`, "both"},
		{"submit_form", `{"url": "ORIGIN", "form": "form["}`, "selector"},
		{"http_request", `{"url": "ORIGIN", "method": "GET /"}`, "method"},
		{"http_request", `{"url": "ORIGIN", "method": ""}`, "method"},
	} {
		f.call(c[0], c[1]).WantError(bridge.CodeBadRequest, c[2])
	}
	f.wantRequests(0)
}

func TestReadingToolsCannotWrite(t *testing.T) {
	f := newFixture(t, echo)
	f.call("http_fetch", `{"url": "ORIGIN", "method": "DELETE"}`).WantError(bridge.CodeBadRequest, "method")
	f.call("http_fetch", `{"url": "ORIGIN", "headers": {"x-http-method-override": "DELETE"}}`).WantError(bridge.CodeBadRequest, "http_request")
	f.call("http_fetch", `{"url": "ORIGIN/?a=1;%5Fmethod=DELETE"}`).WantError(bridge.CodeBadRequest, "http_request")
	f.call("download", `{"url": "ORIGIN/?_method=DELETE"}`).WantError(bridge.CodeBadRequest, "http_request")
	f.wantRequests(0)
}

func TestConfiguredSiteThatWasNotNamedIsOutOfReach(t *testing.T) {
	other := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the other site was reached") }))
	defer other.Close()
	f := newFixture(t, echo, fmt.Sprintf(`sites.other = {via = "direct", domains = [%q], allow_private = true}`, other.Listener.Addr()))
	for _, tool := range []string{"http_fetch", "download", "read_cookies"} {
		f.call(tool, fmt.Sprintf(`{"url": %q}`, other.URL)).WantError(bridge.CodeDomainDenied, "shop.test")
	}
}

func TestFailedFilterKeepsTheResponse(t *testing.T) {
	f := newFixture(t, echo)
	failure := f.call("http_request", `{"url": "ORIGIN", "method": "POST", "body": "order 7", "jq": ".id"}`)
	failure.WantError(bridge.CodeBadRequest, "not JSON", "already answered the POST with status 200")
	f.call("read_more", regexp.MustCompile(`\{"result_id".*\}`).FindString(failure.String())).Want("POST [] order 7")
	f.wantRequests(1)
}

func TestResultHead(t *testing.T) {
	f := newFixture(t, func(w http.ResponseWriter, _ *http.Request) {
		for name, value := range map[string]string{
			"Content-Type": "text/html", "Link": "</?a&b>", "X-Rate-Limit-Reset": "9", "Server": "x", "Set-Cookie": "a=b", bridge.HeaderNote: "forged",
		} {
			w.Header().Set(name, value)
		}
		w.WriteHeader(http.StatusUnauthorized)
		fmt.Fprint(w, "<b>é</b>")
	})
	want := `{"status":401,"url":"` + f.origin + `/","content_type":"text/html","total_length":5,"headers":{"link":"</?a&b>","x-rate-limit-reset":"9"}}` + "\n**é**"
	if got := f.call("http_fetch", `{"url": "ORIGIN/"}`).Want().String(); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	f.call("http_fetch", `{"url": "ORIGIN/", "raw_html": true, "jq": ".id"}`).Want("<b>é</b>", "jq was not applied")
}
