// Package setup guides a first run: the extension, the browser, the MCP client.
package setup

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/shell"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/site/policy"
	"github.com/tabwire/tabwire/internal/site/sites"
	"github.com/tabwire/tabwire/internal/site/vault"
	"github.com/tabwire/tabwire/internal/tools/named"
)

const sampleSite = "shop.example"

// A Guide is one run of the setup. The snippets go to Stdout and the rest to Stderr.
type Guide struct {
	Dirs          home.Dirs
	Extension     Extension
	CompilePolicy policy.Compiler
	Sites         []string // with none, the configured sites or else those that it asks for
	Clients       []string // with none, it offers those that are installed

	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// Run writes the extension, waits for it to connect, and adds tabwire to MCP clients or says how to.
func (g Guide) Run(ctx context.Context) error {
	set, err := sites.Open(g.Dirs)
	if err != nil {
		return err
	}
	defer set.Close()
	set.CompilePolicy, set.ListTools = g.CompilePolicy, named.ForPairing
	served, err := set.AllNamed(g.Sites)
	if err != nil {
		return err
	}
	if len(g.Clients) > 0 {
		return g.runForClients(ctx, set, served)
	}
	if err := g.loadExtension(ctx, true); err != nil {
		return err
	}
	if served, err = g.chooseSites(ctx, set, served); err != nil {
		return err
	}
	isSample := len(served) == 0
	if isSample {
		terminal.Say(g.Stderr, "Below, replace %s with your own site.", sampleSite)
		served = []*sites.Site{{Name: sampleSite, Config: new(config.Site)}}
	}
	command, err := g.serverFor(served)
	if err == nil {
		err = g.offer(ctx, command, isSample)
	}
	if err == nil {
		g.sayWhatIsLeft(served)
	}
	return err
}

// runForClients edits the settings first, so that a mistake in them is found before any wait.
func (g Guide) runForClients(ctx context.Context, set *sites.Set, served []*sites.Site) error {
	clients, err := clientsNamed(g.Clients)
	if err != nil {
		return err
	}
	if served, err = g.chooseSites(ctx, set, served); err != nil {
		return err
	}
	if len(served) == 0 {
		return failure.BadRequest("there is no site to give the MCP client", "Name one, as in: tabwire setup "+sampleSite+" --client "+clients[0].id)
	}
	command, err := g.serverFor(served)
	if err == nil {
		err = g.addToEach(clients, command)
	}
	if err == nil && slices.ContainsFunc(served, needsBrowser) {
		terminal.Say(g.Stderr, "")
		err = g.loadExtension(ctx, g.canAsk())
	}
	if err == nil {
		g.sayWhatIsLeft(served)
	}
	return err
}

func needsBrowser(site *sites.Site) bool {
	return site.Config.Via != config.ViaDirect || site.Bridge != nil
}

func (g Guide) canAsk() bool { return terminal.Is(g.Stdin) && terminal.Is(g.Stderr) }

// chooseSites returns the sites that were named, or else the configured ones, or else those that it asks for.
func (g Guide) chooseSites(ctx context.Context, set *sites.Set, named []*sites.Site) ([]*sites.Site, error) {
	if len(named) > 0 {
		return named, nil
	}
	if configured := set.Config.SiteNames(); len(configured) > 0 {
		return set.AllNamed(configured)
	}
	for g.canAsk() {
		typed := terminal.Ask(ctx, g.Stdin, g.Stderr, "Which sites should your MCP client reach? (domains, like "+sampleSite+")")
		chosen, err := set.AllNamed(strings.Fields(typed))
		if err == nil {
			return chosen, ctx.Err()
		}
		terminal.Say(g.Stderr, "%v", err)
	}
	return nil, nil
}

func (g Guide) sayWhatIsLeft(served []*sites.Site) {
	terminal.Say(g.Stderr, "")
	for _, site := range served {
		for _, name := range direct.NeededVariables(site.Config, vault.New(g.Dirs)) {
			terminal.Say(g.Stderr, `%s needs the variable %s. Your MCP client may not pass on your shell's, so add it to the entry's "env".`, site.Name, name)
		}
	}
	if first := slices.IndexFunc(served, needsBrowser); first >= 0 {
		terminal.Say(g.Stderr, "The first request shows a pair code to approve in the browser. To pair now: %s", shell.Command("tabwire", "pair", served[first].Name))
	}
}
