package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/cli/setup"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/policy/rego"
)

func newSetupCommand() *cobra.Command {
	guide := setup.Guide{CompilePolicy: rego.Compile}
	cmd := &cobra.Command{
		Use:   "setup [SITE...]",
		Short: "Set up the extension and your MCP client, step by step",
		Long: `Write the extension, explain how to load it in your browser, and wait until it
connects. Then offer to add tabwire to each MCP client that is installed, so that
it can reach each SITE. If you take none, the settings are printed for you to paste.

With --client, that client's settings are changed without a question. The rest of
its file is kept, with its comments, and a backup is made first.

Without a SITE, the command uses the configured sites. If there are none, it asks.`,
		Example: `  tabwire setup shop.example
  tabwire setup shop wiki --client cursor
  tabwire setup --firefox`,
		ValidArgsFunction: completeSites,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if guide.Extension.Port, err = config.Port(); err != nil {
				return err
			}
			guide.Dirs, guide.Sites = home.Locate(""), args
			guide.Stdin, guide.Stdout, guide.Stderr = cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
			return guide.Run(cmd.Context())
		},
	}
	cmd.Flags().StringSliceVar(&guide.Clients, "client", nil, "add tabwire to the MCP client `NAME`, one of "+strings.Join(setup.ClientIDs(), ", "))
	_ = cmd.RegisterFlagCompletionFunc("client", cobra.FixedCompletions(setup.ClientIDs(), cobra.ShellCompDirectiveNoFileComp))
	addExtensionFlags(cmd, &guide.Extension)
	return cmd
}
