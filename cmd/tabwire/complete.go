package main

import (
	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
)

// addCompletion adds cobra's completion and help commands now, so that they can be given
// an example and a short help text like any other command.
func addCompletion(root *cobra.Command) {
	examples := map[string]string{
		"bash":       "  source <(tabwire completion bash)",
		"zsh":        "  source <(tabwire completion zsh)",
		"fish":       "  tabwire completion fish | source",
		"powershell": "  tabwire completion powershell | Out-String | Invoke-Expression",
	}
	needs := map[string]string{
		"bash": "Print the completion script for bash. The script needs the bash-completion package.",
		"zsh":  `Print the completion script for zsh. The script needs "autoload -U compinit; compinit" to run first.`,
	}
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Short, cmd.Long = "Show the help for a command", ""
			cmd.Example = "  tabwire help fetch"
		case "completion":
			cmd.Short = "Print a script that completes tabwire's commands in your shell"
			cmd.Long = cmd.Short + ".\nTo have completion in every new shell, put the example for that shell in its start-up file."
			cmd.Example = examples["bash"]
			for _, shell := range cmd.Commands() {
				shell.Short, shell.Long = "Print the completion script for "+shell.Name(), needs[shell.Name()]
				shell.Example = examples[shell.Name()]
			}
		}
	}
}

func completeSites(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	cfg, err := config.Load(home.Locate(""))
	if err != nil {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return cfg.AllSiteNames(), cobra.ShellCompDirectiveNoFileComp
}

func completeBrowsers(*cobra.Command, []string, string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	known, _ := identity.NewStore(home.Locate("")).Browsers() // a failure has nowhere to be shown
	for _, browser := range known {
		names = append(names, terminal.Line(browser.Name))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
