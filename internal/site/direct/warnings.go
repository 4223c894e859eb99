package direct

import (
	"fmt"
	"maps"
	"net/url"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shell"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/vault"
)

// A Warning is something that works, but probably not as the user meant.
type Warning struct{ Message, Remedy string }

// ConfigWarnings looks at config.toml, and at the files and credentials of the sites named.
func ConfigWarnings(cfg *config.Config, sites ...string) []Warning {
	warnings := modeWarnings(cfg.Path)
	for _, name := range sites {
		if site := cfg.Sites[name]; site.Via == config.ViaDirect && site.Path() != cfg.Path {
			warnings = append(warnings, modeWarnings(site.Path())...)
		}
		for i, c := range cfg.Sites[name].Credentials {
			if covers(cfg.Sites[name], &url.URL{Scheme: "https", Host: c.Host}) || covers(cfg.Sites[name], &url.URL{Scheme: "http", Host: c.Host}) {
				continue
			}
			place := cfg.Sites[name].ErrorAt(c.Host+" is outside the site's domains, so this credential is never sent", "", "credentials", i, "host")
			warnings = append(warnings, Warning{place.Message, "Add the host to domains, or correct it."})
		}
	}
	return warnings
}

func modeWarnings(path string) []Warning {
	// Windows keeps a profile private by its access lists, which a mode does not show.
	info, err := os.Stat(path)
	if err != nil || info.Mode().Perm()&0o066 == 0 || runtime.GOOS == "windows" {
		return nil
	}
	verb := "read"
	if info.Mode().Perm()&0o022 != 0 {
		verb = "change"
	}
	return []Warning{{fmt.Sprintf("other users can %s %s", verb, path), "Run: " + shell.Command("chmod", "600", path)}}
}

// VaultWarnings names the entries that the config does not use. It needs no key.
func VaultWarnings(cfg *config.Config, v *vault.Vault) (warnings []Warning, err error) {
	var used []string
	for name, site := range cfg.Sites {
		for _, c := range site.Credentials {
			used = append(used, c.Secret)
			if keepsTokens(&c) {
				used = append(used, "vault:"+tokenEntry(name, &c))
			}
		}
	}
	for _, server := range cfg.Servers {
		used = slices.AppendSeq(used, maps.Values(server.Secrets))
	}
	names, err := v.Names()
	if len(cfg.Broken) > 0 {
		return nil, err // A broken site file may use any of them.
	}
	for _, name := range names {
		if slices.Contains(used, "vault:"+name) {
			continue
		}
		remedy := "`" + shell.Command("tabwire", "secret", "remove", name) + "`."
		if strings.Contains(name, "/") {
			remedy = "Delete it with " + remedy
		} else {
			remedy = fmt.Sprintf(`Name it in the config as "vault:%s", or delete it with %s`, name, remedy)
		}
		warnings = append(warnings, Warning{"nothing uses the vault's entry " + name, remedy})
	}
	return warnings, err
}
