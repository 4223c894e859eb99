package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/oauth"
)

func newLogoutCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "logout SITE",
		Short: "Revoke a direct site's OAuth tokens, and delete them",
		Long: `Ask the issuer to revoke a site's OAuth tokens, and delete them from the vault. If
revoking fails, the tokens are kept so that you can try again.`,
		Example:           "  tabwire logout tracker",
		Args:              takes("SITE"),
		ValidArgsFunction: completeSites,
		RunE: func(cmd *cobra.Command, args []string) error {
			return forEachLogin(cmd, args[0], func(_ *config.Config, login *oauth.Config) error {
				switch err := login.Logout(cmd.Context()); {
				case err == nil:
					terminal.Say(cmd.ErrOrStderr(), "Logged out of %s at %s.", login.Site, login.Server())
				case errors.Is(err, oauth.ErrNoLogin), errors.Is(err, oauth.ErrNoRevocation):
					terminal.Say(cmd.ErrOrStderr(), "%s at %s: %v.", login.Site, login.Server(), err)
				default:
					return err
				}
				return nil
			})
		},
	}
}
