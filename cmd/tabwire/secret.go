package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/site/vault"
)

func newSecretCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "secret",
		Short: "Keep API keys in the encrypted vault",
		Long: `Keep API keys in the encrypted vault. In config.toml, refer to one as "vault:NAME".

The vault's own key is kept in the system keyring. If you have no keyring, set
` + vault.PassphraseVariable + ` before you store the first secret.
No command prints a secret.`,
		Example: "  tabwire secret set tracker\n  tabwire secret list",
	}
	cmd.AddCommand(&cobra.Command{
		Use:     "set NAME",
		Short:   "Store a secret, from a hidden prompt or from stdin",
		Example: "  tabwire secret set tracker\n  tabwire secret set tracker < key.txt",
		Args:    takesSecretName,
		RunE:    setSecret,
	}, &cobra.Command{
		Use:     "list",
		Short:   "List the names of the secrets in the vault",
		Example: "  tabwire secret list",
		Args:    takes(),
		RunE:    listSecrets,
	}, &cobra.Command{
		Use:     "remove NAME",
		Short:   "Delete a secret from the vault",
		Example: "  tabwire secret remove tracker",
		Args:    takes("NAME"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return vault.New(home.Locate("")).Remove(cmd.Context(), secretName(args))
		},
	})
	return cmd
}

func secretName(args []string) string { return strings.TrimPrefix(args[0], "vault:") }

// takesSecretName quotes no argument, since it may be the secret.
func takesSecretName(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) == 0:
		return takes("NAME")(cmd, args)
	case len(args) > 1 || strings.Contains(args[0], "="):
		return fmt.Errorf("a secret is never an argument, where other programs and the shell's history see it; give %s only a NAME", cmd.CommandPath())
	case !config.IsSecretName(secretName(args)):
		return fmt.Errorf("%s needs a NAME of up to 128 letters, digits and the signs _ . @ -", cmd.CommandPath())
	}
	return nil
}

func setSecret(cmd *cobra.Command, args []string) error {
	ctx, name, input := cmd.Context(), secretName(args), cmd.InOrStdin()
	v := vault.New(home.Locate(""))
	if terminal.Is(input) {
		if err := v.Ready(ctx); err != nil {
			return err
		}
		typed, err := terminal.AskHidden(ctx, os.Stdin, cmd.ErrOrStderr(), "Secret for "+name)
		if errors.Is(err, context.Canceled) {
			return exitStatus(exitInterrupted) // the prompt reads Ctrl-C as a key, so no signal came
		} else if err != nil {
			return err
		}
		input = strings.NewReader(typed)
	}
	value, err := vault.ReadValue(ctx, input)
	if err != nil {
		return err
	}
	if err := v.Set(ctx, name, value); err != nil {
		return err
	}
	terminal.Say(cmd.ErrOrStderr(), `Stored. Name it in the config as "vault:%s".`, name)
	return nil
}

// listSecrets opens the vault although its names are readable, so it also shows that the key is right.
func listSecrets(cmd *cobra.Command, _ []string) error {
	dirs := home.Locate("")
	v := vault.New(dirs)
	entries, err := v.Entries(cmd.Context())
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		terminal.Say(cmd.OutOrStdout(), "%s", name)
	}
	if cfg, err := config.Load(dirs); err == nil {
		unused, _ := direct.VaultWarnings(cfg, v)
		warn(cmd, unused...)
	}
	return nil
}
