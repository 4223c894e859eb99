// This file has what the commands that open a site share.

package main

import (
	"github.com/tabwire/tabwire/internal/cli/pairing"
	"github.com/tabwire/tabwire/internal/tools/named"
	"github.com/tabwire/tabwire/protocol"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/site/policy/rego"
	"github.com/tabwire/tabwire/internal/site/sites"
)

// openSites reads the user's configuration. The options go to each site's client.
func openSites(options ...bridge.Option) (*sites.Set, error) {
	set, err := sites.Open(home.Locate(""), options...)
	if err == nil {
		set.CompilePolicy, set.ListTools = rego.Compile, named.ForPairing
	}
	return set, err
}

func warn(cmd *cobra.Command, warnings ...direct.Warning) {
	for _, warning := range warnings {
		terminal.Say(cmd.ErrOrStderr(), "tabwire: warning: %s. %s", warning.Message, warning.Remedy)
	}
}

func warner(cmd *cobra.Command) func(direct.Warning) {
	return func(warning direct.Warning) { warn(cmd, warning) }
}

// waitingOptions suit a command that a person watches: it can wait for as long as a card is open.
func waitingOptions(cmd *cobra.Command) []bridge.Option {
	return []bridge.Option{bridge.WithApprovalWait(protocol.CardLifetime), pairing.AnnounceScopeChange(cmd.ErrOrStderr())}
}

func addSiteFlag(cmd *cobra.Command, name *string) {
	cmd.Flags().StringVar(name, "site", "", "use `SITE`, a configured site or a domain, instead of choosing by the URL")
	_ = cmd.RegisterFlagCompletionFunc("site", completeSites)
}
