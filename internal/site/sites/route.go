package sites

import (
	"fmt"
	"slices"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/client"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/site/policy"
	"github.com/tabwire/tabwire/internal/site/route"
	"github.com/tabwire/tabwire/protocol"
)

// addRoute gives a site its Bridge and its Route. It does no network I/O.
func (s *Set) addRoute(site *Site) (err error) {
	rules, err := s.policyOf(site.Config.Policy)
	if err != nil {
		return err
	}
	if site.Config.Via == config.ViaDirect {
		return s.routeDirectly(site, rules)
	}
	if site.Bridge, err = bridge.New(route.Declaration(site.Name, site.Config), s.optionsFor(site)...); err != nil {
		return err
	}
	site.Route = route.Browser(site.Name, site.Config, rules, site.Bridge)
	return nil
}

// policyOf reads each policy once, so that an edit of its files cannot come into force along with a harmless one of the site's.
func (s *Set) policyOf(cfg *config.Policy) (rules *policy.Policy, err error) {
	if cfg == nil {
		return nil, nil
	}
	key := fmt.Sprintf("%q", *cfg)
	if s.policies[key] == nil {
		s.policies[key], err = policy.Load(cfg.Mode, cfg.Sources, s.CompilePolicy)
	}
	return s.policies[key], err
}

func (s *Set) routeDirectly(site *Site, rules *policy.Policy) (err error) {
	options := direct.Options{Dirs: s.dirs, Vault: s.vault, Policy: rules, HeaderTimeout: s.HeaderTimeout, Warn: s.Warn}
	if site.Config.Writes == "ask" {
		asker := route.Declaration(site.Name, &config.Site{
			Capabilities: []string{scope.Authorize}, Browser: site.Config.Browser, Rules: site.Config.Rules, GraphQL: site.Config.GraphQL,
		})
		if site.Bridge, err = bridge.New(asker, s.optionsFor(site)...); err != nil {
			return err
		}
		options.Authorize = site.Bridge.Authorize
	}
	if s.Warn != nil {
		for _, warning := range direct.ConfigWarnings(s.Config, site.Name) {
			s.Warn(warning)
		}
	}
	site.direct = direct.New(site.Name, site.Config, options)
	site.Route = &route.Route{Site: site.Name, Config: site.Config, Fetch: site.direct.Send, Render: site.direct.Render, Secrets: site.direct.Secrets()}
	return nil
}

func (s *Set) optionsFor(site *Site) []bridge.Option {
	if s.ListTools == nil {
		return s.options
	}
	return append(slices.Clip(s.options), func(o *client.Options) {
		o.Tools = func() []protocol.Tool { return s.ListTools(site.Config) }
	})
}
