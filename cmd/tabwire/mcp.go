package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/mcp/mcpserver"
	"github.com/tabwire/tabwire/internal/mcp/toolcall"
)

func newMCPCommand() *cobra.Command {
	var downloadDir string
	var toolsOnly bool
	cmd := &cobra.Command{
		Use:   "mcp SITE...",
		Short: "Run an MCP server that can reach the sites you name",
		Long: `Run an MCP server on stdin and stdout. Its tools can send requests to the sites that
you name and to no others. Each SITE is the name of a configured site, or a domain.

The server also offers each site's named tools. With several sites, their names start
with SITE_. It takes up a change to a site file while it runs, unless
"tabwire add" would ask about that change.

Your MCP client normally starts this command. "tabwire setup" prints the settings
to paste into the client.`,
		Example: `  tabwire mcp shop.example
  tabwire mcp shop wiki --download-dir ~/Downloads/tabwire`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("tabwire mcp needs a SITE: a domain, or a name from the config file")
			}
			return nil
		},
		ValidArgsFunction: completeSites,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			options := mcpserver.Options{PairCodes: new(toolcall.PairCodes), ToolsOnly: toolsOnly}
			if cmd.Flags().Changed("download-dir") {
				if options.DownloadDir, err = absoluteFolder(downloadDir); err != nil {
					return usageError(cmd, "--download-dir: %v", err)
				}
			}
			set, err := openSites(bridge.WithScopeChangeNotice(options.PairCodes.Add))
			if err != nil {
				return err
			}
			defer set.Close()
			set.Warn = warner(cmd)
			if options.Sites, err = set.AllNamed(args); err != nil {
				return err
			}
			server, err := mcpserver.New(options)
			if err != nil {
				return err
			}
			ctx, stop := context.WithCancel(cmd.Context())
			var watching sync.WaitGroup
			defer watching.Wait()
			defer stop()
			watching.Go(func() { server.Watch(ctx, set) })
			return server.Serve(ctx, cmd.InOrStdin(), cmd.OutOrStdout())
		},
	}
	cmd.Flags().StringVar(&downloadDir, "download-dir", "", "offer a download tool, which saves new files in `FOLDER`")
	cmd.Flags().BoolVar(&toolsOnly, "tools-only", false, "offer the sites' named tools, and none that takes a URL")
	cmd.MarkFlagsMutuallyExclusive("tools-only", "download-dir")
	return cmd
}

// absoluteFolder expands ~, since an MCP client starts its servers with no shell. The folder need not exist yet.
func absoluteFolder(typed string) (string, error) {
	if typed == "" {
		return "", errors.New("the folder's name is empty")
	}
	if rest, ok := strings.CutPrefix(filepath.ToSlash(typed)+"/", "~/"); ok {
		userHome, err := os.UserHomeDir()
		if err != nil {
			return "", err
		}
		typed = filepath.Join(userHome, rest)
	}
	if info, err := os.Stat(typed); err == nil && !info.IsDir() {
		return "", errors.New(typed + " is not a folder")
	}
	return filepath.Abs(typed)
}
