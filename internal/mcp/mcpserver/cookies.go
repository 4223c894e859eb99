package mcpserver

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/output/jsontext"
	"github.com/tabwire/tabwire/internal/site/sites"
)

type cookieArguments struct {
	URL string `json:"url"`
}

type cookie struct {
	Name    string    `json:"name"`
	Value   string    `json:"value"`
	Domain  string    `json:"domain,omitempty"`
	Path    string    `json:"path,omitempty"`
	Secure  bool      `json:"secure,omitempty"`
	Expires time.Time `json:"expires,omitzero"`
}

func readsCookies(site *sites.Site) bool {
	return slices.Contains(site.Config.Capabilities, scope.ReadCookies)
}

func (t *tools) readCookies(ctx context.Context, args cookieArguments) (*mcp.CallToolResult, error) {
	site, target, err := t.resolve(args.URL)
	if err != nil {
		return nil, err
	}
	if !readsCookies(site) {
		return nil, &bridge.Error{
			Code:    bridge.CodeCapabilityDenied,
			Message: fmt.Sprintf("the site %q does not have read_cookies", site.Name),
			Remedy:  "Only the user can add that to the site's capabilities, in the config file.",
		}
	}
	found, err := site.Bridge.Cookies(ctx, target.String())
	if err != nil {
		return nil, err
	}
	cookies := []cookie{}
	for _, c := range found {
		cookies = append(cookies, cookie{c.Name, c.Value, c.Domain, c.Path, c.Secure, c.Expires})
	}
	text, err := jsontext.Marshal(cookies)
	return mcp.NewToolResultText(text), err
}
