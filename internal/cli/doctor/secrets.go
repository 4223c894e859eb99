package doctor

import (
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/site/vault"
)

// checkSecrets reads no secret, and so raises no prompt to unlock the keyring.
func (e *examination) checkSecrets() {
	cfg := e.set.Config
	if namesSecrets(cfg) {
		for _, warning := range direct.ConfigWarnings(cfg, cfg.SiteNames()...) {
			e.warn("config", warning.Message, warning.Remedy)
		}
	}
	unused, err := direct.VaultWarnings(cfg, vault.New(e.dirs))
	if err != nil {
		e.fail("vault", err)
	}
	for _, warning := range unused {
		e.warn("vault", warning.Message, warning.Remedy)
	}
}

func namesSecrets(cfg *config.Config) bool {
	for _, site := range cfg.Sites {
		if site.Via == config.ViaDirect {
			return true
		}
	}
	return len(cfg.Servers) > 0
}
