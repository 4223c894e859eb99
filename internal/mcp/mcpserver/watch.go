package mcpserver

import (
	"context"
	"strings"
	"time"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/mcp/toolcall"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/site/sites"
)

// Looking at a few files twice a second costs next to nothing. Unlike a file system's own notices,
// it works on every system, through a symbolic link, and however an editor replaces a file.
const watchInterval = 500 * time.Millisecond

// Watch takes up changes to the sites' files until ctx ends. The sites must have come from set.
func (s *Server) Watch(ctx context.Context, set *sites.Set) {
	ticks := time.NewTicker(watchInterval)
	defer ticks.Stop()
	stamps := map[*servedSite]string{}
	for _, served := range s.tools.served {
		stamps[served] = served.current().Config.LoadedStamp()
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticks.C:
		}
		for _, served := range s.tools.served {
			if stamp := served.current().Config.Stamp(); stamp != stamps[served] {
				stamps[served] = stamp
				s.tools.reload(served, set)
			}
		}
	}
}

// reload keeps the last good site and tools if the file has a mistake, or needs a restart.
func (t *tools) reload(served *servedSite, set *sites.Set) {
	served.problem = ""
	if err := t.takeUp(served, set); err != nil {
		e := failure.From(err)
		served.problem = e.Error() + ". " + e.Remedy + " Until then, the last good settings and tools stay in use."
		if set.Warn != nil {
			set.Warn(direct.Warning{Message: e.Error(), Remedy: e.Remedy})
		}
	}
	before := toolcall.List(t.server.Sites())
	t.server.SetSites(t.listSites())
	if !t.toolsOnly && toolcall.List(t.server.Sites()) != before {
		t.addURLTools() // Their descriptions name the domains.
	}
}

func (t *tools) takeUp(served *servedSite, set *sites.Set) error {
	name := served.current().Name
	cfg, err := set.Config.LoadSite(name)
	if err != nil {
		return err
	}
	// The model may be able to edit files, and must not gain power that way.
	if gains := cfg.Gains(served.atStart); len(gains) > 0 {
		return failure.New(failure.CodeApprovalRequired, cfg.Path()+" has changed, and would now let the site "+strings.Join(gains, "; "),
			"That needs a restart of this MCP server. The user should read the file first.")
	}
	loaded, err := t.loadTools(served, cfg)
	if err != nil {
		return err
	}
	site, err := set.Reopen(name, cfg)
	if err != nil {
		return err
	}
	t.serve(served, site, loaded)
	return nil
}
