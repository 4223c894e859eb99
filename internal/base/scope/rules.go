package scope

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// Rule says what the requests that it matches do. Package class applies it.
type Rule struct {
	Request string              `json:"request"`
	Match   map[string][]string `json:"match,omitempty"`
	Class   string              `json:"class"`
}

// RuleClasses are the values of Rule.Class.
var RuleClasses = shared.Classes

// NormalizeRules checks the rules and GraphQL paths of a direct site, which
// has no other part of a scope. Its error is an *Error.
func NormalizeRules(rules []Rule, graphQL []string) (Scope, error) {
	var s Scope
	err := s.setRules(rules, graphQL)
	return s, err
}

func (s *Scope) setRules(rules []Rule, graphQL []string) (err error) {
	if s.GraphQL, err = normalizeList(graphQL, shared.MostGraphQLPaths, s.normalizePlace); err != nil {
		return &Error{"graphql", err}
	}
	if len(rules) > shared.MostRules {
		return &Error{"rules", fmt.Errorf("there are %d rules, and the limit is %d", len(rules), shared.MostRules)}
	}
	for i, typed := range rules {
		rule, key, err := s.normalizeRule(typed)
		if err == nil && s.Capabilities != nil { // A direct site's rules never reach the extension.
			key, err = rule.checkDeclarable()
		}
		if err != nil {
			return &Error{fmt.Sprintf("rules.%d.%s", i, key), err}
		}
		s.Rules = append(s.Rules, rule)
	}
	// The strictest rule wins, so their order means nothing, and changing it must raise no card.
	compare := func(a, b Rule) int { return cmp.Compare(fmt.Sprintf("%q", a), fmt.Sprintf("%q", b)) }
	slices.SortFunc(s.Rules, compare)
	s.Rules = slices.CompactFunc(s.Rules, func(a, b Rule) bool { return compare(a, b) == 0 })
	return nil
}

func (s *Scope) normalizeRule(typed Rule) (rule Rule, key string, err error) {
	if rule.Class = typed.Class; !slices.Contains(RuleClasses, rule.Class) {
		return rule, "class", fmt.Errorf("%q is not a class; use read, write or destructive", rule.Class)
	}
	if rule.Request, err = s.normalizeRequest(typed.Request); err != nil {
		return rule, "request", err
	}
	if rule.Class == "read" && strings.HasPrefix(rule.Request, "DELETE ") {
		return rule, "request", errDeleteIsNoRead
	}
	if len(typed.Match) > shared.MostMatchFields {
		return rule, "match", fmt.Errorf("it names %d fields, and the limit is %d", len(typed.Match), shared.MostMatchFields)
	}
	for _, name := range slices.Sorted(maps.Keys(typed.Match)) {
		if strings.Trim(name, "[]? ") == "" || checkMatchText(name) != nil {
			return rule, "match", fmt.Errorf("%.40q is not the name of a field", name)
		}
		values, err := normalizeList(typed.Match[name], shared.MostMatchValues, func(value string) (string, error) { return value, checkMatchText(value) })
		if err == nil && len(values) == 0 {
			err = errors.New(`give at least one value, or "*" for any`)
		}
		if err != nil {
			return rule, "match", fmt.Errorf("field %q: %w", name, err)
		}
		if rule.Match == nil {
			rule.Match = map[string][]string{}
		}
		rule.Match[name] = values
	}
	return rule, "", nil
}

func checkMatchText(text string) error {
	if len(text) > shared.LongestText || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == unicode.ReplacementChar }) {
		return fmt.Errorf("a value is one line of up to %d bytes", shared.LongestText)
	}
	if strings.Contains(strings.TrimSuffix(text, "*"), "*") {
		return fmt.Errorf("%q has a * that is not at its end", text)
	}
	return nil
}

var (
	errDeleteIsNoRead = errors.New("a DELETE is never a read")

	requestEntry = regexp.MustCompile(`^([A-Za-z]+|\*)\s+(\S+)$`)
	placeEntry   = regexp.MustCompile(`^((?i:https?)://[^/\s*?#]+)?(/[^\s*?#]*)(\*?)$`)
)

// normalizeRequest reads a method, which may be *, and a place.
func (s *Scope) normalizeRequest(typed string) (string, error) {
	parts := requestEntry.FindStringSubmatch(strings.TrimSpace(typed))
	if parts == nil {
		return "", fmt.Errorf(`%q is not a method and a path, like "POST /api/search" or "POST /api/query/*"`, typed)
	}
	place, err := s.normalizePlace(parts[2])
	return strings.ToUpper(parts[1]) + " " + place, err
}

// normalizePlace reads a path, which may end in * and may have an origin before it.
func (s *Scope) normalizePlace(typed string) (string, error) {
	parts := placeEntry.FindStringSubmatch(typed)
	switch {
	case parts == nil && strings.Contains(typed, "?"):
		return "", fmt.Errorf("%q has a query; give only the path, and in a rule put the fields in match", typed)
	case parts == nil:
		return "", fmt.Errorf(`%q is not a path, like "/api/search" or "/api/query/*"`, typed)
	}
	u, err := url.ParseRequestURI(parts[1] + parts[2])
	if err != nil || parts[1] != "" && (u.User != nil || !HasHost(u)) {
		return "", fmt.Errorf("%q has a broken host or percent escape", typed)
	}
	if parts[1] == "" {
		return weburl.Path(u) + parts[3], nil
	}
	if len(s.domains) > 0 && !s.Covers(u) {
		return "", fmt.Errorf("%s is outside the site's domains", u.Host)
	}
	return u.Scheme + "://" + Canonical(u).Host + weburl.Path(u) + parts[3], nil
}

// normalizeRead reads an entry of reads, which has one method and no origin.
func (s *Scope) normalizeRead(typed string) (string, error) {
	entry, err := s.normalizeRequest(typed)
	switch {
	case err != nil:
		return "", err
	case strings.HasPrefix(entry, "DELETE "):
		return "", errDeleteIsNoRead
	case entry[0] == '*' || !strings.Contains(entry, " /"):
		return "", fmt.Errorf(`%q is not a method and a path, like "POST /api/search"; only a rule takes * as the method, or a whole URL`, typed)
	}
	return entry, nil
}
