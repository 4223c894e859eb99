package mcptool

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/host"
	"github.com/tabwire/tabwire/internal/dev/mcptest"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

// shop answers with what it received, and counts the writes.
type shop struct{ writes int }

func (s *shop) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	if r.Method != http.MethodGet {
		s.writes++
	}
	if to := r.URL.Query().Get("to"); to != "" {
		http.Redirect(w, r, to, http.StatusSeeOther)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprintf(w, `{"got": %q}`, strings.TrimSpace(fmt.Sprint(r.Method, " ", r.Host, r.RequestURI, " ", r.Header.Get("X-Team"), string(body))))
}

func sending(s *Server, method, url string) func(context.Context, struct{}) (*http.Response, error) {
	return func(ctx context.Context, _ struct{}) (*http.Response, error) { return s.Do(ctx, method, url, nil) }
}

func TestAHandlerTakesThePlaceOfTheBrowser(t *testing.T) {
	dir, port := t.TempDir(), testkit.FreePort(t)
	s, err := NewServer(bridge.Site{Name: "shop", Domains: []string{"shop.test"}}, WithHandler(new(shop)), bridge.WithHome(dir), bridge.WithPort(port))
	if err != nil {
		t.Fatal(err)
	}
	defer s.Client().Close()
	Add(s, Tool{Name: "order"}, func(ctx context.Context, _ struct{}) (map[string]string, error) {
		return DecodeJSON[map[string]string](s.Do(ctx, http.MethodPost, "https://shop.test/orders?n=1", 7))
	})
	Add(s, Tool{Name: "pay"}, sending(s, http.MethodPost, "https://shop.test/pay?to=/thanks"))
	Add(s, Tool{Name: "leave"}, sending(s, http.MethodGet, "https://shop.test/?to=https://other.test/"))
	mcptest.Call(t, s.MCP(), "order", "{}").Want(`"POST shop.test/orders?n=1 7"`)
	mcptest.Call(t, s.MCP(), "pay", "{}").Want("GET shop.test/thanks", "later GET")
	mcptest.Call(t, s.MCP(), "leave", "{}").WantError(bridge.CodeDomainDenied)
	mcptest.Call(t, s.MCP(), "status", "{}").Want("no browser")
	mcptest.Call(t, s.MCP(), "request_authority", `{"access": "write", "reason": "r"}`).WantError(bridge.CodeUnsupported)
	if entries, _ := os.ReadDir(dir); len(entries) > 0 || host.Holds(port) {
		t.Errorf("the server has written %v or taken the port", entries)
	}
}

func TestOnlyReadOnlyHoldsAToolToReads(t *testing.T) {
	site := new(shop)
	s, _ := NewServer(bridge.Site{Name: "shop", Domains: []string{"shop.test"}, Reads: []string{"POST /search"}, Page: "https://shop.test/"}, WithHandler(site))
	defer s.Client().Close()
	Add(s, Tool{Name: "get_default"}, sending(s, http.MethodPost, "https://shop.test/orders"))
	Add(s, Tool{Name: "get_held", ReadOnly: true}, sending(s, http.MethodPost, "https://shop.test/orders"))
	Add(s, Tool{Name: "look", ReadOnly: true}, sending(s, http.MethodPost, "https://shop.test/search"))
	if mcptest.Call(t, s.MCP(), "get_held", "{}").WantError(bridge.CodePolicyDenied); site.writes != 0 {
		t.Error("the write was sent")
	}
	mcptest.Call(t, s.MCP(), "get_default", "{}").Want("POST")
	mcptest.Call(t, s.MCP(), "look", "{}").Want("POST")
	if !*s.MCP().GetTool("look").Tool.Annotations.ReadOnlyHint {
		t.Error("a read-only tool is not marked as one")
	}
}

func TestASiteFilesToolsAreServedBesideToolsInGo(t *testing.T) {
	const file = `url = "https://shop.test/app/"
headers.X-Team = "tea"
[tools.get_order]
description = "Show an order."
path = "orders/{id}"
args.id.type = "integer"
jq = ".got"
`
	s, err := NewSiteFileServer("shop", []byte(file), WithHandler(new(shop)))
	if err != nil {
		t.Fatal(err)
	}
	defer s.Client().Close()
	Add(s, Tool{Name: "list_orders"}, sending(s, http.MethodGet, "https://shop.test/app/orders"))
	mcptest.Call(t, s.MCP(), "get_order", `{"id": 7}`).Want("GET shop.test/app/orders/7 tea")
	mcptest.Call(t, s.MCP(), "list_orders", "{}").Want("GET shop.test/app/orders tea")

	for mistake, line := range map[string]string{"via = 'direct'\n" + file: "shop.toml:1", strings.Replace(file, "{id}", "{di}", 1): "shop.toml:5"} {
		_, err := NewSiteFileServer("shop", []byte(mistake))
		if err == nil || failure.From(err).Code != bridge.CodeBadConfig || !strings.Contains(err.Error(), line) {
			t.Errorf("got %v, want bad_config at %s", err, line)
		}
	}
}
