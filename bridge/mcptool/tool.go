package mcptool

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/mcp/toolcall"
	"github.com/tabwire/tabwire/internal/output/jsontext"
)

// A Tool is what a model and the user are told of a handler.
type Tool struct {
	// Name is what the model calls. The user sees it on the approval card.
	Name string
	// Description tells the model when to use the tool.
	Description string
	// Class is [bridge.ClassRead], [bridge.ClassWrite] or [bridge.ClassDestructive].
	// If it is empty, a Name that starts with list_, get_, search_, find_ or
	// query_ reads; any other with a word such as delete or cancel is
	// destructive; the rest write.
	//
	// It sets the tool's annotations and the [bridge.Intent] of its requests. That
	// can only make the extension stricter: a POST from a tool that claims to
	// read is still a write, unless [bridge.Site.Reads] lists it.
	Class string
}

// Add gives s a tool. Args is a struct whose fields are the tool's arguments:
// a json tag names one, omitempty makes it optional, and a jsonschema tag
// describes it. A call with a missing, unknown or mistyped argument does not
// reach handle, but a value with one plain meaning, such as "7" for 7, is converted.
//
// A Result of type [*net/http.Response] is read, closed and shown as http_fetch
// would show it. A string is shown as it is, and any other value as JSON. Long
// text is paged. An error becomes a tool error that starts with its code: return
// a [*bridge.Error] to choose the code and the remedy.
//
// Add panics if the tool has no name or an unknown class, or Args is not a struct.
func Add[Args, Result any](s *Server, tool Tool, handle func(context.Context, Args) (Result, error)) {
	effect := cmp.Or(tool.Class, classOf(tool.Name))
	if tool.Name == "" || !slices.Contains([]string{bridge.ClassRead, bridge.ClassWrite, bridge.ClassDestructive}, effect) {
		panic(fmt.Sprintf("mcptool: a tool needs a name and a known class, and got %q and %q", tool.Name, effect))
	}
	listed := toolcall.Tool{Name: tool.Name, Description: tool.Description, Effect: effect, Class: effect}
	toolcall.Add(s.tools, listed, func(ctx context.Context, args Args) (*mcp.CallToolResult, error) {
		result, err := handle(ctx, args)
		if err != nil {
			return nil, err
		}
		return s.show(ctx, result)
	})
}

func classOf(name string) string {
	verb, _, hasObject := strings.Cut(name, "_")
	switch {
	case hasObject && slices.Contains([]string{"list", "get", "search", "find", "query"}, verb):
		return bridge.ClassRead
	case class.HasDestructiveWord(name):
		return bridge.ClassDestructive
	}
	return bridge.ClassWrite
}

func (s *Server) show(ctx context.Context, result any) (*mcp.CallToolResult, error) {
	if resp, ok := result.(*http.Response); ok && resp != nil {
		return s.tools.Show(ctx, resp, toolcall.View{ViaBrowser: true, HowToSave: "The user can save it by opening its URL in the browser."})
	}
	if text, ok := result.(string); ok {
		return s.tools.ShowText(ctx, "text/plain", text), nil
	}
	text, err := jsontext.Marshal(result)
	if err != nil {
		return nil, err
	}
	return s.tools.ShowText(ctx, "application/json", text), nil
}
