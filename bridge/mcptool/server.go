// Package mcptool makes an MCP server for one site out of a few typed functions.
// The server pairs inside the conversation, and reports failures and shows
// responses as `tabwire mcp` does.
//
// To hold the conversion of a page to a time and an amount of memory, the package
// starts the running program again as a worker. The worker takes over while
// packages are being initialised, so none of package main runs in it.
package mcptool

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"os"
	"slices"

	"github.com/mark3labs/mcp-go/server"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/client"
	"github.com/tabwire/tabwire/internal/mcp/toolcall"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/policy"
	"github.com/tabwire/tabwire/internal/site/route"
	"github.com/tabwire/tabwire/protocol"
)

// A Server is an MCP server over one [bridge.Client]. Besides the tools given to
// [Add] it has read_more, status and request_authority. It is safe for
// concurrent use, and runs calls side by side.
type Server struct {
	tools  *toolcall.Server
	client *bridge.Client
	route  *route.Route
	http   *http.Client
}

// NewServer makes a server and its client, and does no network I/O. The options
// are those of [bridge.New], but [bridge.WithLogger] and
// [bridge.WithScopeChangeNotice] have no effect: the client logs to
// [log/slog.Default], and a new pair code goes into the next tool result.
func NewServer(site bridge.Site, options ...bridge.Option) (*Server, error) {
	return serverFor(site, &config.Site{Via: config.ViaBrowser}, nil, options)
}

func serverFor(site bridge.Site, cfg *config.Site, rules *policy.Policy, options []bridge.Option) (*Server, error) {
	s, pairCodes := new(Server), new(toolcall.PairCodes)
	own := []bridge.Option{
		bridge.WithLogger(slog.Default()), bridge.WithScopeChangeNotice(pairCodes.Add),
		func(o *client.Options) { o.Tools = func() []protocol.Tool { return s.tools.ForPairing() } },
	}
	var err error
	if s.client, err = bridge.New(site, slices.Concat(options, own)...); err != nil {
		return nil, err
	}
	sites := []toolcall.Site{{Name: site.Name, Domains: site.Domains, Via: cfg.Via, Bridge: s.client}}
	s.tools = toolcall.NewServer(toolcall.Options{
		Name: site.Name, Version: cmp.Or(site.Version, "0"), Instructions: toolcall.Instructions(sites),
		Sites: sites, PairCodes: pairCodes,
	})
	s.route = route.Browser(site.Name, cfg, rules, s.client)
	s.http = redirect.Client(toolcall.Observed(s.route.Send))
	return s, nil
}

// Serve speaks MCP on standard input and output until input ends or ctx does.
// Then it closes the client.
func (s *Server) Serve(ctx context.Context) error {
	defer s.client.Close()
	return s.tools.Serve(ctx, os.Stdin, os.Stdout)
}

// Client returns the server's client, for such as [bridge.Client.Cookies].
// Close it if you do not call [Server.Serve].
func (s *Server) Client() *bridge.Client { return s.client }

// HTTPClient sends requests through the browser, and can be handed to an SDK.
// Give each request the handler's context: that is how the tool's name and class
// reach the card, and how the user's note reaches the result.
func (s *Server) HTTPClient() *http.Client { return s.http }

// MCP returns the mcp-go server underneath, for prompts, resources or another transport.
func (s *Server) MCP() *server.MCPServer { return s.tools.MCP }
