package main

import (
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/cli/browsers"
	"github.com/tabwire/tabwire/internal/client/link"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
)

func newBrowsersCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "browsers",
		Short:   "List the known browsers and the connected ones",
		Example: "  tabwire browsers",
		Args:    knownSubcommand,
		RunE:    listBrowsers,
	}
	cmd.AddCommand(&cobra.Command{
		Use:   "forget NAME",
		Short: "Stop trusting a browser",
		Long: `Remove a browser from the known browsers, together with the record of which sites
it approved. NAME is the browser's name, or at least eight characters of its ID.

The browser keeps its own pairings until you revoke them in its tabwire popup. If
no known browser is left, the next browser that approves a site becomes known.`,
		Example:           "  tabwire browsers forget Work",
		Args:              takes("NAME"),
		ValidArgsFunction: completeBrowsers,
		RunE: func(cmd *cobra.Command, args []string) error {
			forgotten, err := browsers.Forget(cmd.Context(), home.Locate(""), args[0])
			if err == nil {
				terminal.Say(cmd.ErrOrStderr(), "Forgot %q.", forgotten.Name)
			}
			return err
		},
	})
	return cmd
}

func listBrowsers(cmd *cobra.Command, _ []string) error {
	port, err := config.Port()
	if err != nil {
		return err
	}
	known, err := identity.NewStore(home.Locate("")).Browsers()
	if err != nil {
		return err
	}
	l := link.New(port, slog.New(slog.DiscardHandler))
	defer l.Close()
	view, linkErr := browsers.Gather(cmd.Context(), l)
	list := browsers.Merge(known, view)
	if len(list) == 0 && linkErr == nil {
		terminal.Say(cmd.ErrOrStderr(), `No browser is known or connected. Run "tabwire setup".`)
	}
	if err := browsers.Print(cmd.OutOrStdout(), list); err != nil {
		return err
	}
	return linkErr
}
