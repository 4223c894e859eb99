package add

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
)

// powersOf lists what a site gets from its file alone. No pairing card would show these.
func powersOf(site *config.Site) (powers []string) {
	for _, credential := range site.Credentials {
		receivers := strings.Join(strings.Fields(credential.Host+" "+credential.TokenURL+" "+credential.AuthorizationURL+" "+credential.Issuer), " and ")
		powers = append(powers, fmt.Sprintf("send your secret %s to %s", cmp.Or(credential.Secret, "from an OAuth login"), receivers))
	}
	if site.Policy != nil {
		powers = append(powers, "have its requests judged by "+strings.Join(site.Policy.Sources, " and "))
	}
	if site.Via != config.ViaDirect {
		return powers
	}
	// The direct route takes a listed address or localhost as it is, without allow_private.
	isLocal := func(text string) bool {
		domain, err := scope.ParseDomain(text)
		return err == nil && domain.Exact
	}
	if site.AllowPrivate || slices.ContainsFunc(site.Domains, isLocal) {
		powers = append(powers, "reach private addresses, such as this computer and your network")
	}
	if site.Writes != "never" {
		powers = append(powers, fmt.Sprintf("write without the browser (writes = %q)", site.Writes))
	} else if len(site.GraphQL) > 0 || slices.ContainsFunc(site.Rules, func(rule config.Rule) bool { return rule.Class == "read" }) {
		powers = append(powers, "send the POSTs that its rules call reads, without the browser")
	}
	return powers
}

func (j Job) confirm(ctx context.Context, powers []string) error {
	if len(powers) == 0 {
		return nil
	}
	terminal.Say(j.Stderr, "")
	terminal.Say(j.Stderr, "This file would also let the site:")
	for _, power := range powers {
		terminal.Say(j.Stderr, "  - %s", power)
	}
	if !terminal.Is(j.Stdin) || !terminal.Is(j.Stderr) {
		return failure.New(failure.CodeApprovalRequired, "this file needs your yes, and there is no terminal to ask at; nothing was written",
			"Read the file, then run the same command yourself in a terminal.")
	}
	if !terminal.Confirm(ctx, j.Stdin, j.Stderr, "Do you trust whoever wrote it with that?") {
		return failure.New(failure.CodeApprovalDenied, "nothing was written", "Remove those parts from the file, and add it again.")
	}
	return nil
}
