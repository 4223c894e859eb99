package toolcall

import (
	"context"

	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/internal/tools/named"
)

// NamedTools returns a site's tools in the form that [Server.Replace] takes. howToSave is that of [View].
func (s *Server) NamedTools(tools []*named.Tool, caller named.Caller, howToSave string) []SchemaTool {
	listed := make([]SchemaTool, len(tools))
	for i, tool := range tools {
		listed[i] = SchemaTool{
			Tool: Tool{Name: caller.Prefix + tool.Name, Title: tool.Title, Description: tool.Description, Effect: tool.Class}, Schema: tool.Schema(),
			Handle: func(ctx context.Context, arguments map[string]any) (*mcp.CallToolResult, error) {
				result, query := tool.Call(ctx, caller, arguments)
				if err := Require(ctx, result); err != nil {
					return nil, err
				}
				return s.Show(ctx, result, View{Query: query, HowToSave: howToSave})
			},
		}
	}
	return listed
}
