package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/cli/call"
	"github.com/tabwire/tabwire/internal/cli/fetch"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/sites"
	"github.com/tabwire/tabwire/internal/tools/named"
	"github.com/tabwire/tabwire/internal/tools/submit"
)

func newCallCommand() *cobra.Command {
	var noWait bool
	cmd := &cobra.Command{
		Use:   "call SITE [TOOL NAME=VALUE...]",
		Short: "Call one of a site's tools, or list them",
		Long: `Call a named tool of a site, and print its result. With no TOOL, list the site's tools.
Write an array or an object as JSON.`,
		Example: `  tabwire call gitea
  tabwire call gitea list_issues owner=ann repo=tea
  tabwire call gitea create_issue owner=ann repo=tea title="Too weak"`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("tabwire call needs a SITE")
			}
			return nil
		},
		ValidArgsFunction: completeCall,
		RunE: func(cmd *cobra.Command, args []string) error {
			return withTools(cmd, args[0], !noWait, func(site *sites.Site, tools []*named.Tool, caller named.Caller) error {
				if len(args) == 1 {
					call.List(cmd.OutOrStdout(), tools)
					if len(tools) == 0 {
						terminal.Say(cmd.ErrOrStderr(), `%s has no tools of its own. "tabwire guide" explains how to write them.`, site.Name)
					}
					return nil
				}
				tool, err := named.Find(tools, site.Name, args[1])
				if err != nil {
					return err
				}
				arguments, err := call.ParseArguments(args[2:])
				if err != nil {
					return err
				}
				return call.Run(cmd.Context(), tool, caller, arguments, cmd.OutOrStdout(), cmd.ErrOrStderr())
			})
		},
	}
	cmd.Flags().BoolVar(&noWait, "no-wait", false, "fail at once if pairing or approval is needed, and leave the card open")
	return cmd
}

// withTools opens a configured site and its tools for the time that use runs.
func withTools(cmd *cobra.Command, name string, wait bool, use func(*sites.Site, []*named.Tool, named.Caller) error) error {
	options := waitingOptions(cmd)
	if !wait {
		options = append(options, bridge.WithApprovalWait(0))
	}
	set, err := openSites(options...)
	if err != nil {
		return err
	}
	defer set.Close()
	set.Warn = warner(cmd)
	site, err := set.Named(name)
	if err != nil {
		return err
	}
	if site.Config.Path() == "" {
		return failure.BadRequest("no site is configured with the name "+site.Name, `Run "tabwire sites" to list the sites, or "tabwire add --list" for recipes.`)
	}
	tools, err := named.Load(site.Config)
	if err != nil {
		return err
	}
	return use(site, tools, named.Caller{Caller: fetch.Caller(site, wait, cmd.ErrOrStderr()), Forms: submit.WaitingIn(home.Locate(""))})
}

func completeCall(cmd *cobra.Command, args []string, typed string) (words []cobra.Completion, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		return completeSites(cmd, args, typed)
	}
	var tools []*named.Tool
	if cfg, err := config.Load(home.Locate("")); err == nil && cfg.Sites[args[0]] != nil {
		tools, _ = named.Load(cfg.Sites[args[0]]) // A failure has nowhere to be shown.
	}
	for _, tool := range tools {
		if len(args) == 1 {
			words = append(words, cobra.CompletionWithDesc(tool.Name, terminal.Line(tool.Description)))
		} else if tool.Name == args[1] {
			return completeArgument(tool, args[2:], typed)
		}
	}
	return words, cobra.ShellCompDirectiveNoFileComp
}

func completeArgument(tool *named.Tool, given []string, typed string) (words []cobra.Completion, _ cobra.ShellCompDirective) {
	for _, a := range tool.Arguments {
		start := a.Name + "="
		if strings.HasPrefix(typed, start) {
			var choices []cobra.Completion
			for _, choice := range a.Choices() {
				choices = append(choices, start+terminal.Line(choice))
			}
			return choices, cobra.ShellCompDirectiveNoFileComp
		}
		if !slices.ContainsFunc(given, func(word string) bool { return strings.HasPrefix(word, start) }) {
			words = append(words, cobra.CompletionWithDesc(start, terminal.Line(a.Description)))
		}
	}
	return words, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
