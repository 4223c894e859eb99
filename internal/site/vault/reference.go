package vault

import (
	"context"
	"fmt"
	"os"
	"strings"
)

// Resolve returns the secret that a config names as "env:NAME" or "vault:NAME".
// One that is missing or empty is an error.
func (v *Vault) Resolve(ctx context.Context, reference string) (string, error) {
	if variable, found := strings.CutPrefix(reference, "env:"); found {
		value := os.Getenv(variable)
		if strings.EqualFold(variable, PassphraseVariable) {
			return "", credentialFailed("the vault's passphrase is never given to a site or a server", "Name another secret in the config.")
		}
		if strings.TrimSpace(value) == "" {
			return "", credentialFailed(fmt.Sprintf("the secret %s is not set, or is empty", reference),
				fmt.Sprintf("Set %s in the environment of whatever starts tabwire.", variable))
		}
		return value, nil
	}
	name := strings.TrimPrefix(reference, "vault:")
	entries, err := v.Entries(ctx)
	if err == nil && entries[name] == "" {
		err = credentialFailed(fmt.Sprintf("the secret %s is not in the vault", reference), fmt.Sprintf("Run `tabwire secret set %s`.", name))
	}
	return entries[name], err
}
