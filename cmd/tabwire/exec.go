package main

import (
	"errors"
	"fmt"
	"os/exec"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/cli/launch"
	"github.com/tabwire/tabwire/internal/cli/pairing"
	"github.com/tabwire/tabwire/internal/cli/proxy"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
)

func newExecCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "exec SITE... -- COMMAND...",
		Short: "Run any program, with its HTTP requests going through tabwire",
		Long: `Run COMMAND with a private proxy, and with the environment variables that make most
programs use it. Its requests to each SITE go through tabwire, with the usual scope,
approvals and log. Other hosts are refused, unless NO_PROXY names them. A program
that ignores proxy variables can put the value of TABWIRE_URL before each URL.

Stdin, stdout, signals and the exit status are passed through, so COMMAND can be an
MCP server. It gets none of the secrets in the config.`,
		Example: `  tabwire exec shop.example -- python3 orders.py
  tabwire exec shop wiki -- node server.ts
  tabwire exec shop.example -- curl https://shop.example/api/orders`,
		DisableFlagsInUseLine: true,
		Args: func(cmd *cobra.Command, args []string) error {
			switch dash := cmd.ArgsLenAtDash(); {
			case dash == 0 || len(args) == 0:
				return errors.New("tabwire exec needs a SITE: a domain, or a name from the config file")
			case dash < 0 || dash == len(args):
				return errors.New("tabwire exec needs -- and then a COMMAND, after the sites")
			}
			return nil
		},
		ValidArgsFunction: completeSites,
		RunE: func(cmd *cobra.Command, args []string) error {
			return runWithProxy(cmd, args[:cmd.ArgsLenAtDash()], args[cmd.ArgsLenAtDash():])
		},
	}
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return fmt.Errorf("%w; put -- before the COMMAND", err) })
	return cmd
}

func runWithProxy(cmd *cobra.Command, names, command []string) error {
	if _, err := exec.LookPath(command[0]); err != nil {
		return cannotStart(err)
	}
	stderr := cmd.ErrOrStderr()
	// An MCP client may share its stderr with its servers, but never its stdin.
	watched := terminal.Is(cmd.InOrStdin()) && terminal.Is(stderr)
	options := []bridge.Option{pairing.AnnounceScopeChange(stderr)}
	if watched {
		options = waitingOptions(cmd)
	}
	set, err := openSites(options...)
	if err != nil {
		return err
	}
	defer set.Close()
	set.Warn = warner(cmd)
	served, err := set.AllNamed(names)
	if err != nil {
		return err
	}
	for _, site := range served {
		if watched && site.Config.Via == config.ViaBrowser {
			if err := pairing.Await(cmd.Context(), site, stderr, nil); err != nil {
				return err
			}
		}
	}
	running, err := proxy.Start(served, stderr)
	if err != nil {
		return err
	}
	defer running.Close()
	proxied, err := running.Environment()
	if err != nil {
		return err
	}
	status, err := launch.Run(command, append(launch.WithoutSecrets(set.Config), proxied...), nil)
	if err != nil {
		return cannotStart(err)
	}
	return exitStatus(status)
}

func cannotStart(err error) error {
	return failure.BadRequest("the command cannot be started: "+err.Error(), "Install it, or give its full path. Give each of its arguments as a word of its own.")
}
