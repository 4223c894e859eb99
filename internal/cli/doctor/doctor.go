// Package doctor checks each thing that a request needs, from the config file to each site's pairing.
// It writes no file and raises no card.
package doctor

import (
	"context"
	"log/slog"
	"os"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/version"
	"github.com/tabwire/tabwire/internal/cli/browsers"
	"github.com/tabwire/tabwire/internal/client/link"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/policy"
	"github.com/tabwire/tabwire/internal/site/sites"
)

type examination struct {
	Report
	dirs home.Dirs
	set  *sites.Set // nil if the config is broken
}

// Examine goes on after a failed check, as far as the later checks can still be made.
func Examine(ctx context.Context, dirs home.Dirs, compilePolicy policy.Compiler) *Report {
	e := &examination{Report: Report{OK: true, Version: version.Number}, dirs: dirs}
	e.checkConfig(compilePolicy)
	if e.set != nil {
		defer e.set.Close()
		e.checkSecrets()
	}
	e.checkFiles()

	var view link.View
	port, err := config.Port()
	if err == nil {
		l := link.New(port, slog.New(slog.DiscardHandler))
		defer l.Close() // kept until the end, so that browsers connect only once
		view, err = browsers.Gather(ctx, l)
	}
	if err != nil {
		e.failIf(e.needsBrowser(), "port", err)
		e.skip("browsers", "there is no link")
	} else {
		e.checkPort(port, view)
		e.checkExtension(port, view)
		e.checkBrowsers(port, view)
		e.checkVersions(view)
	}
	e.checkSites(ctx, len(view.Browsers) > 0)
	return &e.Report
}

func (e *examination) checkConfig(compilePolicy policy.Compiler) {
	set, err := sites.Open(e.dirs)
	if err != nil {
		e.fail("config", err)
		return
	}
	e.set, set.CompilePolicy = set, compilePolicy
	if _, err := os.Stat(set.Config.Path); err == nil {
		e.pass("config", "%s is valid", set.Config.Path)
		return
	}
	// Windows hides the ending that Notepad adds.
	if _, err := os.Stat(set.Config.Path + ".txt"); err == nil {
		e.warn("config", set.Config.Path+".txt is not read", "Rename it to config.toml.")
		return
	}
	if len(set.Config.AllSiteNames()) > 0 {
		e.pass("config", "there is no %s, and the site files in %s need none", set.Config.Path, set.Config.SitesDir())
		return
	}
	e.pass("config", "there is no %s, and bare domains need none", set.Config.Path)
}

// needsBrowser is false for a user whose every site does without one.
func (e *examination) needsBrowser() bool {
	if e.set == nil || len(e.set.Config.Sites) == 0 || len(e.bareDomains()) > 0 {
		return true
	}
	for _, site := range e.set.Config.Sites {
		if site.Via == config.ViaBrowser || site.Writes == "ask" {
			return true
		}
	}
	return false
}
