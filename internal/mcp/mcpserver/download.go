package mcpserver

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"net/http"

	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/mcp/toolcall"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

type downloadArguments struct {
	URL  string `json:"url"`
	Name string `json:"name,omitempty" jsonschema:"File name (default: the site's)"`
}

func (t *tools) download(ctx context.Context, args downloadArguments) (*mcp.CallToolResult, error) {
	get := requestArguments{fetchArguments: fetchArguments{URL: args.URL}, Method: http.MethodGet}
	if err := refuseOverride(get.fetchArguments); err != nil {
		return nil, err
	}
	caller, req, err := t.newRequest(ctx, get)
	if err != nil {
		return nil, err
	}
	result := caller.Send(answer.Request{Request: req, LeaveOpen: true})
	if err := toolcall.Require(ctx, result); err != nil {
		return nil, err
	}
	resp := result.Response
	defer resp.Body.Close()
	offered := answer.Filename(resp.Header.Get("Content-Disposition"))
	name := cmp.Or(safeName(args.Name), safeName(offered), safeName(resp.Request.URL.Path), "download")
	path, size, err := save(t.downloadDir, name, resp.Body)
	if _, isDisk := errors.AsType[*fs.PathError](err); isDisk {
		err = &bridge.Error{Code: bridge.CodeInternal, Message: err.Error(), Remedy: "Ask the user to check the download folder and the free space on its disk."}
	}
	if err != nil {
		return nil, err
	}
	return toolcall.JSONResult(map[string]any{
		"status": resp.StatusCode, "url": weburl.String(resp.Request.URL), "content_type": resp.Header.Get("Content-Type"),
		"path": path, "bytes": size,
	}), nil
}
