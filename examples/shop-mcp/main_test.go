package main

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"

	"github.com/mark3labs/mcp-go/client"
	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/bridge/mcptool"
)

func TestCancelOrder(t *testing.T) {
	shop := http.NewServeMux()
	shop.HandleFunc("POST /api/orders/{id}/cancel", func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, "Canceled ", r.PathValue("id")) })
	s, err := newServer(&url.URL{Scheme: "https", Host: "shop.example"}, mcptool.WithHandler(shop))
	if err != nil {
		t.Fatal(err)
	}
	defer s.Client().Close()

	model, err := client.NewInProcessClient(s.MCP())
	if err == nil {
		_, err = model.Initialize(t.Context(), mcp.InitializeRequest{})
	}
	if err != nil {
		t.Fatal(err)
	}
	result, err := model.CallTool(t.Context(), mcp.CallToolRequest{Params: mcp.CallToolParams{Name: "cancel_order", Arguments: map[string]any{"id": 7}}})
	if err != nil || result.IsError || mcp.GetTextFromContent(result.Content[1]) != "Canceled 7" {
		t.Errorf("got %+v, %v", result, err)
	}
}
