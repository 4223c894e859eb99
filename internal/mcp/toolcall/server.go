// Package toolcall is what `tabwire mcp` and site-specific servers share: typed
// tools on mcp-go, their results and failures, and a well-behaved stdio process.
package toolcall

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"runtime/debug"
	"slices"
	"sync/atomic"

	"github.com/mark3labs/mcp-go/mcp"
	"github.com/mark3labs/mcp-go/server"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/intent"
)

// A Server is an MCP server with the tools read_more, status and request_authority.
type Server struct {
	MCP *server.MCPServer

	sites     atomic.Pointer[[]Site]
	pairCodes *PairCodes
	results   store
}

// Options describe a Server.
type Options struct {
	Name, Version, Instructions string
	Sites                       []Site
	// ToolsChange is true if [Server.Replace] may be called while the server runs.
	ToolsChange bool
	// PairCodes is where the sites' clients put the codes of changed scopes.
	PairCodes *PairCodes
}

// NewServer does no I/O.
func NewServer(options Options) *Server {
	s := &Server{
		MCP: server.NewMCPServer(options.Name, options.Version,
			server.WithInstructions(options.Instructions), server.WithToolCapabilities(options.ToolsChange)),
		pairCodes: options.PairCodes,
	}
	s.SetSites(options.Sites)
	Add(s, Tool{Name: "read_more", Effect: bridge.ClassRead, Local: true, defaulted: "start_index",
		Description: "Get the next part of a result that was cut, with the arguments in its `more`, or search it. Sends no request."}, s.readMore)
	Add(s, Tool{Name: "status", Effect: bridge.ClassRead, Local: true,
		Description: "Show each site's browser, pairing and grants."}, s.status)
	Add(s, Tool{Name: "request_authority", Effect: bridge.ClassWrite, Local: true,
		Description: "Ask the user once for timed access before a job of many requests. Destructive requests still ask each time."}, s.requestAuthority)
	return s
}

// A Tool is what a model is told of a handler.
type Tool struct {
	Name, Description string
	// Title is a few words for people. A tool that sends any request has none, and its card is titled from the request.
	Title string
	// Effect is the class of the most that the tool can do. It sets the annotations.
	Effect string
	// Class is claimed for each of the tool's requests, and may be empty.
	Class string
	// ReadOnly has each of the tool's requests refused unless it is a read.
	ReadOnly bool
	// Local is true if the tool reaches no site.
	Local bool
	// defaulted is an argument that the released schema requires, but that a call may leave out.
	defaulted string
}

// Add registers a tool whose arguments are the fields of Args. It panics if Args is not a struct.
func Add[Args any](s *Server, tool Tool, handle func(context.Context, Args) (*mcp.CallToolResult, error)) {
	schema, required := schemaOf[Args]()
	required = slices.DeleteFunc(required, func(name string) bool { return name == tool.defaulted })
	s.MCP.AddTools(s.serverTool(tool, marshal(forListing("", schema)), func(ctx context.Context, request mcp.CallToolRequest) (*mcp.CallToolResult, error) {
		args, err := parseArguments[Args](request, tool, schema, required)
		if err != nil {
			return nil, err
		}
		return handle(ctx, args)
	}))
}

// A SchemaTool is a tool whose arguments are known only at run time. Its handler checks them.
type SchemaTool struct {
	Tool
	Schema map[string]any
	// Handle gets JSON values, with each number as a json.Number.
	Handle func(context.Context, map[string]any) (*mcp.CallToolResult, error)
}

// Replace removes the tools with the old names, and adds the new tools. Clients are told that the list has changed.
func (s *Server) Replace(old []string, tools []SchemaTool) {
	added := make([]server.ServerTool, len(tools))
	kept := map[string]bool{}
	for i, tool := range tools {
		kept[tool.Name] = true
		added[i] = s.serverTool(tool.Tool, marshal(tool.Schema), func(ctx context.Context, request mcp.CallToolRequest) (*mcp.CallToolResult, error) {
			args, err := parseArguments[map[string]any](request, tool.Tool, tool.Schema, nil)
			if err != nil {
				return nil, err
			}
			return tool.Handle(ctx, args)
		})
	}
	s.MCP.DeleteTools(slices.DeleteFunc(slices.Clone(old), func(name string) bool { return kept[name] })...)
	if len(added) > 0 {
		s.MCP.AddTools(added...)
	}
}

// serverTool gives a handler all that every tool has: its annotations, its intent, and failures that a model can act on.
func (s *Server) serverTool(tool Tool, schema json.RawMessage, handle server.ToolHandlerFunc) server.ServerTool {
	listed := mcp.NewToolWithRawSchema(tool.Name, tool.Description, schema)
	listed.Title = tool.Title
	listed.Annotations = mcp.ToolAnnotation{
		ReadOnlyHint:    new(tool.Effect == bridge.ClassRead),
		DestructiveHint: new(tool.Effect == bridge.ClassDestructive),
		OpenWorldHint:   new(!tool.Local),
	}
	run := func(ctx context.Context, request mcp.CallToolRequest) (_ *mcp.CallToolResult, err error) {
		defer func() {
			if cause := recover(); cause != nil {
				slog.Error("a tool panicked", "tool", tool.Name, "stack", string(debug.Stack()))
				err = fmt.Errorf("%s panicked: %v", tool.Name, cause)
			}
		}()
		ctx = intent.WithLabels(ctx, intent.Labels{Asker: askerOf(ctx), Title: tool.Title})
		return handle(bridge.WithIntent(ctx, bridge.Intent{Tool: tool.Name, Class: tool.Class, ReadOnly: tool.ReadOnly}), request)
	}
	return server.ServerTool{Tool: listed, Handler: func(ctx context.Context, request mcp.CallToolRequest) (*mcp.CallToolResult, error) {
		ctx, call := startCall(ctx, s, tool, request)
		defer call.end()
		result, err := run(ctx, request)
		if ctx.Err() != nil {
			return nil, errAbandoned
		}
		if err != nil {
			return mcp.NewToolResultError(call.explain(err)), nil
		}
		if remarks := call.takeRemarks(); remarks != (Remarks{}) {
			result.Content = append(result.Content, jsonBlock(remarks))
		}
		return result, nil
	}}
}
