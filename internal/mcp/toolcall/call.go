package toolcall

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

// progressInterval does not divide the 45 s wait: clients report a notification
// that arrives with the result as a fault.
const progressInterval = 10 * time.Second

// A call gathers what the model must be told besides a handler's own result.
type call struct {
	server *Server
	done   <-chan struct{}
	cancel context.CancelFunc

	mu        sync.Mutex
	userNotes []string
	writes    []*redirect.Hop // those that a handler in Go has sent by itself
}

type callKey struct{}

func startCall(ctx context.Context, s *Server, request mcp.CallToolRequest) (context.Context, *call) {
	ctx, cancel := context.WithCancel(ctx)
	c := &call{server: s, done: ctx.Done(), cancel: cancel}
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

// Observed is for a handler in Go, which gets only responses. It tells the tool call in a request's
// context of each hop, so that the handler cannot lose the user's note, or hide a write behind a later failure.
func Observed(send redirect.Sender) redirect.Sender {
	return func(req *http.Request) (*redirect.Hop, error) {
		hop, err := send(req)
		if c := callOf(req.Context()); c != nil && err == nil {
			c.addNotes(hop.Notes())
			if hop.LastWrite() != nil {
				c.mu.Lock()
				defer c.mu.Unlock()
				c.writes = append(c.writes, hop)
			}
		}
		return hop, err
	}
}
