// Package learn does the work of `tabwire learn`: it has the browser watch the user on a site,
// and writes a site file from what the user then shares.
package learn

import (
	"cmp"
	"context"
	"io"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shell"
	"github.com/tabwire/tabwire/internal/cli/add"
	"github.com/tabwire/tabwire/internal/cli/pairing"
	"github.com/tabwire/tabwire/internal/client"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/tools/draft"
	"github.com/tabwire/tabwire/internal/tools/named"
)

// A Job is one site to learn.
type Job struct {
	URL, Name, Browser string
	Domains            []string
	Force              bool

	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// Run checks all that it can before it asks anything of the user.
func (j Job) Run(ctx context.Context, cfg *config.Config) error {
	p, err := j.plan(cfg)
	if err != nil {
		return err
	}
	recording, err := j.record(ctx, p)
	if err != nil {
		return err
	}
	if len(recording.Requests) == 0 {
		return failure.BadRequest("the recording has no requests, so nothing was written",
			"Run the command again. After Start, reload the site and use it. If it lives on another host, add that with --domain.")
	}
	drafted := draft.New(recording, p.target)
	if p.existing != nil {
		return j.printAdditions(p, drafted)
	}
	// A file of this name may have appeared while the user was busy.
	if latest, err := config.Load(home.Locate("")); err == nil && !j.Force && latest.Has(p.name) {
		p.existing = cmp.Or(latest.Sites[p.name], new(config.Site))
		return j.printAdditions(p, drafted)
	}
	return j.write(p, drafted)
}

func (j Job) record(ctx context.Context, p plan) (*draft.Recording, error) {
	site := bridge.Site{Name: p.name, Domains: p.target.Domains, Capabilities: []string{scope.Learn}, Browser: p.target.Browser}
	for _, rule := range p.target.Rules {
		site.Rules = append(site.Rules, bridge.Rule(rule))
	}
	front, err := bridge.New(site)
	if err != nil {
		return nil, err
	}
	defer front.Close()
	confirm := pairing.ConfirmBrowser(ctx, j.Browser, j.Stdin, j.Stderr)
	recording, err := (*client.Client)(front).Learn(ctx, client.PairOptions{
		ConfirmBrowser: func(browser client.Browser) bool { return confirm(bridge.Browser(browser)) },
		OnCode: func(code string) {
			terminal.Say(j.Stderr, "Code for learning %s: %s", p.name, code)
			terminal.Say(j.Stderr, "Sign in to the site. Then open the browser's tabwire popup, and click Start only if the card shows that code. Waiting...")
		},
	}, func(stage string) {
		switch stage {
		case client.StageWatching:
			terminal.Say(j.Stderr, "Watching. Open or reload %s, and do each thing that you want a tool for. Then click Stop in the popup.", p.target.URL)
		case client.StageReview:
			terminal.Say(j.Stderr, "The popup shows what was recorded. Click Share or Discard.")
		}
	})
	if err != nil {
		return nil, err
	}
	return draft.ParseRecording(recording)
}

func (j Job) write(p plan, drafted *draft.Draft) error {
	text := drafted.Text()
	site, err := config.ParseSite(p.path, text)
	if err != nil {
		return err
	}
	tools, err := named.Load(site)
	if err != nil {
		return err
	}
	if err := home.WriteFile(p.path, text); err != nil {
		return err
	}
	add.Describe(j.Stdout, p.name, site, tools)
	printNotes(j.Stdout, drafted)
	terminal.Say(j.Stdout, "")
	terminal.Say(j.Stdout, "Wrote %s. Next:", p.path)
	terminal.Say(j.Stdout, "  %s    pairs the site, and tries the tools that only read", shell.Command("tabwire", "check", p.name))
	return nil
}

// printAdditions keeps stdout for TOML, so that it can be saved.
func (j Job) printAdditions(p plan, drafted *draft.Draft) error {
	additions := drafted.Additions(p.existing)
	printNotes(j.Stderr, drafted)
	if len(additions) == 0 {
		terminal.Say(j.Stderr, "Nothing is new: %s has all that was recorded.", p.path)
		return nil
	}
	terminal.Say(j.Stderr, "%s already has the site %s, and was not changed. Copy what you want from this, or use --force to replace it:", p.path, p.name)
	_, err := j.Stdout.Write(additions)
	return err
}

func printNotes(out io.Writer, drafted *draft.Draft) {
	for _, note := range drafted.Notes {
		terminal.Say(out, "%-13s %.400s", "Note", note)
	}
}
