// Command tabwire sends HTTP requests as your signed-in browser, to the sites you approved.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/version"
	"github.com/tabwire/tabwire/internal/site/spelling"
)

func main() {
	log.SetOutput(io.Discard) // net/http logs stray bytes from a site, which may echo a credential.
	os.Exit(execute(os.Args[1:]))
}

// newRootCommand lists the commands. Each has a Short, an Example and a RunE,
// which returns a *bridge.Error or an exitStatus. Its context ends on Ctrl-C
// or SIGTERM.
func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "tabwire",
		Short: "Send HTTP requests as your signed-in browser, to the sites you approved",
		Example: `  tabwire setup
  tabwire fetch https://shop.example/api/orders
  tabwire mcp shop.example`,
		Version:       version.Number,
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRun: func(cmd *cobra.Command, _ []string) {
			cmd.SetContext(intent.WithLabels(cmd.Context(), intent.Labels{Asker: cmd.CommandPath()}))
		},
	}
	root.Flags().BoolP("version", "v", false, "print tabwire's version")
	root.SetVersionTemplate("tabwire {{.Version}}\n")
	addGroup(root, "Get started",
		newSetupCommand(),
		newDemoCommand(),
		newDoctorCommand(),
	)
	addGroup(root, "Send requests",
		newFetchCommand(),
		newCurlCommand(),
		newCallCommand(),
		newExecCommand(),
		newMCPCommand(),
		newCookiesCommand(),
	)
	addGroup(root, "Describe sites and their tools",
		newAddCommand(),
		newLearnCommand(),
		newSitesCommand(),
		newCheckCommand(),
		newGuideCommand(),
	)
	addGroup(root, "Manage browsers",
		newPairCommand(),
		newBrowsersCommand(),
		newExtensionCommand(),
		newHostCommand(),
	)
	addGroup(root, "Keep API keys and logins",
		newSecretCommand(),
		newLoginCommand(),
		newLogoutCommand(),
		newRunCommand(),
	)
	usePlainFlags(root)
	addCompletion(root)
	return root
}

func execute(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once

	root := newRootCommand()
	root.SetArgs(args)
	started := false
	prepare(root, &started)
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		err = usageError(cmd, "%v", err)
	}
	return report(root.ErrOrStderr(), err, ctx.Err() != nil)
}

// prepare has each command note that it started, since any failure before that
// is a usage error. It also makes a command that only groups others refuse an
// unknown one, where cobra would print help and succeed.
func prepare(cmd *cobra.Command, started *bool) {
	if !cmd.Runnable() {
		cmd.Args = knownSubcommand
		cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			return run(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		prepare(child, started)
	}
}

func knownSubcommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, child := range cmd.Commands() {
		names = append(names, child.Name())
	}
	if nearest := spelling.Nearest(args[0], names); nearest != "" {
		return fmt.Errorf("unknown command %q; did you mean %q?", args[0], nearest)
	}
	return fmt.Errorf("unknown command %q", args[0])
}

// takes checks that a command is given exactly the arguments named.
func takes(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s needs a %s", cmd.CommandPath(), names[len(args)])
		case len(args) > 0 && len(names) == 0:
			return fmt.Errorf("%s takes no arguments", cmd.CommandPath())
		case len(args) > len(names):
			return fmt.Errorf("%s takes one %s, and was given %d arguments", cmd.CommandPath(), strings.Join(names, " and one "), len(args))
		}
		return nil
	}
}
