// Package sites turns a SITE or a URL into the client that serves it, on either route.
package sites

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/direct"
	"github.com/tabwire/tabwire/internal/site/policy"
	"github.com/tabwire/tabwire/internal/site/spelling"
	"github.com/tabwire/tabwire/internal/site/vault"
	"github.com/tabwire/tabwire/protocol"
)

// A Set holds the configured sites, and those made for bare domains. It gives
// one *Site for each name, and is safe for concurrent use. Nothing in it
// touches the network before a request does.
type Set struct {
	Config *config.Config
	// HeaderTimeout and Warn are for direct sites. Set them before the first is opened, or not at all.
	HeaderTimeout time.Duration
	Warn          func(direct.Warning)
	// Browser, if set before the first site is asked for, replaces each site's own choice.
	Browser string
	// CompilePolicy is given by the command, so that no other program has to link OPA.
	// Without it, a site that has a Rego file does not open.
	CompilePolicy policy.Compiler
	// ListTools gives a site's tools for its pairing card. They are loaded in a higher layer, so the command supplies it.
	ListTools func(*config.Site) []protocol.Tool

	dirs    home.Dirs
	options []bridge.Option
	vault   *vault.Vault

	mu       sync.Mutex
	opened   map[string]*Site
	policies map[string]*policy.Policy
	retired  map[*Site]*time.Timer // replaced by Reopen, and not closed yet
}

// Open reads config.toml and the site files. The options go to each site's bridge.Client.
func Open(dirs home.Dirs, options ...bridge.Option) (*Set, error) {
	cfg, err := config.Load(dirs)
	if err != nil {
		return nil, err
	}
	return &Set{
		Config: cfg, dirs: dirs, options: options, vault: vault.New(dirs),
		opened: map[string]*Site{}, policies: map[string]*policy.Policy{}, retired: map[*Site]*time.Timer{},
	}, nil
}

// Named resolves a SITE: the name of a configured site, or a bare domain.
func (s *Set) Named(typed string) (*Site, error) {
	if s.Config.Has(typed) {
		return s.openConfigured(typed)
	}
	domain, err := scope.ParseDomain(typed)
	if err == nil && s.Config.Has(domain.String()) {
		return s.openConfigured(domain.String())
	}
	// Any one word could be an intranet host, but a slip is likelier.
	oneWord := !strings.ContainsAny(typed, ".:") && typed != "localhost"
	if nearest := spelling.Nearest(typed, s.Config.AllSiteNames()); nearest != "" && (oneWord || err != nil) {
		return nil, failure.BadRequest(fmt.Sprintf("no site is named %q in %s or %s", typed, s.Config.Path, s.Config.SitesDir()),
			fmt.Sprintf("Did you mean %q? For an intranet host of that name, put http:// before it.", nearest))
	}
	if err != nil {
		return nil, failure.BadRequest("that is neither a configured site nor a domain: "+err.Error(),
			`Give a domain like shop.example, or a name that "tabwire sites" lists.`)
	}
	return s.openBare(domain)
}

// AllNamed is Named for each of several names. It returns each site once.
func (s *Set) AllNamed(names []string) (named []*Site, err error) {
	for _, name := range names {
		site, err := s.Named(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(named, site) {
			named = append(named, site)
		}
	}
	return named, nil
}

// ForURL returns the configured site that covers u most narrowly, or else the
// site for u's own domain. It fails if the site that it would choose is broken.
func (s *Set) ForURL(u *url.URL) (*Site, error) {
	site, err := Narrowest(configured(s.Config), u)
	if err != nil {
		return nil, err
	}
	if site != nil {
		return s.openConfigured(site.Name)
	}
	domain, err := scope.DomainOf(u)
	if err != nil {
		return nil, failure.BadRequest(err.Error(), "Check the URL's host.")
	}
	if s.Config.Has(domain.String()) {
		namesake, err := s.Config.Site(domain.String())
		if err != nil {
			return nil, err
		}
		// One identity with two scopes would raise a card at every change between them.
		return nil, &bridge.Error{
			Code:    bridge.CodeDomainDenied,
			Message: fmt.Sprintf("the site named %q does not cover %s", domain, u.Host),
			Remedy:  "Add that host to the site's domains in " + namesake.Path() + ", or rename the site.",
		}
	}
	return s.openBare(domain)
}

// Resolve returns the site for a request: the one named, or with no name the one for u.
func (s *Set) Resolve(name string, u *url.URL) (*Site, error) {
	if name == "" {
		return s.ForURL(u)
	}
	return s.Named(name)
}

func (s *Set) openConfigured(name string) (*Site, error) {
	cfg, err := s.Config.Site(name)
	if err != nil {
		return nil, err
	}
	return s.open(name, cfg)
}

func (s *Set) openBare(domain scope.Domain) (*Site, error) {
	return s.open(domain.String(), &config.Site{Via: config.ViaBrowser, Domains: []string{domain.String()}})
}

func (s *Set) open(name string, cfg *config.Site) (*Site, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if site := s.opened[name]; site != nil {
		return site, nil
	}
	site, err := s.newRouted(name, cfg)
	if err == nil {
		s.opened[name] = site
	}
	return site, err
}

func (s *Set) newRouted(name string, cfg *config.Site) (*Site, error) {
	chosen := *cfg
	chosen.Browser = cmp.Or(s.Browser, cfg.Browser)
	site := newSite(name, &chosen)
	site.openedFrom = s.Config
	if err := s.addRoute(site); err != nil {
		return nil, err
	}
	return site, nil
}

// Close closes every site that the set gave out.
func (s *Set) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	var err error
	for _, site := range s.opened {
		err = errors.Join(err, site.Close())
	}
	for site, closing := range s.retired {
		closing.Stop()
		err = errors.Join(err, site.Close())
	}
	clear(s.opened)
	clear(s.retired)
	return err
}
