package named

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// CardWarning returns advice if the tool seems meant to read and yet would raise a card, and otherwise "".
func (t *Tool) CardWarning() string {
	verb, _, _ := strings.Cut(t.Name, "_")
	seemsToRead := verb == "search" || verb == "list" || verb == "get" || verb == "read" || t.table.Class == class.Read
	if !seemsToRead || t.Reads() || class.Stricter(class.Read, t.table.Class) != class.Read {
		return ""
	}
	const warning = "It is not a read, so each call would raise a card. "
	f, _ := t.fill(t.sample()) // loadClass has filled the same.
	place := t.rulePlace(f)
	switch {
	case t.request.submit != "":
		return "It submits a form, so it counts as a write. If the form is a search, send its fields in query or form instead."
	case t.table.GraphQL != "":
		return warning + fmt.Sprintf("If it is a query, add this at the top of the site:\ngraphql = [%q]", place)
	}
	rule := fmt.Sprintf("[[rules]]\nrequest = %q\n", f.method+" "+place)
	if match := t.fixedActions(); match != "" {
		rule += "match = { " + match + " }\n"
	}
	return warning + "If it only reads, add this rule:\n" + rule + `class = "read"`
}

// rulePlace is the tool's path as a rule spells it. A hole and all after it become *.
func (t *Tool) rulePlace(f filled) string {
	path := weburl.Path(f.url)
	if i := slices.IndexFunc(t.request.address.segments, func(s template) bool { return len(s) > 1 || s.onlyName() != "" }); i >= 0 {
		path = strings.Join(strings.Split(path, "/")[:i], "/") + "/*"
	}
	if relative, isBelow := strings.CutPrefix(t.request.address.origin+path, t.site.URL); isBelow && t.site.URL != "" && relative != "" {
		return relative
	}
	return path
}

// fixedActions lists the action fields that the tool always sets, so that its rule covers no other call to the same URL.
func (t *Tool) fixedActions() string {
	var pairs []string
	for _, tree := range []any{t.request.address.fixedQuery(), t.request.query, t.request.form, t.request.json} {
		fields, _ := tree.(map[string]any)
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			if value, _ := fields[name].(template); class.IsActionField(name) && len(value) == 1 && value.onlyName() == "" {
				pairs = append(pairs, fmt.Sprintf("%s = %q", name, value[0].text))
			}
		}
	}
	return strings.Join(pairs, ", ")
}

// fixedQuery returns the fields that the tool's path gives after its ?, up to the first hole. Each is a template.
func (a address) fixedQuery() map[string]any {
	if len(a.rest) == 0 {
		return nil
	}
	query, _, hasFragment := strings.Cut(strings.TrimPrefix(a.rest[0].text, "?"), "#")
	if len(a.rest) > 1 && !hasFragment {
		query = query[:strings.LastIndex(query, "&")+1] // The last field goes on into a hole.
	}
	values, _ := url.ParseQuery(query) // It keeps the fields that it can read.
	fields := map[string]any{}
	for name := range values {
		fields[name] = template{{text: values.Get(name)}}
	}
	return fields
}
