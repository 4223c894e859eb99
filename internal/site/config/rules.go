package config

import (
	"fmt"

	"github.com/tabwire/tabwire/internal/base/scope"
)

func valueList(values Values) []any {
	if list, isList := values.([]any); isList {
		return list
	}
	return []any{values}
}

func checkValues(k key, values Values) *problem {
	for _, value := range valueList(values) {
		switch value.(type) {
		case string, int64, bool:
		default:
			return problemAt(k, "expected text or a list of texts, found %s", describe(value)).
				advise(`Write it like match = { action = ["list", "view"] }. A field's name that has a dot needs quotes.`)
		}
	}
	return nil
}

// ScopeRules returns the site's rules with each value as text.
func (s *Site) ScopeRules() (rules []scope.Rule) {
	for _, rule := range s.Rules {
		match := map[string][]string{}
		for name, values := range rule.Match {
			match[name] = nil
			for _, value := range valueList(values) {
				match[name] = append(match[name], fmt.Sprint(value))
			}
		}
		rules = append(rules, scope.Rule{Request: rule.Request, Match: match, Class: rule.Class})
	}
	return rules
}

func checkRules(k key, site *Site) *problem {
	for i, rule := range site.Rules {
		if rule.Request == "" {
			return problemAt(k.with("rules", i, "request"), "a rule needs a request").advise(`Add a line like request = "POST /api/search".`)
		}
		if p := checkChoice(k.with("rules", i, "class"), rule.Class, scope.RuleClasses...); p != nil {
			return p
		}
	}
	_, err := scope.NormalizeRules(site.ScopeRules(), site.GraphQL)
	return scopeProblem(k, err)
}
