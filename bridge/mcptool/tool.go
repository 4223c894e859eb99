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
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/mcp/toolcall"
	"github.com/tabwire/tabwire/internal/output/jsontext"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

// A Tool is what a model and the user are told of a handler.
type Tool struct {
	// Name is what the model calls.
	Name string
	// Title is what the user sees on the approval card, such as "Cancel an order". The default is made from Name.
	Title string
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
	// Such a tool is marked as read-only all the same, and its write raises a card.
	Class string
	// ReadOnly makes the class read, and holds the tool to it. Any request that is
	// not a read then fails with policy_denied, whatever the user allows for the site.
	ReadOnly bool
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
// Add panics if the tool has no name, an unknown class or one that contradicts ReadOnly, or if Args is not a struct.
func Add[Args, Result any](s *Server, tool Tool, handle func(context.Context, Args) (Result, error)) {
	effect := cmp.Or(tool.Class, classOf(tool.Name))
	if tool.ReadOnly {
		if effect = bridge.ClassRead; tool.Class != "" && tool.Class != effect {
			panic(fmt.Sprintf("mcptool: the tool %q is read-only, so it cannot have the class %q", tool.Name, tool.Class))
		}
	}
	if tool.Name == "" || !slices.Contains([]string{bridge.ClassRead, bridge.ClassWrite, bridge.ClassDestructive}, effect) {
		panic(fmt.Sprintf("mcptool: a tool needs a name and a known class, and got %q and %q", tool.Name, effect))
	}
	listed := toolcall.Tool{
		Name: tool.Name, Title: cmp.Or(tool.Title, intent.Readable(tool.Name)), Description: tool.Description,
		Effect: effect, Class: effect, ReadOnly: tool.ReadOnly,
	}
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

const howToSave = "The user can save it by opening its URL in the browser."

func (s *Server) show(ctx context.Context, result any) (*mcp.CallToolResult, error) {
	if resp, ok := result.(*http.Response); ok && resp != nil {
		hop := redirect.HopOf(resp)
		judged := answer.Caller{Route: s.route}.Judge(hop, answer.Request{Request: hop.Request.WithContext(ctx), ShowsBody: true})
		return s.tools.Show(ctx, judged, toolcall.View{HowToSave: howToSave})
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
