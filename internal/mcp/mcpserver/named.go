package mcpserver

import (
	"fmt"
	"regexp"
	"slices"
	"sync/atomic"

	"github.com/tabwire/tabwire/internal/mcp/toolcall"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/sites"
	"github.com/tabwire/tabwire/internal/tools/answer"
	"github.com/tabwire/tabwire/internal/tools/named"
)

// A servedSite is one of the server's sites, through all changes to its file.
type servedSite struct {
	prefix string // of its tools' names
	site   atomic.Pointer[sites.Site]
	// atStart is what the user started the server with.
	atStart *config.Site

	// These belong to New, and then to Watch.
	toolNames []string
	problem   string
}

var notInToolName = regexp.MustCompile(`[^\w-]`)

func newServedSite(site *sites.Site, isOneOfSeveral bool) *servedSite {
	served := &servedSite{atStart: site.Config}
	served.site.Store(site)
	if isOneOfSeveral {
		served.prefix = notInToolName.ReplaceAllString(site.Name, "_") + "_"
	}
	return served
}

func (s *servedSite) current() *sites.Site { return s.site.Load() }

func (t *tools) sites() (current []*sites.Site) {
	for _, served := range t.served {
		current = append(current, served.current())
	}
	return current
}

func (t *tools) listSites() (listed []toolcall.Site) {
	for _, served := range t.served {
		site := served.current()
		listed = append(listed, toolcall.Site{Name: site.Name, Domains: site.Domains, Via: site.Config.Via, Bridge: site.Bridge, FileProblem: served.problem})
	}
	return listed
}

// loadTools checks a site's tools, and that their names are free in this server.
func (t *tools) loadTools(served *servedSite, cfg *config.Site) ([]*named.Tool, error) {
	loaded, err := named.Load(cfg)
	for _, tool := range loaded {
		name := served.prefix + tool.Name
		hasName := func(other *servedSite) bool { return other != served && slices.Contains(other.toolNames, name) }
		switch {
		case len(name) > named.MaxName:
			return nil, cfg.ErrorAt(fmt.Sprintf("the name %s is over %d characters", name, named.MaxName), "Shorten the tool's name or the site's.", "tools", tool.Name)
		case slices.Contains(named.BuiltIn, name) || slices.ContainsFunc(t.served, hasName):
			return nil, cfg.ErrorAt("another tool of this server is also named "+name, "Rename the tool or the site.", "tools", tool.Name)
		}
	}
	return loaded, err
}

// serve makes site and its tools the ones that calls use from now on.
func (t *tools) serve(served *servedSite, site *sites.Site, loaded []*named.Tool) {
	caller := named.Caller{Caller: answer.Caller{Route: site.Route}, Prefix: served.prefix, Forms: &t.waitingForms}
	listed := t.server.NamedTools(loaded, caller, t.howToSave())
	served.site.Store(site)
	t.server.Replace(served.toolNames, listed)
	served.toolNames = nil
	for _, tool := range listed {
		served.toolNames = append(served.toolNames, tool.Name)
	}
}
