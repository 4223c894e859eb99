package main

import (
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/cli/launch"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/site/vault"
)

func newRunCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "run NAME",
		Short: "Start another MCP server with its own secrets and no others",
		Long: `Start the server that [servers.NAME] in config.toml describes. The server gets its
own secrets as environment variables, and none of the other secrets in the config.

Stdin, stdout, signals and the exit status are passed through. If the server prints
one of its secrets on stderr, the secret is masked.`,
		Example: "  tabwire run notes",
		Args:    takes("NAME"),
		RunE: func(cmd *cobra.Command, args []string) error {
			dirs, name := home.Locate(""), args[0]
			cfg, err := config.Load(dirs)
			if err != nil {
				return err
			}
			if cfg.Servers[name] == nil {
				return notConfigured(cfg, "server", name, slices.Sorted(maps.Keys(cfg.Servers)))
			}
			warn(cmd, direct.ConfigWarnings(cfg)...)
			env, masked, err := launch.Environment(cmd.Context(), cfg, name, vault.New(dirs))
			if err != nil {
				return err
			}
			status, err := launch.Run(cfg.Servers[name].Command, env, masked)
			if err != nil {
				return cfg.ErrorAt("the server cannot be started: "+err.Error(), "Install it, or give its full path.", "servers", name, "command")
			}
			return exitStatus(status)
		},
	}
}
