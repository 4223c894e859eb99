package add

import (
	"context"
	"slices"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
)

// powers lists what the site would get from its file alone, beyond both the address that
// the user typed and the site that it replaces, if any.
func (j Job) powers(site, replaced *config.Site) []string {
	powers := site.Gains(config.Baseline(j.URL))
	if replaced != nil {
		powers = append(powers, site.Gains(replaced)...)
	}
	slices.Sort(powers)
	return slices.Compact(powers)
}

func (j Job) confirm(ctx context.Context, powers []string) error {
	if len(powers) == 0 {
		return nil
	}
	terminal.Say(j.Stderr, "")
	terminal.Say(j.Stderr, "This file would also let the site:")
	for _, power := range powers {
		terminal.Say(j.Stderr, "  - %s", power)
	}
	if !terminal.Is(j.Stdin) || !terminal.Is(j.Stderr) {
		return failure.New(failure.CodeApprovalRequired, "this file needs your yes, and there is no terminal to ask at; nothing was written",
			"Read the file, then run the same command yourself in a terminal.")
	}
	if !terminal.Confirm(ctx, j.Stdin, j.Stderr, "Do you trust whoever wrote it with that?") {
		return failure.New(failure.CodeApprovalDenied, "nothing was written", "Remove those parts from the file, and add it again.")
	}
	return nil
}
