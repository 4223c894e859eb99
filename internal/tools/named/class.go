package named

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/site/config"
)

// Reads reports whether the tool only reads. Its requests are then refused if they turn out not to be reads.
func (t *Tool) Reads() bool { return t.Class == class.Read }

// classingScope returns the parts of a site's scope that a class depends on. Package config has checked them.
func classingScope(site *config.Site) *scope.Scope {
	rules, _ := scope.NormalizeRules(site.ScopeRules(), site.GraphQL)
	if len(site.Reads) > 0 || len(site.Tokens) > 0 {
		typed := scope.Scope{Domains: site.Domains, Page: site.Page, Reads: site.Reads}
		for _, token := range site.Tokens {
			typed.Tokens = append(typed.Tokens, scope.Token(token))
		}
		normal, _ := scope.Normalize(typed)
		rules.Reads, rules.Page, rules.Tokens = normal.Reads, normal.Page, normal.Tokens
	}
	return &rules
}

var sampleOfType = map[string]any{
	"string": "x", "integer": json.Number("1"), "number": json.Number("1"), "boolean": true, "array": []any{"x"}, "object": map[string]any{},
}

// sample returns arguments that stand for any call.
func (t *Tool) sample() map[string]any {
	values := map[string]any{}
	for _, u := range t.request.uses { // This covers with, and a name that checkUses will find undeclared.
		values[u.name] = "x"
	}
	for _, a := range t.Arguments {
		values[a.Name] = sampleOfType[a.Type]
		if a.Enum != nil {
			values[a.Name] = a.Enum[0]
		}
	}
	return values
}

// loadClass classes a sample request, and one more for each choice of an enum. Each real request is classed again.
func (t *Tool) loadClass(rules *scope.Scope) error {
	stated := t.table.Class
	if stated != "" && !slices.Contains(scope.RuleClasses, stated) {
		return t.mistake(fmt.Sprintf("%q is not a class", stated), "Use write or destructive.", "class")
	}
	samples := []map[string]any{t.sample()}
	for _, a := range t.Arguments {
		for _, choice := range a.Enum {
			other := maps.Clone(samples[0])
			other[a.Name], samples = choice, append(samples, other)
		}
	}
	t.Class = class.Stricter(class.Read, stated)
	for _, values := range samples {
		f, err := t.fill(values)
		if err != nil {
			return t.mistake(failure.From(err).Message, "Correct the tool, or the choices of that argument.")
		}
		t.Class = class.Stricter(t.Class, t.verdictOn(f, rules).Class)
	}
	t.claim = stated
	if t.request.submit != "" {
		// Only the page says how its form is sent, and even a GET then counts as the write that the tool is listed as.
		t.Class, t.claim = class.Stricter(t.Class, class.Write), class.Stricter(class.Write, stated)
	}
	if t.Class != class.Read && class.HasDestructiveWord(t.Name) {
		t.Class, t.claim = class.Destructive, class.Destructive
	}
	return nil
}

func (t *Tool) verdictOn(f filled, rules *scope.Scope) class.Verdict {
	return class.Of(class.Request{Method: f.method, URL: f.url, Header: f.header, Body: f.body, Rendered: t.table.Render}, rules)
}

// Doubt says why a read tool should not be called unasked, or returns "". Its link, or that of a tool which it calls first, may change something.
func (t *Tool) Doubt() string {
	// What check would send: the example, and the defaults for the rest.
	checked := t.sample()
	if values, err := t.bind(t.Example); err == nil {
		maps.Copy(checked, values)
	}
	if f, err := t.fill(checked); err == nil {
		if verdict := t.verdictOn(f, classingScope(t.site)); verdict.Doubtful {
			return "The link of " + t.Name + " may change something, so it was not called.\n" + verdict.ReadAdvice()
		}
	}
	for _, name := range slices.Sorted(maps.Keys(t.with)) {
		if doubt := t.with[name].Doubt(); doubt != "" {
			return doubt
		}
	}
	return ""
}
