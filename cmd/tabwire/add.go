package main

import (
	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/cli/add"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/tools/recipes"
)

func newAddCommand() *cobra.Command {
	var job add.Job
	var list bool
	cmd := &cobra.Command{
		Use:   "add SOURCE",
		Short: "Add a site and its tools, from a recipe or a file",
		Long: `Write a site file from SOURCE, which is a built-in recipe or a file. The site is
named after its source. With the recipe "generic" it is named after the URL's host.

The command shows the site's domains, tokens and tools. If the file asks for anything
that no pairing card would show, such as a credential, you must say yes at a terminal.`,
		Example: `  tabwire add --list
  tabwire add gitea --url https://git.example/
  tabwire add ./tracker.toml --url https://tracker.example/ --name work`,
		Args: func(cmd *cobra.Command, args []string) error {
			if list {
				return cobra.NoArgs(cmd, args)
			}
			return takes("SOURCE")(cmd, args)
		},
		ValidArgsFunction: cobra.FixedCompletions(recipes.Names(), cobra.ShellCompDirectiveDefault),
		RunE: func(cmd *cobra.Command, args []string) error {
			if list {
				for _, name := range recipes.Names() {
					terminal.Say(cmd.OutOrStdout(), "%-13s %s", name, recipes.About(name))
				}
				return nil
			}
			cfg, err := config.Load(home.Locate(""))
			if err != nil {
				return err
			}
			job.Source, job.Stdin, job.Stdout, job.Stderr = args[0], cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
			return job.Run(cmd.Context(), cfg)
		},
	}
	cmd.Flags().StringVar(&job.URL, "url", "", "the base `URL` of your installation")
	cmd.Flags().StringVar(&job.Name, "name", "", "give the site this `NAME`")
	cmd.Flags().BoolVar(&job.Force, "force", false, "replace a site file of the same name")
	cmd.Flags().BoolVar(&list, "list", false, "list the built-in recipes")
	return cmd
}
