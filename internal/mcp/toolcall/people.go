package toolcall

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/mark3labs/mcp-go/server"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/protocol"
)

// These MCP clients give themselves a name that their users would not recognize.
var productNames = map[string]string{
	"claude-ai": "Claude Desktop", "claude-code": "Claude Code", "cursor-vscode": "Cursor", "gemini-cli": "Gemini CLI", "mcp": "An MCP client",
}

// askerOf names the MCP client that made the call in ctx.
func askerOf(ctx context.Context) string {
	var title, name string
	if session, ok := server.ClientSessionFromContext(ctx).(server.SessionWithClientInfo); ok {
		title, name = session.GetClientInfo().Title, session.GetClientInfo().Name
	}
	return productName(title, name)
}

func productName(title, name string) string {
	name = strings.TrimSuffix(strings.TrimSuffix(name, "-client"), "-mcp")
	if name == strings.ToLower(name) {
		name = cmp.Or(productNames[name], intent.Readable(name))
	}
	return cmp.Or(strings.TrimSpace(title), name, "An MCP client")
}

// ForPairing lists the tools that have a title, for the pairing card.
func (s *Server) ForPairing() (listed []protocol.Tool) {
	tools := s.MCP.ListTools()
	for _, name := range slices.Sorted(maps.Keys(tools)) {
		tool, effect := tools[name].Tool, class.Write
		if tool.Title == "" {
			continue
		}
		if hint := tool.Annotations.ReadOnlyHint; hint != nil && *hint {
			effect = class.Read
		} else if hint := tool.Annotations.DestructiveHint; hint != nil && *hint {
			effect = class.Destructive
		}
		listed = append(listed, protocol.Tool{Title: tool.Title, Class: effect})
	}
	return listed
}
