package route

import (
	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/version"
	"github.com/tabwire/tabwire/internal/client"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/policy"
	"github.com/tabwire/tabwire/internal/site/redact"
)

// Browser returns the route through a site's client. rules may be nil.
func Browser(name string, cfg *config.Site, rules *policy.Policy, front *bridge.Client) *Route {
	workings := (*client.Client)(front)
	// The secrets of this route never leave the browser.
	return &Route{Site: name, Config: cfg, Policy: rules, Fetch: workings.Send, Render: workings.Render, Secrets: new(redact.Secrets)}
}

// Declaration is what a configured site on the browser route asks the user to approve.
func Declaration(name string, cfg *config.Site) bridge.Site {
	declared := bridge.Site{
		Name: name, Version: version.Number, Domains: cfg.Domains, Capabilities: cfg.Capabilities,
		Page: cfg.Page, InTab: cfg.InTab, Reads: cfg.Reads, Browser: cfg.Browser, MaxInFlight: cfg.MaxInFlight, GraphQL: cfg.GraphQL,
	}
	for _, rule := range cfg.ScopeRules() {
		declared.Rules = append(declared.Rules, bridge.Rule(rule))
	}
	for _, token := range cfg.Tokens {
		declared.Tokens = append(declared.Tokens, bridge.Token(token))
	}
	return declared
}
