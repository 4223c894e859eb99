package scope

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// Capabilities.
const (
	Fetch       = "fetch"
	ReadCookies = "read_cookies"
	ReadPage    = "read_page"
	Authorize   = "authorize"
	// Learn is for `tabwire learn` alone. It stands alone, and its approval lasts for one recording.
	Learn = "learn"
)

// MostInFlight is the highest MaxInFlight that a site may declare.
const MostInFlight = shared.MostInFlight

// Scope is what the user approves for a site.
type Scope struct {
	Domains      []string `json:"domains,omitempty"`
	Capabilities []string `json:"capabilities"`
	Page         string   `json:"page,omitempty"`
	InTab        bool     `json:"in_tab,omitempty"`
	Reads        []string `json:"reads,omitempty"`
	Tokens       []Token  `json:"tokens,omitempty"`
	Rules        []Rule   `json:"rules,omitempty"`
	GraphQL      []string `json:"graphql,omitempty"`

	domains []Domain
}

// Declaration is what a client signs: who it says it is, and the scope it asks for.
type Declaration struct {
	Name        string `json:"name"`
	Version     string `json:"version,omitempty"`
	MaxInFlight int    `json:"max_in_flight,omitempty"`
	Scope
}

// Error says which part of a scope is wrong.
type Error struct {
	Key string // as in the config file: "domains", or "tokens.0.from"
	Err error
}

func (e *Error) Error() string { return e.Key + ": " + e.Err.Error() }

// Normalize checks a scope as typed, and returns it in the one spelling and
// order that is declared to the browser. Its error is an *Error.
func Normalize(typed Scope) (Scope, error) {
	s := Scope{InTab: typed.InTab}
	var err error
	if s.Capabilities, err = normalizeCapabilities(typed.Capabilities); err != nil {
		return Scope{}, &Error{"capabilities", err}
	}
	if err = s.setDomains(typed.Domains); err != nil {
		return Scope{}, &Error{"domains", err}
	}
	if err = s.setPage(typed); err != nil {
		return Scope{}, &Error{"page", err}
	}
	if s.Reads, err = normalizeList(typed.Reads, shared.MostReads, s.normalizeRead); err != nil {
		return Scope{}, &Error{"reads", err}
	}
	if err = s.setTokens(typed.Tokens); err != nil {
		return Scope{}, err
	}
	if err = s.setRules(typed.Rules, typed.GraphQL); err != nil {
		return Scope{}, err
	}
	if err = s.checkLengths(); err != nil {
		return Scope{}, err
	}
	return s, nil
}

// Covers reports whether u lies within the domains of a normalized scope.
func (s *Scope) Covers(u *url.URL) bool {
	return slices.ContainsFunc(s.domains, func(d Domain) bool { return d.Covers(u) })
}

// Has reports whether the scope declares a capability.
func (s *Scope) Has(capability string) bool { return slices.Contains(s.Capabilities, capability) }

// Hash is the same for normalized scopes that allow the same.
func (s *Scope) Hash() string {
	encoded, _ := json.Marshal(s)
	sum := sha256.Sum256(encoded)
	return hex.EncodeToString(sum[:])
}

func normalizeList(typed []string, most int, normalize func(string) (string, error)) ([]string, error) {
	if len(typed) > most {
		return nil, fmt.Errorf("there are %d entries, and the limit is %d", len(typed), most)
	}
	var list []string
	for _, entry := range typed {
		normal, err := normalize(strings.TrimSpace(entry))
		if err != nil {
			return nil, err
		}
		list = append(list, normal)
	}
	slices.Sort(list)
	return slices.Compact(list), nil
}

func normalizeCapabilities(typed []string) ([]string, error) {
	if len(typed) == 0 {
		return []string{Fetch}, nil
	}
	if slices.Equal(typed, []string{Learn}) {
		return []string{Learn}, nil
	}
	return normalizeList(typed, len(typed), func(name string) (string, error) {
		if name == Learn || !slices.Contains(shared.Capabilities, name) {
			return "", fmt.Errorf("%q is not a capability; use fetch, read_cookies, read_page or authorize", name)
		}
		return name, nil
	})
}

func (s *Scope) setDomains(typed []string) (err error) {
	switch asks := s.Has(Authorize); {
	case asks && (len(typed) > 0 || len(s.Capabilities) > 1):
		return errors.New("a site with the authorize capability has no domains and no other capability")
	case !asks && len(typed) == 0:
		return errors.New("name at least one domain, like shop.example")
	}
	s.Domains, err = normalizeList(typed, shared.MostDomains, func(entry string) (string, error) {
		domain, err := ParseDomain(entry)
		s.domains = append(s.domains, domain)
		return domain.String(), err
	})
	return err
}

func (s *Scope) setPage(typed Scope) error {
	if typed.Page = cmp.Or(typed.Page, impliedPage(typed)); typed.Page == "" {
		if typed.InTab || len(typed.Tokens) > 0 {
			return errors.New("in_tab and tokens need a page, like https://www.shop.example/account")
		}
		return nil
	}
	page, err := s.parseWithin(typed.Page)
	if err != nil {
		return err
	}
	page.Path = cmp.Or(page.Path, "/")
	weburl.SetPath(page, weburl.Path(page))
	s.Page = page.String()
	return nil
}

// parseWithin reads a URL that must lie within the domains, and spells its
// origin as a browser does.
func (s *Scope) parseWithin(typed string) (*url.URL, error) {
	u, err := url.Parse(strings.TrimSpace(typed))
	if err != nil || u.User != nil || u.Host == "" || defaultPorts[u.Scheme] == "" {
		return nil, errors.New("write a full http or https URL with no user name, like https://www.shop.example/")
	}
	if !s.Covers(u) {
		return nil, fmt.Errorf("%s is outside the site's domains", u.Host)
	}
	host, _ := canonicalHost(u.Hostname())
	if port := Port(u); port != defaultPorts[u.Scheme] {
		host += ":" + port
	}
	u.Host = host
	return u, nil
}
