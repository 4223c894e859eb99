package draft

import (
	"cmp"
	"fmt"
	"net/textproto"
	"regexp"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/site/config"
)

// Additions returns, as TOML, the parts of the draft that a site lacks. It returns nothing if there are none.
func (d *Draft) Additions(existing *config.Site) []byte {
	parse := func(sections ...section) *config.Site {
		site, _ := config.ParseSite("draft", writeSections(append([]section{d.head()}, sections...))) // New has checked each part.
		return cmp.Or(site, new(config.Site))
	}
	var top table
	var tables []section
	for _, token := range d.tokens {
		if drafted := parse(token).Tokens; len(drafted) == 1 && !slices.ContainsFunc(existing.Tokens, hasDestinationOf(drafted[0])) {
			tables = append(tables, token)
		}
	}
	if len(tables) > 0 && len(existing.Tokens) == 0 && d.page != "" && d.page != existing.Page {
		top.add("page", d.page)
	}
	var known []string
	for _, tool := range existing.Tools {
		known = append(known, actionOfTool(existing, tool))
	}
	for _, tool := range d.tools {
		site := parse(tool)
		for _, drafted := range site.Tools {
			if !slices.Contains(known, actionOfTool(site, drafted)) {
				tables = append(tables, tool)
			}
		}
	}

	if existing.URL == "" && len(tables) > 0 {
		top.add("url", d.base)
	}
	drafted := parse()
	top.add("domains", lacking(drafted.Domains, existing.Domains))
	top.add("graphql", lacking(drafted.GraphQL, existing.GraphQL))
	top.add("headers", slices.DeleteFunc(slices.Clone(d.headers), func(header entry) bool {
		return existing.Headers[textproto.CanonicalMIMEHeaderKey(header.key)] != ""
	}))
	if len(top) > 0 {
		tables = slices.Insert(tables, 0, section{comments: []string{"Add these to the keys at the top of the site."}, keys: top})
	}
	return writeSections(tables)
}

func lacking(wanted, present []string) []string {
	return slices.DeleteFunc(slices.Clone(wanted), func(text string) bool { return slices.Contains(present, text) })
}

func hasDestinationOf(token config.Token) func(config.Token) bool {
	kind, name := scope.Token(token).Destination()
	return func(other config.Token) bool {
		otherKind, otherName := scope.Token(other).Destination()
		return kind == otherKind && strings.EqualFold(name, otherName)
	}
}

var (
	hole           = regexp.MustCompile(`\{[\w-]+\}`)
	fixedJSONField = regexp.MustCompile(`"(\w+)":\s*"([^"{]*)"`)
)

// actionOfTool is the same for two tools that do the same, even after the user has renamed one or its arguments.
func actionOfTool(site *config.Site, tool *config.Tool) string {
	path, _ := site.Resolve(tool.Path)
	method := "GET"
	if tool.Form != nil || tool.JSON != nil || tool.Body != "" || tool.GraphQL != "" || tool.Submit != nil {
		method = "POST"
	}
	parts := []any{strings.ToUpper(cmp.Or(tool.Method, method)), hole.ReplaceAllString(path, "*"), tool.Submit, strings.Fields(tool.GraphQL)}
	inBody := map[string]any{}
	for _, match := range fixedJSONField.FindAllStringSubmatch(tool.Body, -1) {
		inBody[match[1]] = match[2]
	}
	for _, fields := range []any{inBody, tool.Query, tool.Form, tool.JSON} {
		object, _ := fields.(map[string]any)
		for _, name := range sortedKeys(object) {
			if value := fmt.Sprint(object[name]); class.IsActionField(name) || isOtherPathField(name) || name == "operationName" {
				parts = append(parts, name, value)
			}
		}
	}
	return fmt.Sprintf("%q", parts)
}
