package main

import (
	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/cli/call"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/sites"
	"github.com/tabwire/tabwire/internal/tools/named"
)

func newCheckCommand() *cobra.Command {
	var offline bool
	cmd := &cobra.Command{
		Use:   "check SITE",
		Short: "Check a site's file, and try the tools that only read",
		Long: `Check a site's file, then call each tool that only reads and that has an example or
needs no argument. It never calls a tool that writes, or whose link may change
something, such as cart/add, unless a rule says that it only reads.

It warns of a tool that seems to read and would raise a card, and of one whose select
or jq finds nothing. A warning does not change the exit status.`,
		Example: `  tabwire check gitea
  tabwire check gitea --offline`,
		Args:              takes("SITE"),
		ValidArgsFunction: completeSites,
		RunE: func(cmd *cobra.Command, args []string) error {
			return withTools(cmd, args[0], true, func(site *sites.Site, tools []*named.Tool, caller named.Caller) error {
				terminal.Say(cmd.OutOrStdout(), "ok    %s has no mistake. Tools: %d.", site.Config.Path(), len(tools))
				if offline {
					return call.Check(cmd.Context(), cmd.OutOrStdout(), tools, nil)
				}
				return call.Check(cmd.Context(), cmd.OutOrStdout(), tools, &caller)
			})
		},
	}
	cmd.Flags().BoolVar(&offline, "offline", false, "check only the file, and send no request")
	return cmd
}
