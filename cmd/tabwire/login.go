package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/cli/launch"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/site/oauth"
	"github.com/tabwire/tabwire/internal/site/spelling"
	"github.com/tabwire/tabwire/internal/site/vault"
)

func newLoginCommand() *cobra.Command {
	var (
		port      uint16
		noBrowser bool
	)
	cmd := &cobra.Command{
		Use:   "login SITE",
		Short: "Log in to a direct site with OAuth",
		Long: `Log in to a site on the direct route that has a credential of type "oauth". The
command opens the login page with the program in BROWSER, or else in your default
browser. The tokens are stored in the vault and renewed when they need to be.`,
		Example:           "  tabwire login tracker\n  tabwire login tracker --no-browser --port 8910",
		Args:              takes("SITE"),
		ValidArgsFunction: completeSites,
		RunE: func(cmd *cobra.Command, args []string) error {
			stderr := cmd.ErrOrStderr()
			return forEachLogin(cmd, args[0], func(cfg *config.Config, login *oauth.Config) error {
				err := login.Login(cmd.Context(), int(port), func(address string) {
					terminal.Say(stderr, "Log in at this address:")
					terminal.Say(stderr, "%s", address)
					if !noBrowser && launch.Browser(cfg, address) != nil {
						terminal.Say(stderr, "No browser could be started, so open it yourself.")
					}
				})
				if err == nil {
					terminal.Say(stderr, "Logged in to %s at %s.", login.Site, login.Server())
				}
				return err
			})
		},
	}
	cmd.Flags().Uint16Var(&port, "port", 0, "receive the callback on this local `PORT`, if the issuer or a tunnel needs a fixed one")
	cmd.Flags().BoolVar(&noBrowser, "no-browser", false, "print the login page's address without opening it")
	return cmd
}

// forEachLogin visits a site's credentials of type oauth.
func forEachLogin(cmd *cobra.Command, name string, visit func(*config.Config, *oauth.Config) error) error {
	dirs := home.Locate("")
	cfg, err := config.Load(dirs)
	if err != nil {
		return err
	}
	if !cfg.Has(name) {
		return notConfigured(cfg, "site", name, cfg.AllSiteNames())
	}
	site, err := cfg.Site(name)
	if err != nil {
		return err
	}
	warn(cmd, direct.ConfigWarnings(cfg, name)...)
	route := direct.New(name, site, direct.Options{Dirs: dirs, Vault: vault.New(dirs)})
	defer route.Close()
	logins := route.Logins()
	if len(logins) == 0 {
		return site.ErrorAt("this site has no credential of type oauth", "Only those need a login. For a browser site, sign in as usual in the browser.")
	}
	for i := range logins {
		if err := visit(cfg, &logins[i]); err != nil {
			return err
		}
	}
	return nil
}

func notConfigured(cfg *config.Config, kind, name string, names []string) error {
	remedy := fmt.Sprintf("Add a [%ss.NAME] table to it.", kind)
	if nearest := spelling.Nearest(name, names); nearest != "" {
		remedy = fmt.Sprintf("Did you mean %q?", nearest)
	}
	return &bridge.Error{Code: bridge.CodeBadRequest, Message: fmt.Sprintf("no %s is named %q in %s", kind, name, cfg.Path), Remedy: remedy}
}
