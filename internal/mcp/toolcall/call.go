package toolcall

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

// progressInterval does not divide the 45 s wait: clients report a notification
// that arrives with the result as a fault.
const progressInterval = 10 * time.Second

// A call gathers what the model must be told besides a handler's own result.
type call struct {
	server  *Server
	tool    Tool
	request mcp.CallToolRequest
	done    <-chan struct{}
	cancel  context.CancelFunc

	mu        sync.Mutex
	userNotes []string
	writes    []*redirect.Hop // those that a handler in Go has sent by itself
}

type callKey struct{}

func startCall(ctx context.Context, s *Server, tool Tool, request mcp.CallToolRequest) (context.Context, *call) {
	ctx, cancel := context.WithCancel(ctx)
	c := &call{server: s, tool: tool, request: request, done: ctx.Done(), cancel: cancel}
	ctx = context.WithValue(ctx, callKey{}, c)
	meta := request.Params.Meta
	if meta == nil || meta.ProgressToken == nil {
		return ctx, c
	}
	return bridge.WithApprovalNotice(ctx, sync.OnceFunc(func() { go c.reportWaiting(ctx, meta.ProgressToken) })), c
}

func callOf(ctx context.Context) *call {
	c, _ := ctx.Value(callKey{}).(*call)
	return c
}

func (c *call) end() { c.cancel() }

func (c *call) reportWaiting(ctx context.Context, token mcp.ProgressToken) {
	ticks := time.Tick(progressInterval)
	for progress := 1; ctx.Err() == nil; progress++ {
		// A notice that cannot be sent is no reason to fail the call.
		_ = c.server.MCP.SendNotificationToClient(ctx, "notifications/progress", map[string]any{
			"progressToken": token,
			"progress":      progress,
			"message":       "Waiting for the user to approve the request in the tabwire extension.",
		})
		select {
		case <-ticks:
		case <-ctx.Done():
		}
	}
}

// Remarks come from the user or from tabwire, never from the site.
type Remarks struct {
	UserNote string `json:"user_note,omitempty"`
	Pairing  string `json:"pairing,omitempty"`
}

// takeRemarks gives each remark once. A cancelled call takes none, since nobody will read its result.
func (c *call) takeRemarks() Remarks {
	select {
	case <-c.done:
		return Remarks{}
	default:
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	remarks := Remarks{UserNote: strings.Join(c.userNotes, "\n"), Pairing: c.server.pairCodes.take()}
	c.userNotes = nil
	return remarks
}

func (c *call) addNotes(notes []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, note := range notes {
		if !slices.Contains(c.userNotes, note) {
			c.userNotes = append(c.userNotes, note)
		}
	}
}

// Require is for a tool that needs a success. It keeps the user's notes for the model, and returns the result's error.
func Require(ctx context.Context, result *answer.Result) error {
	callOf(ctx).addNotes(result.Notes)
	return result.Err
}

// Observed is for a handler in Go, which makes its own requests and gets only responses. It labels each hop with the
// arguments of the tool call in its context. It also tells that call of the hop, so that the handler cannot lose the
// user's note, or hide a write behind a later failure.
func Observed(send redirect.Sender) redirect.Sender {
	return func(req *http.Request) (*redirect.Hop, error) {
		c := callOf(req.Context())
		if c == nil {
			return send(req)
		}
		hop, err := send(c.labelled(req))
		if err != nil {
			return nil, err
		}
		c.addNotes(hop.Notes())
		if hop.LastWrite() != nil {
			c.mu.Lock()
			defer c.mu.Unlock()
			c.writes = append(c.writes, hop)
		}
		return hop, nil
	}
}

func (c *call) labelled(req *http.Request) *http.Request {
	arguments := map[string]string{}
	for name, value := range c.request.GetArguments() {
		if number, isNumber := value.(float64); isNumber {
			value = strconv.FormatFloat(number, 'f', -1, 64)
		}
		arguments[name] = fmt.Sprint(value)
	}
	// A handler may state an intent of its own, and the tool stays read-only all the same.
	stated := intent.Of(req.Context())
	stated.ReadOnly = stated.ReadOnly || c.tool.ReadOnly
	return req.WithContext(intent.WithTitle(intent.With(req.Context(), stated), c.tool.Title, intent.FieldsInURL(req.URL, arguments)...))
}
