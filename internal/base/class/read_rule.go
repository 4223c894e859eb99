package class

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

var (
	plainRuleText = pattern(shared.PlainRuleText)
	secretLook    = pattern(shared.SecretLook)
	percentEscape = pattern(`%..`)
)

// isPlain reports whether text needs no escape in a rule, and cannot be a secret.
func isPlain(text string) bool {
	return plainRuleText().MatchString(text) && !secretLook().MatchString(text) && !mixedValue().MatchString(percentEscape().ReplaceAllString(text, "-"))
}

// readRule returns the read rule for this request. It ends in * before a part of the path that is not plain, and has * for such a value.
func (e *examination) readRule() (rule scope.Rule, exists bool) {
	segments := strings.Split(weburl.Path(e.url), "/")
	for at, segment := range segments {
		if at > shared.MostRuleSegments || !isPlain(segment) || strings.ContainsAny(segment, "[]") {
			segments = append(segments[:at], "*")
			break
		}
	}
	path := strings.Join(segments, "/")
	rule = scope.Rule{Request: e.method + " " + path, Match: map[string][]string{}, Class: Read}
	fields := e.suspects
	for _, other := range e.otherPaths {
		fields = append(fields, other.field)
	}
	for _, f := range fields {
		rule.Match[f.written] = append(rule.Match[f.written], f.value)
	}
	for name, values := range rule.Match {
		if !isPlain(name) || slices.Contains(shared.ForbiddenKeys, name) {
			return rule, false
		}
		rule.Match[name] = ruleValues(values)
	}
	return rule, path != "/*" && len(rule.Match) <= shared.MostMatchFields
}

func ruleValues(values []string) []string {
	slices.Sort(values)
	values = slices.Compact(values)
	// A number is the ID of one item.
	isUnfit := func(value string) bool { return !isPlain(value) || strings.ToLower(value) == strings.ToUpper(value) }
	if len(values) > shared.MostMatchValues || slices.ContainsFunc(values, isUnfit) {
		return []string{"*"}
	}
	return values
}

func ruleText(rule scope.Rule) string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(rule.Match)) {
		pairs = append(pairs, fmt.Sprintf(`"%s" = ["%s"]`, name, strings.Join(rule.Match[name], `", "`)))
	}
	text := fmt.Sprintf("[[rules]]\nrequest = %q\n", rule.Request)
	if len(pairs) > 0 {
		text += "match = { " + strings.Join(pairs, ", ") + " }\n"
	}
	return text + `class = "read"`
}
