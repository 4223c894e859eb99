package config

import (
	"cmp"
	"errors"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/scope"
)

// checkSite checks a site's values, and fills in their defaults.
func (f *file) checkSite(k key, site *Site) *problem {
	site.file, site.key = f, k
	site.Via = cmp.Or(site.Via, ViaBrowser)
	if p := checkChoice(k.with("via"), site.Via, ViaBrowser, ViaDirect); p != nil {
		return p
	}
	if p := cmp.Or(f.checkRouteKeys(k, site.Via), f.checkAddresses(k, site), f.checkPolicy(k.with("policy"), site.Policy)); p != nil {
		return p
	}
	if p := cmp.Or(f.checkHeaders(k.with("headers"), site), resolvePlaces(k, site)); p != nil {
		return p
	}
	if p := checkRules(k, site); p != nil {
		return p
	}
	if site.Via == ViaDirect {
		return f.checkDirectSite(k, site)
	}
	if f.lines.has(k.with("max_in_flight")) && (site.MaxInFlight < 1 || site.MaxInFlight > scope.MostInFlight) {
		return problemAt(k.with("max_in_flight"), "%d is not from 1 to %d", site.MaxInFlight, scope.MostInFlight)
	}
	return checkScope(k, site)
}

func checkName(k key, name string) *problem {
	if name == "" || name != strings.TrimSpace(name) || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return problemAt(k, "a name is visible text, with no space at either end")
	}
	return nil
}

// checkRouteKeys refuses keys that would do nothing, since a user who wrote
// writes = "never" must not believe that it protects a browser site.
func (f *file) checkRouteKeys(k key, via string) *problem {
	fields := fieldsOf(reflect.TypeFor[Site]())
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		route := fields[name].Tag.Get("route")
		if route == "" || route == via || !f.lines.has(k.with(name)) {
			continue
		}
		p := problemAt(k.with(name), "this key is for the %s route, and the site takes the %s route", route, via)
		if name == "writes" {
			return p.advise(`Remove it, and choose Writes for the site in the extension. Or set via = "direct".`)
		}
		return p.advise("Remove it, or set via = %q.", route)
	}
	return nil
}

func checkScope(k key, site *Site) *problem {
	for i, capability := range site.Capabilities {
		if p := checkChoice(k.with("capabilities", i), capability, scope.Fetch, scope.ReadCookies, scope.ReadPage); p != nil {
			return p
		}
	}
	typed := scope.Scope{
		Domains: site.Domains, Capabilities: site.Capabilities, Page: site.Page, InTab: site.InTab, Reads: site.Reads,
		Rules: site.ScopeRules(), GraphQL: site.GraphQL,
	}
	for i, token := range site.Tokens {
		if p := checkChoice(k.with("tokens", i, "from"), token.From, scope.TokenSources...); p != nil {
			return p
		}
		typed.Tokens = append(typed.Tokens, scope.Token(token))
	}
	normal, err := scope.Normalize(typed)
	if err == nil {
		err = class.CheckTokens(typed)
	}
	if err != nil {
		return scopeProblem(k, err)
	}
	return checkOwnGets(k, site, &normal)
}

// scopeProblem finds the key that an error from package scope is about.
func scopeProblem(k key, err error) *problem {
	var wrong *scope.Error
	if !errors.As(err, &wrong) {
		return nil
	}
	for step := range strings.SplitSeq(wrong.Key, ".") {
		if place, err := strconv.Atoi(step); err == nil {
			k = k.with(place)
		} else {
			k = k.with(step)
		}
	}
	return problemAt(k, "%v", wrong.Err)
}

func (f *file) checkDirectSite(k key, site *Site) *problem {
	site.Writes = cmp.Or(site.Writes, "never")
	if p := checkChoice(k.with("writes"), site.Writes, "never", "ask", "allow"); p != nil {
		return p
	}
	return f.checkCredentials(k, site)
}
