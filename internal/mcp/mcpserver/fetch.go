package mcpserver

import (
	"context"
	"encoding/json"
	"fmt"
	"mime"
	"net/http"
	"strings"

	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/lenient"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/mcp/toolcall"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

type fetchArguments struct {
	URL       string            `json:"url"`
	Headers   map[string]string `json:"headers,omitempty"`
	MaxLength int               `json:"max_length,omitempty" jsonschema:"Characters to return (default 5000)"`
	RawHTML   bool              `json:"raw_html,omitempty" jsonschema:"Do not convert HTML"`
	JQ        string            `json:"jq,omitempty" jsonschema:"jq filter for a JSON response"`
	Select    string            `json:"select,omitempty" jsonschema:"CSS selector: keep only these elements"`
}

type getArguments struct {
	fetchArguments
	Render bool `json:"render,omitempty" jsonschema:"Read the page after its script has built it (slower)"`
}

type requestArguments struct {
	fetchArguments
	Method string         `json:"method"`
	Body   requestBody    `json:"body,omitempty" jsonschema:"Set Content-Type in headers unless this is JSON"`
	Form   map[string]any `json:"form,omitempty" jsonschema:"Fields to send URL-encoded, in place of body"`
}

// requestBody is a string in the schema, but models often give JSON itself. It holds the argument's JSON.
type requestBody string

func (b *requestBody) UnmarshalJSON(data []byte) error {
	*b = requestBody(data)
	return nil
}

func (b requestBody) text() (text string) {
	if json.Unmarshal([]byte(b), &text) != nil {
		return string(b)
	}
	return text
}

// asForm returns the fields of an object that is labelled as a form, or nil.
func (b requestBody) asForm(contentType string) map[string]any {
	mediaType, _, _ := mime.ParseMediaType(contentType)
	if mediaType != "application/x-www-form-urlencoded" && mediaType != "multipart/form-data" {
		return nil
	}
	value, _ := lenient.Decode(string(b))
	fields, _ := value.(map[string]any)
	return fields
}

func (t *tools) fetch(ctx context.Context, args getArguments) (*mcp.CallToolResult, error) {
	if err := refuseOverride(args.fetchArguments); err != nil {
		return nil, err
	}
	return t.sendAndShow(ctx, requestArguments{fetchArguments: args.fetchArguments, Method: http.MethodGet}, args.Render)
}

// refuseOverride keeps a tool that clients may run unasked, as read-only, from being turned into a write.
func refuseOverride(args fetchArguments) error {
	target, err := weburl.Parse(strings.TrimSpace(args.URL), nil)
	if err != nil {
		return nil // resolve reports it
	}
	if class.Of(class.Request{URL: target, Header: args.header()}, nil).Overridden {
		return failure.BadRequest("this tool only reads, so it cannot override the method", "Use http_request.")
	}
	return nil
}

func (a fetchArguments) header() http.Header {
	header := http.Header{}
	for name, value := range a.Headers {
		header.Add(name, value)
	}
	return header
}

func (t *tools) view(args fetchArguments) toolcall.View {
	return toolcall.View{
		MaxLength: args.MaxLength, HowToSave: t.howToSave(),
		Query: convert.Query{RawHTML: args.RawHTML, JQ: args.JQ, Select: args.Select},
	}
}

func (t *tools) howToSave() string {
	if t.downloadDir == "" {
		return "The user can save it with `tabwire fetch -o FILE URL`, or start this server with --download-dir for a download tool."
	}
	return "Save it with the download tool."
}

func (t *tools) request(ctx context.Context, args requestArguments) (*mcp.CallToolResult, error) {
	return t.sendAndShow(ctx, args, false)
}

func (t *tools) sendAndShow(ctx context.Context, args requestArguments, render bool) (*mcp.CallToolResult, error) {
	view := t.view(args.fetchArguments)
	if err := view.Check(); err != nil {
		return nil, err
	}
	caller, req, err := t.newRequest(ctx, args)
	if err != nil {
		return nil, err
	}
	return t.server.Show(ctx, caller.Send(answer.Request{Request: req, Render: render, ShowsBody: true}), view)
}

func (t *tools) newRequest(ctx context.Context, args requestArguments) (caller answer.Caller, req *http.Request, err error) {
	site, target, err := t.resolve(args.URL)
	if err != nil {
		return caller, nil, err
	}
	body, contentType, err := args.encodeBody()
	if err != nil {
		return caller, nil, err
	}
	method := strings.ToUpper(args.Method)
	if req, err = weburl.NewRequest(ctx, method, target, strings.NewReader(body)); err != nil || method == "" {
		return caller, nil, failure.BadRequest(fmt.Sprintf("%.40q is not an HTTP method", args.Method), "Give one such as POST, PUT, PATCH or DELETE.")
	}
	for name, value := range args.Headers {
		req.Header.Set(name, value)
	}
	if contentType != "" {
		req.Header.Set("Content-Type", contentType)
	}
	return answer.Caller{Route: site.Route}, req, nil
}

// encodeBody returns the body to send, and its type if that is known.
func (a requestArguments) encodeBody() (body, contentType string, err error) {
	body, contentType = a.Body.text(), a.header().Get("Content-Type")
	fields := a.Form
	if fields != nil && body != "" {
		return "", "", failure.BadRequest("form and body were both given", "Give one of them. Nothing was sent.")
	}
	if fields == nil {
		fields = a.Body.asForm(contentType)
	}
	if fields != nil {
		formType, encoded := form.Encode(form.Values(fields), contentType)
		return string(encoded), formType, nil
	}
	if contentType == "" && isJSONDocument(body) {
		contentType = "application/json"
	}
	return body, contentType, nil
}

func isJSONDocument(body string) bool {
	return strings.IndexAny(strings.TrimSpace(body), "{[") == 0 && json.Valid([]byte(body))
}
