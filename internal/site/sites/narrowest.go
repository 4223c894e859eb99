package sites

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/site/config"
)

// Narrowest returns the site that covers u most narrowly, or nil if none covers it. Among
// applications on one domain, the one whose url holds u wins. A tie is an error, since two
// sites may be two accounts.
func Narrowest(sites []*Site, u *url.URL) (*Site, error) {
	tied := best(sites, func(site *Site) int { return site.fit(u) })
	// A site with no url may be a second account in any of those applications.
	if !slices.ContainsFunc(tied, func(site *Site) bool { return site.Config.URL == "" }) {
		if closer := best(tied, func(site *Site) int { return site.urlFit(u) }); len(closer) > 0 {
			tied = closer
		}
	}
	switch len(tied) {
	case 0:
		return nil, nil
	case 1:
		return tied[0], nil
	}
	var names []string
	for _, site := range tied {
		names = append(names, site.Name)
	}
	return nil, failure.BadRequest(fmt.Sprintf("the sites %s cover %s equally", strings.Join(names, " and "), u.Host),
		"Choose one with --site, or give each MCP server only one of them.")
}

// Among is [Narrowest] for a command that was given some sites. It refuses a URL that another configured site covers
// more narrowly, since the request would lack that site's rules and policy. The site that it returns
// refuses such a URL too, which a redirect or a form could lead to.
func Among(served []*Site, u *url.URL) (*Site, error) {
	site, err := Narrowest(served, u)
	if site == nil {
		return nil, err
	}
	others := slices.DeleteFunc(configured(site.openedFrom), func(other *Site) bool {
		return slices.ContainsFunc(served, func(s *Site) bool { return s.Name == other.Name })
	})
	if err := site.keepOutOf(others, u); err != nil {
		return nil, err
	}
	kept := *site
	kept.Route = new(*site.Route)
	kept.Route.Admit = func(u *url.URL) error { return site.keepOutOf(others, u) }
	return &kept, nil
}

func (s *Site) keepOutOf(others []*Site, u *url.URL) error {
	for _, other := range others {
		if narrower, _ := Narrowest([]*Site{s, other}, u); narrower == other && s.Covers(u) { // A tie is a second account.
			return failure.New(failure.CodeDomainDenied, fmt.Sprintf("that URL on %.300s belongs to the site %q, which this command was not given", u.Host, other.Name),
				"Only the user can add that site, to the command's arguments.")
		}
	}
	return nil
}

// configured returns every site of a config, without a route. A broken site keeps its URLs.
func configured(cfg *config.Config) (all []*Site) {
	for _, name := range cfg.AllSiteNames() {
		site := cfg.Sites[name]
		if broken := cfg.Broken[name]; broken != nil {
			site = &config.Site{Domains: broken.Domains, URL: broken.URL}
		}
		all = append(all, newSite(name, site))
	}
	return all
}

// best returns, once each, the sites that share the highest score above 0.
func best(sites []*Site, score func(*Site) int) (winners []*Site) {
	highest := 0
	for _, site := range sites {
		switch points := score(site); {
		case points > highest:
			winners, highest = []*Site{site}, points
		case points == highest && points > 0 && !slices.Contains(winners, site):
			winners = append(winners, site)
		}
	}
	return winners
}

// fit is 0 if the site does not cover u, and greater the more narrowly it does.
func (s *Site) fit(u *url.URL) int {
	narrowest := 0
	for _, entry := range s.Domains {
		if entry == config.AnyPublicName {
			if scope.HasPublicName(u) {
				narrowest = max(narrowest, 1)
			}
		} else if domain, err := scope.ParseDomain(entry); err == nil && domain.Covers(u) {
			// Of two domains that cover one URL, the longer adds labels or a port.
			narrowest = max(narrowest, 1+len(entry))
		}
	}
	return narrowest
}

// urlFit is 0 if u is not under the site's url, and greater the longer that is.
func (s *Site) urlFit(u *url.URL) int {
	sent := scope.Canonical(u)
	if strings.HasPrefix(sent.Scheme+"://"+sent.Host+weburl.Path(sent)+"/", s.Config.URL) {
		return len(s.Config.URL)
	}
	return 0
}
