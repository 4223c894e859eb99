package named

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/protocol"
)

// longValue is the length from which a value takes several lines of a card.
const longValue = 80

var headingNames = []string{"title", "subject", "name"}

// ForPairing lists a site's tools for its pairing card. It lists none if they have a mistake, which their own use reports.
func ForPairing(site *config.Site) (listed []protocol.Tool) {
	tools, _ := Load(site)
	for _, t := range tools {
		listed = append(listed, protocol.Tool{Title: t.Title, Class: t.Class})
	}
	return listed
}

// argumentsInURL returns, as text, the arguments that the tool's path and query use.
func (t *Tool) argumentsInURL(values map[string]any) map[string]string {
	texts := map[string]string{}
	for _, u := range t.request.uses {
		if (u.key[0] == "path" || u.key[0] == "query") && t.argument(u.name) != nil {
			texts[u.name] = textOf(values[u.name])
		}
	}
	return texts
}

// labels names the places that the arguments went to. The URL comes first, because it says what
// is changed. Then come a heading and the required arguments. Long texts are last, so that they push nothing out of view.
func (t *Tool) labels(u *url.URL, values map[string]any) []intent.Field {
	uses := slices.DeleteFunc(slices.Clone(t.request.uses), func(u use) bool { return t.argument(u.name) == nil || values[u.name] == nil })
	rank := func(u use) int {
		switch {
		case slices.Contains(headingNames, u.name):
			return 0
		case len(textOf(values[u.name])) > longValue:
			return 3
		case t.argument(u.name).Required():
			return 1
		}
		return 2
	}
	slices.SortStableFunc(uses, func(a, b use) int { return cmp.Compare(rank(a), rank(b)) })
	fields := intent.FieldsInURL(u, t.argumentsInURL(values))
	for _, u := range uses {
		field := t.placeOf(u)
		isNew := !slices.ContainsFunc(fields, func(other intent.Field) bool { return other.In == field.In && other.Name == field.Name })
		if field.Label = intent.Readable(u.name); field.In != "" && isNew {
			fields = append(fields, field)
		}
	}
	return fields
}

// EscapePointerStep makes a key one step of a JSON pointer.
var EscapePointerStep = strings.NewReplacer("~", "~0", "/", "~1").Replace

// placeOf returns no place for a use in the URL, or for one that is spread over the body. The card then shows the body's own fields.
func (t *Tool) placeOf(u use) intent.Field {
	var path []string
	for _, key := range u.key[1:] {
		name, isName := key.(string)
		if !isName {
			break // The whole array is shown, since an absent argument would shift its elements.
		}
		path = append(path, name)
	}
	switch kind := u.key[0]; {
	case kind == "graphql" && t.request.method != http.MethodGet:
		return intent.Field{In: intent.InJSON, Name: "/variables/" + u.name}
	case kind == "body" && t.request.body.onlyName() != "":
		return intent.Field{In: intent.InBody}
	case len(path) == 0:
	case kind == "headers":
		return intent.Field{In: intent.InHeader, Name: path[0]}
	case kind == "form" && len(path) == 1:
		return intent.Field{In: intent.InForm, Name: path[0]}
	case kind == "form":
		return intent.Field{In: intent.InForm, Name: path[0] + "[" + strings.Join(path[1:], "][") + "]"}
	case kind == "json":
		pointer := ""
		for _, name := range path {
			pointer += "/" + EscapePointerStep(name)
		}
		return intent.Field{In: intent.InJSON, Name: pointer}
	}
	return intent.Field{}
}
