package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/cli/curl"
	"github.com/tabwire/tabwire/internal/cli/pairing"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
)

func newCookiesCommand() *cobra.Command {
	var siteName string
	cmd := &cobra.Command{
		Use:   "cookies URL",
		Short: "Print the cookies that a page's own script could read",
		Long: `Print the cookies for a URL, one NAME=VALUE on each line. HttpOnly cookies are never
shown. The site must have capabilities = ["fetch", "read_cookies"] in its config.`,
		Example: "  tabwire cookies https://shop.example/ --site shop",
		Args:    takes("URL"),
		RunE:    func(cmd *cobra.Command, args []string) error { return printCookies(cmd, args[0], siteName) },
	}
	addSiteFlag(cmd, &siteName)
	return cmd
}

func printCookies(cmd *cobra.Command, typedURL, siteName string) error {
	u, err := curl.ParseURL(typedURL)
	if err != nil {
		return err
	}
	set, err := openSites(waitingOptions(cmd)...)
	if err != nil {
		return err
	}
	defer set.Close()
	site, err := set.Resolve(siteName, u)
	if err != nil {
		return err
	}
	if site.Config.Via == config.ViaDirect {
		return &bridge.Error{
			Code:    bridge.CodeCapabilityDenied,
			Message: fmt.Sprintf("%s takes the direct route, which has no cookies", site.Name),
			Remedy:  "Choose a site on the browser route with --site.",
		}
	}
	ctx := bridge.WithApprovalNotice(cmd.Context(), func() {
		terminal.Say(cmd.ErrOrStderr(), "Waiting for you to allow this in the browser's tabwire popup...")
	})
	cookies, err := site.Bridge.Cookies(ctx, u.String())
	if err != nil {
		if err = pairing.Resolve(ctx, site, cmd.ErrOrStderr(), err); err == nil {
			cookies, err = site.Bridge.Cookies(ctx, u.String())
		}
	}
	for _, cookie := range cookies {
		terminal.Say(cmd.OutOrStdout(), "%s=%s", cookie.Name, cookie.Value)
	}
	return err
}
