package main

import (
	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/cli/learn"
	"github.com/tabwire/tabwire/internal/site/config"
)

func newLearnCommand() *cobra.Command {
	var job learn.Job
	cmd := &cobra.Command{
		Use:   "learn URL",
		Short: "Watch you use a site, and write its site file",
		Long: `Ask the browser to watch you use the site at URL. Click Start in the tabwire popup,
reload the site, do each thing that you want a tool for, and click Stop. The popup
then shows all that this command would get. Passwords, cookies and the values of
tokens are not part of it. After you click Share, the command writes a site file
with the site's tokens, its fixed headers, and a draft of a tool for each action.

If the site exists, the command prints what is new and changes nothing.`,
		Example: `  tabwire learn https://wiki.example/w/ --name wiki
  tabwire learn https://app.shop.example/ --domain api.shop.example`,
		Args: takes("URL"),
		RunE: func(cmd *cobra.Command, args []string) error {
			cfg, err := config.Load(home.Locate(""))
			if err != nil {
				return err
			}
			job.URL, job.Stdin, job.Stdout, job.Stderr = args[0], cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
			return job.Run(cmd.Context(), cfg)
		},
	}
	cmd.Flags().StringVar(&job.Name, "name", "", "give the site this `NAME`, in place of the URL's host")
	cmd.Flags().StringArrayVar(&job.Domains, "domain", nil, "also watch this `DOMAIN`, such as that of the site's API")
	cmd.Flags().BoolVar(&job.Force, "force", false, "replace a site file of the same name")
	cmd.Flags().StringVar(&job.Browser, "browser", "", "use the browser that has this `NAME` or ID")
	_ = cmd.RegisterFlagCompletionFunc("browser", completeBrowsers)
	return cmd
}
