// Package mcpserver is the server behind `tabwire mcp`: tools that work on any site, and each site's named tools.
package mcpserver

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/version"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/mcp/toolcall"
	"github.com/tabwire/tabwire/internal/site/sites"
	"github.com/tabwire/tabwire/internal/tools/submit"
)

// Options say what a server may reach.
type Options struct {
	Sites []*sites.Site
	// PairCodes is where the sites' clients put the codes of changed scopes.
	PairCodes *toolcall.PairCodes
	// DownloadDir is an absolute path. Without one there is no download tool.
	DownloadDir string
	// ToolsOnly leaves out the tools that take a URL.
	ToolsOnly bool
}

// A Server is the MCP server with its sites.
type Server struct {
	*toolcall.Server
	tools *tools
}

type tools struct {
	downloadDir  string
	toolsOnly    bool
	server       *toolcall.Server
	served       []*servedSite
	waitingForms submit.Waiting
}

// New does no I/O. It fails if a site's named tools have a mistake.
func New(options Options) (*Server, error) {
	t := &tools{downloadDir: options.DownloadDir, toolsOnly: options.ToolsOnly}
	for _, site := range options.Sites {
		t.served = append(t.served, newServedSite(site, len(options.Sites) > 1))
	}
	listed := t.listSites()
	t.server = toolcall.NewServer(toolcall.Options{
		Name: "tabwire", Version: version.Number, Instructions: toolcall.Instructions(listed),
		Sites: listed, PairCodes: options.PairCodes, ToolsChange: true,
	})
	count := 0
	for _, served := range t.served {
		loaded, err := t.loadTools(served, served.current().Config)
		if err != nil {
			return nil, err
		}
		t.serve(served, served.current(), loaded)
		count += len(loaded)
	}
	if !options.ToolsOnly {
		t.addURLTools()
	} else if count == 0 {
		return nil, failure.BadRequest("--tools-only leaves nothing, because no site here has tools of its own",
			`Leave the flag out. Or add tools to the site, as "tabwire guide" explains.`)
	}
	return &Server{t.server, t}, nil
}

// addURLTools adds the tools that take any URL. They claim no class for their requests,
// since only the extension can tell what an arbitrary request does.
func (t *tools) addURLTools() {
	// Some clients never show the model a server's instructions, and some model APIs limit a description to 1,024 characters.
	const longestList = 800
	list := toolcall.List(t.server.Sites())
	if len(list) > longestList {
		list = fmt.Sprintf("%.*s... (status lists them all)", longestList, list)
	}
	onSites := " Sites: " + list + "."
	toolcall.Add(t.server, toolcall.Tool{Name: "http_fetch", Effect: bridge.ClassRead, ReadOnly: true,
		Description: "GET a URL as the signed-in user. Returns JSON with the status, then the body. HTML comes as Markdown." + onSites}, t.fetch)
	toolcall.Add(t.server, toolcall.Tool{Name: "http_request", Effect: bridge.ClassDestructive,
		Description: "Like http_fetch, with any method and a body. A write may wait for the user's approval." + onSites}, t.request)
	toolcall.Add(t.server, toolcall.Tool{Name: "submit_form", Effect: bridge.ClassDestructive,
		Description: "Load the page at url and send one of its forms as a browser would, hidden fields included. Give only the fields to change." + onSites}, t.submitForm)
	if slices.ContainsFunc(t.sites(), readsCookies) {
		toolcall.Add(t.server, toolcall.Tool{Name: "read_cookies", Effect: bridge.ClassRead, Local: true,
			Description: "List the browser's cookies for a URL, except HttpOnly ones."}, t.readCookies)
	}
	if t.downloadDir != "" {
		toolcall.Add(t.server, toolcall.Tool{Name: "download", Effect: bridge.ClassWrite, ReadOnly: true,
			Description: "GET a URL into a new file in the download folder."}, t.download)
	}
}

// resolve finds the site for a URL, among those that the server was started with and no others.
func (t *tools) resolve(address string) (*sites.Site, *url.URL, error) {
	target, err := weburl.Parse(strings.TrimSpace(address), nil)
	if err != nil {
		return nil, nil, failure.BadRequest("url is not a whole http or https URL",
			"Give one that starts with https:// and a host, on one of these sites: "+toolcall.List(t.server.Sites())+".")
	}
	site, err := sites.Among(t.sites(), target)
	if err == nil && site == nil {
		err = &bridge.Error{
			Code:    bridge.CodeDomainDenied,
			Message: fmt.Sprintf("%.300s is not on this server's sites: %s", target.Host, toolcall.List(t.server.Sites())),
			Remedy:  "Only the user can add a site, to the arguments of `tabwire mcp`.",
		}
	}
	return site, target, err
}
