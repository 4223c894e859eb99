package toolcall

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/dev/mcptest"
)

func newServer() *Server {
	return NewServer(Options{Sites: []Site{{Name: "api", Domains: []string{"api"}}, {Name: "wiki", Domains: []string{"wiki"}}}, PairCodes: new(PairCodes)})
}

func addTool(s *Server, handle func(context.Context) (*mcp.CallToolResult, error)) {
	Add(s, Tool{Name: "tool"}, func(ctx context.Context, _ struct{}) (*mcp.CallToolResult, error) { return handle(ctx) })
}

func TestArguments(t *testing.T) {
	s := newServer()
	for args, want := range map[string]string{
		`{"start_index": 0}`:                          `"result_id" is missing`,
		`{"result_id": null, "start_index": 0}`:       `"result_id" is missing`,
		`{"result_id": "x", "start_index": "five"}`:   `"start_index" must be of the type integer`,
		`{"result_id": "x", "start_index": 0.5}`:      `"start_index" must be of the type integer`,
		`{"result_id": "x", "start_index": 0, "n":1}`: `no argument "n"`,
		`[]`: "not a JSON object",
	} {
		mcptest.Call(t, s.MCP, "read_more", args).WantError(bridge.CodeBadRequest, want)
	}
	for args, want := range map[string]string{
		`{"access": "write", "reason": "r"}`:                                "api; wiki",
		`{"site": "api", "access": "destructive", "reason": "r"}`:           `"read" or "write"`,
		`{"site": "api", "access": "write", "reason": "r", "minutes": 0}`:   "1 to 480",
		`{"site": "api", "access": "write", "reason": "r", "minutes": 481}`: "1 to 480",
	} {
		mcptest.Call(t, s.MCP, "request_authority", args).WantError(bridge.CodeBadRequest, want)
	}
	mcptest.Call(t, s.MCP, "request_authority", `{"site": "api", "access": "write", "reason": "r"}`).WantError(bridge.CodeUnsupported, "never asks")
}

func TestArgumentsAreFittedAtEveryDepthAndStatusIgnoresADummy(t *testing.T) {
	s := newServer()
	type line struct {
		Count int64 `json:"count"`
		Gift  bool  `json:"gift"`
	}
	Add(s, Tool{Name: "tool"}, func(_ context.Context, args struct {
		Lines []line `json:"lines"`
	},
	) (*mcp.CallToolResult, error) {
		return JSONResult(args), nil
	})
	mcptest.Call(t, s.MCP, "tool", `{"lines": "[{\"count\": \"9007199254740993\", \"gift\": \"true\"}]"}`).Want(`[{"count":9007199254740993,"gift":true}]`)
	mcptest.Call(t, s.MCP, "tool", `{"lines": [{"count": 1}, {"count": "x"}]}`).WantError(bridge.CodeBadRequest, `"lines[1].count" must be of the type integer`)
	mcptest.Call(t, s.MCP, "status", `{"reason": "to see"}`).Want(`"site":"wiki"`)
}

func TestSchemasOfAwkwardTypesArePortable(t *testing.T) {
	s := newServer()
	Add(s, Tool{Name: "tool"}, func(context.Context, struct {
		Tags   []*string
		Nested *struct{ Labels map[string][]int }
		Any    any
	},
	) (*mcp.CallToolResult, error) {
		return nil, errors.ErrUnsupported
	})
	mcptest.PortableTools(t, s.MCP)
}

func TestAChangedScopesPairCodeReachesTheNextResultOnce(t *testing.T) {
	s := newServer()
	var outcome error
	addTool(s, func(context.Context) (*mcp.CallToolResult, error) { return JSONResult(1), outcome })
	for _, outcome = range []error{nil, io.ErrUnexpectedEOF} {
		s.pairCodes.Add("wiki", "123-456")
		for _, want := range []bool{true, false} {
			got := mcptest.Call(t, s.MCP, "tool", "{}").String()
			if strings.Contains(got, "123-456") != want || strings.Contains(got, "wiki") != want {
				t.Errorf("after %v, got %s", outcome, got)
			}
		}
	}
}

func TestAFailureAfterAHandlersWriteSaysSoAndKeepsTheNote(t *testing.T) {
	site := Observed(func(req *http.Request) (*redirect.Hop, error) {
		if req.Method == http.MethodPut {
			return nil, failure.New(failure.CodeApprovalRequired, "the card is open", "Answer it.")
		}
		hop := redirect.HopOf(&http.Response{StatusCode: http.StatusCreated, Header: http.Header{}, Body: http.NoBody, Request: req})
		hop.Note = "just once"
		return hop, nil
	})
	s, methods := newServer(), []string{http.MethodPost, http.MethodPut}
	addTool(s, func(ctx context.Context) (_ *mcp.CallToolResult, err error) {
		for _, method := range methods {
			req, _ := http.NewRequestWithContext(ctx, method, "https://shop.example/", nil)
			_, err = redirect.Client(site).Do(req)
		}
		return nil, err
	})
	got := mcptest.Call(t, s.MCP, "tool", "{}")
	if got.WantError(bridge.CodeApprovalRequired, "already answered the POST with status 201", "just once"); strings.Contains(got.String(), "Nothing was sent") {
		t.Errorf("got %s", got)
	}
	methods = methods[1:]
	mcptest.Call(t, s.MCP, "tool", "{}").WantError(bridge.CodeApprovalRequired, "Nothing was sent")
}

func TestServeEndsDespiteAStuckHandler(t *testing.T) {
	s, started := newServer(), make(chan struct{})
	addTool(s, func(context.Context) (*mcp.CallToolResult, error) {
		close(started)
		<-t.Context().Done()
		return nil, context.Canceled
	})
	stdin, client := io.Pipe()
	go func() {
		fmt.Fprintln(client, `{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "tool"}}`)
		<-started
		client.Close()
	}()
	if err := s.Serve(t.Context(), stdin, io.Discard); err != nil {
		t.Error(err)
	}
}

func FuzzArguments(f *testing.F) {
	f.Add(`{"result_id": "x", "start_index": 9223372036854775807, "max_length": 9223372036854775807}`)
	f.Add(`{"result_id": "x", "start_index": 1, "max_length": 9223372036854775807}`)
	s, whole := newServer(), "some text"
	s.results.put(newResult(head{}, whole))
	s.results.results[0].id = "x"
	f.Fuzz(func(t *testing.T, args string) {
		if !json.Valid([]byte(args)) || json.Unmarshal([]byte(args), new(any)) != nil {
			return
		}
		if result := mcptest.Call(t, s.MCP, "read_more", args); result.IsError {
			result.WantError(bridge.CodeBadRequest)
		} else if !strings.Contains(whole, result.Texts[1]) {
			t.Errorf("got %s", result)
		}
	})
}
