package sites

import (
	"net/url"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/site/route"
)

// A Site is a name, the domains that it may reach, and the route to them.
type Site struct {
	Name    string
	Domains []string
	// Config is the site's table, or what one would say for a bare domain.
	Config *config.Site
	// Bridge is nil for a direct site that never asks.
	Bridge *bridge.Client
	// openedFrom has the other sites.
	openedFrom *config.Config
	Route      *route.Route

	direct *direct.Route // nil on the browser route
}

func newSite(name string, cfg *config.Site) *Site {
	return &Site{Name: name, Domains: cfg.Domains, Config: cfg}
}

// Close ends the site's sessions and connections.
func (s *Site) Close() error {
	if s.direct != nil {
		s.direct.Close()
	}
	if s.Bridge == nil {
		return nil
	}
	return s.Bridge.Close()
}

// Covers reports whether u lies within the site's domains.
func (s *Site) Covers(u *url.URL) bool { return s.Config.Covers(u) }

// OwnsHeader reports whether the site's route sets a request header by itself, or refuses it.
func (s *Site) OwnsHeader(name string) bool {
	if s.Config.Via == config.ViaDirect {
		return scope.TransportHeader(name)
	}
	return scope.ForbiddenHeader(name)
}
