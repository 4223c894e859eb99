package main

import (
	"context"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/cli/call"
	"github.com/tabwire/tabwire/internal/demo/tour"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/route"
	"github.com/tabwire/tabwire/internal/tools/answer"
	"github.com/tabwire/tabwire/internal/tools/named"
)

func newDemoCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "demo",
		Short: "Show a signed-in fetch from a sample site, through a throwaway browser",
		Long: `Start a sample shop and a browser without a window. Then sign in, pair, fetch a page
that only a signed-in user can see, and call a tool from a site file.

The demo needs Chromium, Chrome, Edge or Brave. It does not touch your browser's
profile or your tabwire files.`,
		Example: `  tabwire demo
  TABWIRE_CHROMIUM=/opt/chromium/chrome tabwire demo`,
		Args: takes(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return tour.Run(cmd.Context(), cmd.OutOrStdout(), callOnlyTool)
		},
	}
}

func callOnlyTool(ctx context.Context, siteFile string, client *bridge.Client) (string, error) {
	site, err := config.ParseSite("shop.toml", []byte(siteFile))
	if err != nil {
		return "", err
	}
	tools, err := named.Load(site)
	if err != nil {
		return "", err
	}
	var result strings.Builder
	caller := answer.Caller{Route: route.Browser("shop", site, nil, client)}
	err = call.Run(ctx, tools[0], named.Caller{Caller: caller}, nil, &result, io.Discard)
	return strings.TrimSpace(result.String()), err
}
