package direct

import (
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/vault"
)

// NeededVariables names the environment variables without which a site's credentials cannot be read. It reads no secret.
func NeededVariables(site *config.Site, v *vault.Vault) (names []string) {
	for _, c := range site.Credentials {
		if name, found := strings.CutPrefix(c.Secret, "env:"); found {
			names = append(names, name)
		}
		if (strings.HasPrefix(c.Secret, "vault:") || keepsTokens(&c)) && v.NeedsPassphrase() {
			names = append(names, vault.PassphraseVariable)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
