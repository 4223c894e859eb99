package e2e

import (
	"context"
	"fmt"
	"net/http"
	"os/exec"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/bridge/mcptool"
	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/dev/mcptest"
)

func TestMCPExampleServer(t *testing.T) {
	r, b := rig.Shared(t)
	shop := r.Shop()
	b.SignIn(shop)
	c := mcpclient.Launch(t, r, r.Build("examples/shop-mcp"), "-url", shop.URL("")).Ready()
	c.WantEffects(map[string]string{
		"list_orders": "read", "place_order": "write", "cancel_order": "destructive",
		"read_more": "read", "status": "read", "request_authority": "write",
	})
	c.Pair(b, rig.Allow, "list_orders", nil)

	c.Page(c.Start("place_order", mcpclient.Args{"product": "black-tea", "quantity": 1}))
	call := c.Start("cancel_order", mcpclient.Args{"id": 3})
	c.WantIn(b.Popup().Text("/api/orders/3/cancel"), "cancel_order")
	b.Popup().Click("/api/orders/3/cancel", "Allow once")
	c.Page(call)
	_, orders := c.Page(c.Start("list_orders", nil))
	c.WantIn(orders, `{"id":3,"product":"black-tea","quantity":1,"status":"cancelled"}`)
	c.CloseStdin()
}

func TestExampleHandsItsClientToAnSDK(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("metrics.test", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/login" {
			http.SetCookie(w, &http.Cookie{Name: "sso", Value: "yes", HttpOnly: true})
		} else if _, err := r.Cookie("sso"); err != nil {
			w.WriteHeader(http.StatusUnauthorized)
		}
		fmt.Fprintf(w, `{"status": "success", "data": {"resultType": "vector", "result": [{"metric": {"__name__": %q}, "value": [1, "42"]}]}}`,
			r.PostFormValue("query"))
	}))
	b.Open(site.URL("/login"))

	program := r.StartCommand(exec.Command(r.Build("examples/prometheus"), site.URL(""), "up"))
	b.Approve(program.WaitOutput(rig.PairCode), rig.Never)
	if outcome := program.Wait(); outcome.Exit != 0 || !strings.HasPrefix(outcome.Stdout, "up => 42") {
		t.Errorf("got %+v", outcome)
	}
	site.WantCount("POST /api/v1/query", 1)
}

func TestMCPToolClassOnlyTightens(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", nil)
	declared := bridge.Site{Name: "shop", Domains: []string{"shop.test"}}
	b.Pair(declared, rig.Allow)
	s, err := mcptool.NewServer(declared, bridge.WithPort(r.Port), bridge.WithHome(r.Home), bridge.WithApprovalWait(0))
	if err != nil {
		t.Fatal(err)
	}
	defer s.Client().Close()
	for name, method := range map[string]string{"save_basket": "POST", "empty_basket": "POST", "get_basket": "DELETE"} {
		mcptool.Add(s, mcptool.Tool{Name: name}, func(ctx context.Context, _ struct{}) (*http.Response, error) {
			return s.Do(ctx, method, site.URL("/basket"), nil)
		})
	}
	mcptest.Call(t, s.MCP(), "save_basket", "{}").Want()
	mcptest.Call(t, s.MCP(), "empty_basket", "{}").WantError(bridge.CodeApprovalRequired)
	mcptest.Call(t, s.MCP(), "get_basket", "{}").WantError(bridge.CodeApprovalRequired)
	site.WantCount("/basket", 1)
}
