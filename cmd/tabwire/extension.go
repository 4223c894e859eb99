package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/cli/setup"
	"github.com/tabwire/tabwire/internal/site/config"
)

func newExtensionCommand() *cobra.Command {
	var extension setup.Extension
	install := &cobra.Command{
		Use:   "install",
		Short: "Write the browser extension to a folder",
		Long: `Write the browser extension to a folder, and print the folder's path. The extension
is set to the port that tabwire uses now. A folder that you name with --dir must be
new, be empty, or hold an earlier copy of the extension.

After you update tabwire or change TABWIRE_PORT, run this command again and reload
the extension in the browser. The extension keeps its key and its pairings.`,
		Example: `  tabwire extension install
  tabwire extension install --firefox --dir ~/tabwire-firefox`,
		Args: takes(),
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if extension.Port, err = config.Port(); err != nil {
				return err
			}
			dir, err := extension.Install(home.Locate(""), cmd.ErrOrStderr())
			if err == nil {
				_, err = fmt.Fprintln(cmd.OutOrStdout(), dir)
			}
			return err
		},
	}
	addExtensionFlags(install, &extension)
	cmd := &cobra.Command{Use: "extension", Short: "Manage the browser extension", Example: "  tabwire extension install"}
	cmd.AddCommand(install)
	return cmd
}

func addExtensionFlags(cmd *cobra.Command, extension *setup.Extension) {
	cmd.Flags().StringVar(&extension.Dir, "dir", "", "write the extension to `FOLDER` instead of tabwire's data folder")
	cmd.Flags().BoolVar(&extension.Firefox, "firefox", false, "write the extension for Firefox")
	_ = cmd.MarkFlagDirname("dir")
}
