package class

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/scope"
)

// matchingReadRules returns the read rules that apply whichever way a server reads the request.
func (e *examination) matchingReadRules() (matching []scope.Rule) {
	for _, rule := range e.site.Rules {
		applies := rule.Class == Read && surelyCovers(rule.Request, e.method, e.url) && e.body < malformed
		// A field that carries another path takes the request away from the rule's own, unless the rule names that field.
		applies = applies && !slices.ContainsFunc(e.otherPaths, func(other otherPath) bool { return !slices.Contains(namesOf(rule), other.field.name) })
		for name, values := range rule.Match {
			applies = applies && e.body == parsed && e.alwaysMatches(name, values)
		}
		if applies {
			matching = append(matching, rule)
		}
	}
	return matching
}

// alwaysMatches reports whether each call has the field, and no spelling of it has another value.
func (e *examination) alwaysMatches(name string, values []string) bool {
	spelled := spellings(name)[0]
	found := e.named(spelled)
	return e.inEveryCall(found, name) && !slices.ContainsFunc(found, func(f field) bool {
		// Beside action=view, action[]=view turns the field into a list.
		reshapes := f.structure || f.name != spelled || f.written != name && strings.ContainsAny(f.written, "[]")
		return reshapes || !matchesAny(values, f.value)
	})
}

// inEveryCall reports whether a field with exactly this name is in the query, or in each call of the body.
func (c *contents) inEveryCall(fields []field, name string) bool {
	calls := map[int]bool{}
	for _, f := range fields {
		if f.exact && f.written == name {
			calls[f.call] = true
		}
	}
	return calls[inQuery] || len(calls) == c.calls
}

func matchesAny(patterns []string, value string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		prefix, isPrefix := strings.CutSuffix(pattern, "*")
		return value == pattern || isPrefix && strings.HasPrefix(value, prefix)
	})
}

// checkStricterRules applies each write or destructive rule that some server may see matched.
func (e *examination) checkStricterRules(methods []string) {
	urls := append(urlsForRules(e.url, e.otherPaths), e.url)
	for _, rule := range e.site.Rules {
		applies := rule.Class != Read && slices.ContainsFunc(urls, func(u *url.URL) bool {
			return slices.ContainsFunc(methods, func(method string) bool { return maybeCovers(rule.Request, method, u) })
		})
		for name, values := range rule.Match {
			applies = applies && (e.body != parsed || e.everMatches(name, values))
		}
		if applies {
			e.raise(rule.Class, fmt.Sprintf("the site's rule for %s says so", rule.Request))
		}
	}
}

// everMatches ignores case and the space around a value, as many servers do.
func (e *examination) everMatches(name string, values []string) bool {
	patterns := make([]string, len(values))
	for i, value := range values {
		patterns[i] = foldCase(value)
	}
	spelled := spellings(name)[0]
	return slices.ContainsFunc(e.named(spelled), func(f field) bool {
		if f.structure && len(f.name) < len(spelled) {
			return true // The rule names post[status], which Rails also finds in {"post": {...}}.
		}
		value, _, _ := strings.Cut(f.value, "\x00")
		return matchesAny(patterns, foldCase(trimSpace(value)))
	})
}

// namesOf returns the fields that the rules name, as spellings gives them.
func namesOf(rules ...scope.Rule) (names []string) {
	for _, rule := range rules {
		for name := range rule.Match {
			names = append(names, spellings(name)[0])
		}
	}
	return names
}

func (e *examination) countVouchedSegments() int {
	most := -1
	for _, rule := range e.readRules {
		most = max(most, segmentsNamedBy(rule.Request))
	}
	for _, entry := range e.site.Reads {
		if len(e.otherPaths) == 0 && surelyCovers(entry, e.method, e.url) {
			most = max(most, segmentsNamedBy(entry))
		}
	}
	return most
}
