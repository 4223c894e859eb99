package learn

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/cli/add"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/tools/draft"
)

// A plan is a job whose input has been checked.
type plan struct {
	name, path string
	target     draft.Target
	// existing is the site that must not be replaced, or nil.
	existing *config.Site
}

func (j Job) plan(cfg *config.Config) (p plan, err error) {
	base, err := baseOf(j.URL)
	if err != nil {
		return p, err
	}
	p.name = cmp.Or(j.Name, strings.Trim(strings.ReplaceAll(base.Hostname(), ":", "-"), "-"))
	p.target = draft.Target{URL: weburl.String(base), Browser: j.Browser}
	if p.target.Domains, err = domainsOf(base, j.Domains); err != nil {
		return p, err
	}
	p.target.Rules = stricterRules(cfg, base, p.target.Domains)
	if err := add.CheckName(p.name); err != nil {
		return p, err
	}
	if j.Force || !cfg.Has(p.name) {
		p.path, err = cfg.PathForNewSite(p.name, j.Force)
		return p, err
	}
	if p.existing, err = cfg.Site(p.name); err != nil {
		return p, err
	}
	p.path, p.target.Taken = p.existing.Path(), slices.Collect(maps.Keys(p.existing.Tools))
	p.target.Browser = cmp.Or(j.Browser, p.existing.Browser)
	// What is printed must fit into the existing file, so its paths start from that file's url.
	if u, err := weburl.Parse(p.existing.URL, nil); err == nil && u.Host == base.Host {
		p.target.URL = p.existing.URL
	}
	return p, nil
}

// stricterRules returns the write and destructive rules of each site on the watched domains, so that learning repeats no
// GET that the user has called a write. They lose their origins, which may lie outside those domains.
func stricterRules(cfg *config.Config, base *url.URL, domains []string) (rules []scope.Rule) {
	for _, name := range cfg.SiteNames() {
		site := cfg.Sites[name]
		if !site.Covers(base) && !overlap(site.Domains, domains) && !overlap(domains, site.Domains) {
			continue
		}
		for _, rule := range site.ScopeRules() {
			method, place, _ := strings.Cut(rule.Request, " ")
			if rule.Class != class.Read && slices.Contains([]string{"GET", "*"}, strings.ToUpper(method)) {
				rule.Request = "GET " + origin.ReplaceAllString(strings.TrimSpace(place), "")
				rules = append(rules, rule)
			}
		}
	}
	return rules
}

var origin = regexp.MustCompile(`^\w+://[^/]*`)

// overlap reports whether one of the wide domains covers one of the narrow ones.
func overlap(wide, narrow []string) bool {
	site := config.Site{Domains: wide}
	return slices.ContainsFunc(narrow, func(domain string) bool { return site.Covers(&url.URL{Scheme: "https", Host: domain}) })
}

// baseOf takes an address as it is copied from the address bar, and returns its folder.
func baseOf(typed string) (*url.URL, error) {
	if typed = strings.TrimSpace(typed); !strings.Contains(typed, "://") {
		typed = "https://" + typed
		if u, err := weburl.Parse(typed, nil); err == nil && scope.IsLoopback(u.Hostname()) {
			typed = "http" + strings.TrimPrefix(typed, "https")
		}
	}
	u, err := weburl.Parse(typed, nil)
	if err != nil || !scope.HasHost(u) || u.User != nil {
		return nil, failure.BadRequest("this is not an http or https URL without a user name", "Give the site's address, like https://wiki.example/w/.")
	}
	base := scope.Canonical(u)
	base.RawQuery, base.ForceQuery = "", false
	path := weburl.Path(base)
	if last := strings.LastIndex(path, "/") + 1; strings.Contains(path[last:], ".") {
		path = path[:last]
	}
	weburl.SetPath(base, strings.TrimSuffix(path, "/")+"/")
	return base, nil
}

func domainsOf(base *url.URL, more []string) (domains []string, err error) {
	own := base.Hostname()
	if domain, err := scope.ParseDomain(own); err != nil || domain.Exact {
		own = base.Host
	}
	for _, typed := range append([]string{own}, more...) {
		domain, err := scope.ParseDomain(typed)
		if err != nil {
			return nil, failure.BadRequest(fmt.Sprintf("tabwire cannot watch that domain: %v", err), "Name a host, like api.shop.example.")
		}
		if !slices.Contains(domains, domain.String()) {
			domains = append(domains, domain.String())
		}
	}
	return domains, nil
}
