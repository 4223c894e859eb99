package config

import (
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// checkAddresses checks url and domains. Either is enough, since the domains default to the host of url.
func (f *file) checkAddresses(k key, site *Site) *problem {
	if !f.lines.has(k.with("url")) {
		return checkDomains(k.with("domains"), site)
	}
	base, p := parseBase(k.with("url"), site.URL)
	if p != nil {
		return p
	}
	site.URL = weburl.String(base)
	if !f.lines.has(k.with("domains")) {
		domain, err := domainOfHost(base)
		if err != nil {
			return problemAt(k.with("url"), "%v", err)
		}
		site.Domains = []string{domain.String()}
	}
	if p := checkDomains(k.with("domains"), site); p != nil {
		return p
	}
	if !site.Covers(base) {
		return problemAt(k.with("url"), "%s is outside the site's domains", base.Host).advise("Add it to domains. Or remove domains, which then defaults to that host.")
	}
	return nil
}

// parseBase reads url as a folder. It does not quote the value, which may hold a password or a key.
func parseBase(k key, typed string) (*url.URL, *problem) {
	const example = `Write it like url = "https://wiki.example/w/".`
	u, err := url.Parse(strings.TrimSpace(typed))
	switch {
	case err != nil || !scope.HasHost(u):
		return nil, problemAt(k, "this is not a whole http or https URL").advise(example)
	case u.User != nil:
		return nil, problemAt(k, "this URL has a user name or password").advise(example)
	case u.RawQuery != "" || u.Fragment != "":
		return nil, problemAt(k, "a base address has no query or fragment").advise("Remove everything from the ? or # on.")
	}
	base := scope.Canonical(u)
	base.ForceQuery = false
	weburl.SetPath(base, strings.TrimSuffix(weburl.Path(base), "/")+"/")
	return base, nil
}

// domainOfHost is never wider than u's host, unlike [scope.DomainOf], which drops "www.".
func domainOfHost(u *url.URL) (scope.Domain, error) {
	domain, err := scope.ParseDomain(u.Hostname())
	if err == nil && domain.Exact {
		return scope.ParseDomain(u.Host)
	}
	return domain, err
}

func checkDomains(k key, site *Site) *problem {
	if len(site.Domains) == 0 {
		return problemAt(k, "a site needs at least one domain").
			advise(`Add a line like url = "https://shop.example/", or like domains = ["shop.example"].`)
	}
	for i, typed := range site.Domains {
		if site.Via == ViaDirect && typed == AnyPublicName {
			continue
		}
		domain, err := scope.ParseDomain(typed)
		if err != nil {
			return problemAt(k.with(i), "%v", err)
		}
		site.Domains[i] = domain.String()
	}
	return nil
}

// Covers reports whether u lies within the site's domains.
func (s *Site) Covers(u *url.URL) bool {
	return s.namesDomainOf(u) || slices.Contains(s.Domains, AnyPublicName) && scope.HasPublicName(u)
}

// namesDomainOf is Covers without AnyPublicName.
func (s *Site) namesDomainOf(u *url.URL) bool {
	return slices.ContainsFunc(s.Domains, func(entry string) bool {
		domain, err := scope.ParseDomain(entry)
		return err == nil && domain.Covers(u)
	})
}
