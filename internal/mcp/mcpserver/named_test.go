package mcpserver

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/dev/mcptest"
	"github.com/tabwire/tabwire/internal/mcp/toolcall"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/site/sites"
)

// siteFiles are direct sites on one server, which answers with each request's path.
type siteFiles struct {
	t      testing.TB
	folder string
	origin string
	set    *sites.Set
}

func newSiteFiles(t testing.TB) *siteFiles {
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, `{"path": %q}`, r.URL.Path)
	}))
	t.Cleanup(site.Close)
	return &siteFiles{t: t, folder: t.TempDir(), origin: site.URL}
}

func (f *siteFiles) write(name, text string) {
	f.t.Helper()
	if err := home.WriteFile(filepath.Join(f.folder, "sites", name+".toml"), fmt.Appendf(nil, "url = %q\nvia = 'direct'\n%s", f.origin, text)); err != nil {
		f.t.Fatal(err)
	}
}

func (f *siteFiles) start(toolsOnly bool, names ...string) (*Server, error) {
	f.t.Helper()
	set, err := sites.Open(home.Locate(f.folder))
	if err != nil {
		f.t.Fatal(err)
	}
	f.t.Cleanup(func() { set.Close() })
	options := Options{PairCodes: new(toolcall.PairCodes), ToolsOnly: toolsOnly}
	for _, name := range names {
		site, err := set.Named(name)
		if err != nil {
			f.t.Fatal(err)
		}
		options.Sites = append(options.Sites, site)
	}
	f.set = set
	return New(options)
}

func toolTable(name, keys string) string {
	return fmt.Sprintf("[tools.%s]\ndescription = 'A tool.'\n%s\n", name, keys)
}

var getOrder = toolTable("get_order", "path = 'orders/{id}'\nargs.id.type = 'integer'\njq = '.path'")

func TestNamedToolsAreListedAndCalled(t *testing.T) {
	f := newSiteFiles(t)
	f.write("shop.example", getOrder+toolTable("cancel_order", "path = 'a'\nmethod = 'POST'"))
	f.write("wiki", toolTable("edit", "path = 'a'\nmethod = 'POST'"))
	s, err := f.start(true, "shop.example", "wiki")
	if err != nil {
		t.Fatal(err)
	}
	mcptest.PortableTools(t, s.MCP)
	for name, want := range map[string][2]bool{"shop_example_get_order": {true, false}, "shop_example_cancel_order": {false, true}, "wiki_edit": {false, false}} {
		if hints := s.MCP.GetTool(name).Tool.Annotations; want != [2]bool{*hints.ReadOnlyHint, *hints.DestructiveHint} {
			t.Errorf("%s has the wrong annotations", name)
		}
	}
	for name := range s.MCP.ListTools() {
		if strings.HasPrefix(name, "http_") || name == "submit_form" {
			t.Errorf("%s is listed", name)
		}
	}
	mcptest.Call(t, s.MCP, "shop_example_get_order", `{"id": 9007199254740993}`).Want(`"status":200`, `"/orders/9007199254740993"`)
	mcptest.Call(t, s.MCP, "wiki_edit", `{}`).WantError(bridge.CodePolicyDenied)
}

func TestToolsOfTwoSitesCannotShareAName(t *testing.T) {
	f := newSiteFiles(t)
	f.write("a", toolTable("b_c", "path = 'a'"))
	f.write("a_b", toolTable("c", "path = 'a'"))
	f.write("http", toolTable("fetch", "path = 'a'"))
	for _, second := range []string{"a_b", "http"} {
		if _, err := f.start(false, "a", second); err == nil || !strings.Contains(err.Error(), second+".toml:3: tools.") {
			t.Errorf("with %s: %v", second, err)
		}
	}
}

func TestAServerKeepsOutOfASiteThatItWasNotGiven(t *testing.T) {
	f := newSiteFiles(t)
	f.write("admin", "")
	if err := home.WriteFile(filepath.Join(f.folder, "config.toml"), []byte("sites.wide = {via = 'direct', domains = ['127.0.0.1']}")); err != nil {
		t.Fatal(err)
	}
	s, err := f.start(false, "wide")
	if err != nil {
		t.Fatal(err)
	}
	for _, tool := range []string{"http_fetch", "submit_form"} {
		mcptest.Call(t, s.MCP, tool, fmt.Sprintf(`{"url": %q}`, f.origin)).WantError(bridge.CodeDomainDenied, `"admin"`)
	}
	leadsThere := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/redirect" {
			http.Redirect(w, r, f.origin, http.StatusFound)
		}
		fmt.Fprintf(w, "<html><form action=%q></form>", f.origin)
	}))
	defer leadsThere.Close()
	for tool, path := range map[string]string{"http_fetch": "/redirect", "submit_form": "/"} {
		mcptest.Call(t, s.MCP, tool, fmt.Sprintf(`{"url": %q}`, leadsThere.URL+path)).WantError(bridge.CodeDomainDenied, `"admin"`)
	}
}

// watch starts a server for one site, and returns it with a function that waits until its status holds a text, or lacks it.
func (f *siteFiles) watch(name string, warn func(direct.Warning)) (*Server, func(text string, isThere bool)) {
	s, err := f.start(false, name)
	if err != nil {
		f.t.Fatal(err)
	}
	f.set.Warn = warn
	ctx, stop := context.WithTimeout(f.t.Context(), time.Minute)
	var watching sync.WaitGroup
	f.t.Cleanup(watching.Wait)
	f.t.Cleanup(stop)
	watching.Go(func() { s.Watch(ctx, f.set) })
	return s, func(text string, isThere bool) {
		f.t.Helper()
		for poll := time.Tick(10 * time.Millisecond); strings.Contains(mcptest.Call(f.t, s.MCP, "status", `{}`).String(), text) != isThere; <-poll {
			if ctx.Err() != nil {
				f.t.Fatal("the change was not noticed")
			}
		}
	}
}

var postTool = toolTable("post", "path = 'a'\nmethod = 'POST'")

func TestAChangedFileIsTakenUpAndABrokenOneIsNot(t *testing.T) {
	t.Parallel()
	f := newSiteFiles(t)
	f.write("shop", "writes = 'allow'\n"+getOrder+postTool)
	s, awaitStatus := f.watch("shop", nil)

	f.write("shop", toolTable("get_order", "path = '{oops}'"))
	awaitStatus("shop.toml:", true)
	mcptest.Call(t, s.MCP, "get_order", `{"id": 7}`).Want("/orders/7")

	f.write("shop", postTool)
	awaitStatus("shop.toml:", false)
	mcptest.Call(t, s.MCP, "post", `{}`).WantError(bridge.CodePolicyDenied)
	if s.MCP.GetTool("get_order") != nil {
		t.Error("a tool that was removed is still listed")
	}
}

func TestAFileThatGainsPowerNeedsARestart(t *testing.T) {
	t.Parallel()
	f := newSiteFiles(t)
	f.write("shop", postTool)
	warnings := make(chan direct.Warning, 10)
	s, awaitStatus := f.watch("shop", func(warning direct.Warning) { warnings <- warning })

	f.write("shop", "writes = 'allow'\n"+postTool)
	awaitStatus("needs a restart", true)
	mcptest.Call(t, s.MCP, "post", `{}`).WantError(bridge.CodePolicyDenied, "needs a restart")
	if warning := <-warnings; !strings.Contains(warning.Message, `writes = "allow"`) || !strings.Contains(warning.Remedy, "restart") {
		t.Errorf("the user was told %v", warning)
	}

	restarted, _ := (&siteFiles{t: t, folder: f.folder}).watch("shop", nil)
	mcptest.Call(t, restarted.MCP, "post", `{}`).Want(`"/a"`)
}
