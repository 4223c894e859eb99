package config

import (
	"cmp"
	"fmt"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/scope"
)

// Baseline returns what a user agrees to by typing a site's address: that its host is read, unless
// that is an IP address or a local name. With no address, it is a site that may do nothing.
func Baseline(address string) *Site {
	site := &Site{Via: ViaDirect}
	if u, err := url.Parse(strings.TrimSpace(address)); err == nil {
		if domain, err := domainOfHost(u); err == nil && !domain.Exact {
			site.Domains = []string{domain.String()}
		}
	}
	return site
}

// Gains lists what s may do that before may not, where no pairing card would show it. Each
// entry completes "This file would let the site". `tabwire add` asks about these, and a
// running server does not take them up.
func (s *Site) Gains(before *Site) (gains []string) {
	if !reflect.DeepEqual(s.Policy, before.Policy) {
		if s.Policy != nil {
			gains = append(gains, "have its requests judged by "+strings.Join(s.Policy.Sources, " and "))
		} else {
			gains = append(gains, "do without the policy "+strings.Join(before.Policy.Sources, " and "))
		}
	}
	if s.Via != ViaDirect {
		return gains
	}
	if before.Via != ViaDirect {
		before = Baseline("") // What it had was under the browser's control.
	}
	for _, credential := range notIn(before.Credentials, s.Credentials) {
		receivers := strings.Fields(credential.Host + " " + credential.TokenURL + " " + credential.AuthorizationURL + " " + credential.Issuer)
		gains = append(gains, fmt.Sprintf("send your secret %s to %s", cmp.Or(credential.Secret, "from an OAuth login"), strings.Join(receivers, " and ")))
	}
	return slices.Concat(gains, s.gainedReach(before), s.gainedWrites(before))
}

func (s *Site) gainedReach(before *Site) (gains []string) {
	if s.AllowPrivate && !before.AllowPrivate {
		gains = append(gains, "reach private addresses, such as this computer and your network")
	}
	for _, entry := range notIn(before.Domains, s.Domains) {
		switch domain, _ := scope.ParseDomain(entry); {
		case entry == AnyPublicName:
			gains = append(gains, "reach any public host without the browser")
		case domain.Exact: // The direct route takes a listed address or localhost as it is, without allow_private.
			gains = append(gains, "reach "+entry+" without the browser, even if that is this computer or in your network")
		case !before.Covers(&url.URL{Scheme: "https", Host: entry}):
			gains = append(gains, "reach "+entry+" without the browser")
		}
	}
	return gains
}

func (s *Site) gainedWrites(before *Site) (gains []string) {
	if s.Writes != "never" && s.Writes != before.Writes && before.Writes != "allow" {
		gains = append(gains, fmt.Sprintf("write without the browser (writes = %q)", s.Writes))
	}
	if s.Writes == "allow" || before.Writes == "allow" {
		return gains // One of the two sends a request of any class.
	}
	isRead := func(rule Rule) bool { return rule.Class == "read" }
	if len(notIn(before.GraphQL, s.GraphQL)) > 0 || slices.ContainsFunc(notIn(before.Rules, s.Rules), isRead) {
		gains = append(gains, "send the POSTs that its rules call reads, without the browser")
	}
	for _, dropped := range slices.DeleteFunc(notIn(s.Rules, before.Rules), isRead) {
		gains = append(gains, fmt.Sprintf("do without the %s rule for %s", dropped.Class, dropped.Request))
	}
	return gains
}

// notIn returns the items that known lacks.
func notIn[T any](known, items []T) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool {
		return slices.ContainsFunc(known, func(other T) bool { return reflect.DeepEqual(item, other) })
	})
}
