// Package launch starts another program, with its own secrets and no others.
package launch

import (
	"context"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/redact"
	"github.com/tabwire/tabwire/internal/site/vault"
)

// Environment is what the server named is started with, and the secrets in it.
// Of two entries for one variable, os/exec uses the later.
func Environment(ctx context.Context, cfg *config.Config, name string, v *vault.Vault) ([]string, *redact.Secrets, error) {
	server, masked := cfg.Servers[name], new(redact.Secrets)
	env := without(os.Environ(), othersVariables(cfg, name))
	for _, variable := range slices.Sorted(maps.Keys(server.Env)) {
		env = append(env, variable+"="+server.Env[variable])
	}
	for _, variable := range slices.Sorted(maps.Keys(server.Secrets)) {
		secret, err := v.Resolve(ctx, server.Secrets[variable])
		if err != nil {
			return nil, nil, err
		}
		masked.Add(strings.TrimSpace(secret))
		env = append(env, variable+"="+secret)
	}
	return without(env, []string{vault.PassphraseVariable}), masked, nil
}

// WithoutSecrets is this process's environment, less the vault's passphrase and each secret that the config names.
func WithoutSecrets(cfg *config.Config) []string {
	return without(os.Environ(), append(othersVariables(cfg, ""), vault.PassphraseVariable))
}

// othersVariables is those that a site or another server takes a secret from, or gets one in.
func othersVariables(cfg *config.Config, own string) (variables []string) {
	add := func(reference string) {
		if variable, found := strings.CutPrefix(reference, "env:"); found {
			variables = append(variables, variable)
		}
	}
	for _, site := range cfg.Sites {
		for _, credential := range site.Credentials {
			add(credential.Secret)
		}
	}
	for _, site := range cfg.Broken {
		for _, reference := range site.Secrets {
			add(reference)
		}
	}
	for name, server := range cfg.Servers {
		if name == own {
			continue
		}
		for variable, reference := range server.Secrets {
			variables = append(variables, variable)
			add(reference)
		}
	}
	return variables
}

func without(env, variables []string) []string {
	return slices.DeleteFunc(env, func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.ContainsFunc(variables, func(variable string) bool {
			return name == variable || runtime.GOOS == "windows" && strings.EqualFold(name, variable)
		})
	})
}
