package main

import (
	"fmt"
	"strconv"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/tools/named"
)

func newSitesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "sites",
		Short: "List the configured sites",
		Long: `List each site of config.toml and of the folder "sites" beside it, with its number
of tools and the file that defines it. A site file that has a mistake is listed as
broken, and the mistake is printed on stderr.`,
		Example: "  tabwire sites",
		Args:    takes(),
		RunE:    listSites,
	}
}

func listSites(cmd *cobra.Command, _ []string) error {
	cfg, err := config.Load(home.Locate(""))
	if err != nil {
		return err
	}
	names := cfg.AllSiteNames()
	if len(names) == 0 {
		terminal.Say(cmd.ErrOrStderr(), "No site is configured in %s or %s. A bare domain, like shop.example, needs no config.", cfg.Path, cfg.SitesDir())
		return nil
	}
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "NAME\tTOOLS\tDEFINED IN")
	var warnings []direct.Warning
	for _, name := range names {
		count, path, err := countTools(cfg, name)
		tools := strconv.Itoa(count)
		if err != nil {
			failed := failure.From(err)
			tools, warnings = "broken", append(warnings, direct.Warning{Message: failed.Code + ": " + failed.Message, Remedy: failed.Remedy})
		}
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\n", terminal.Line(name), tools, terminal.Line(path))
	}
	err = table.Flush()
	warn(cmd, warnings...)
	return err
}

// countTools leaves out the tools that every site has, such as http_fetch.
func countTools(cfg *config.Config, name string) (count int, path string, err error) {
	if broken := cfg.Broken[name]; broken != nil {
		return 0, broken.Path, broken.Err
	}
	tools, err := named.Load(cfg.Sites[name])
	return len(tools), cfg.Sites[name].Path(), err
}
