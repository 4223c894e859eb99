package named

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/site/config"
)

// A request is the part of a tool that says what to send.
type request struct {
	method  string
	address address
	headers map[string]template
	// Each of these is a tree of templates, or nil.
	query, form, json any
	body              template
	variables         []string // of the GraphQL document
	submit            string   // the form to submit, or ""

	uses []use
}

func (t *Tool) loadRequest() (err error) {
	r := &t.request
	if err := t.checkKeysFit(); err != nil {
		return err
	}
	if r.address, err = t.loadAddress(); err != nil {
		return err
	}
	if r.query, err = t.loadFields("query", t.table.Query); err != nil {
		return err
	}
	if r.form, err = t.loadFields("form", t.table.Form); err != nil {
		return err
	}
	if r.json, err = t.parseTree(fromTOML(t.table.JSON), "json"); err != nil {
		return err
	}
	if text, isText := t.table.JSON.(string); isText && strings.ContainsAny(text, `":`) {
		return t.mistake("this would be sent as one JSON string", `Write it as a TOML table, like json = { title = "{title}" }.`, "json")
	}
	if r.body, err = t.parse(t.table.Body, "body"); err != nil {
		return err
	}
	return cmp.Or(t.loadHeaders(), t.checkBodyHasNoParts(), t.loadGraphQL())
}

// checkBodyHasNoParts refuses multipart text with holes, since nothing can escape its boundary.
func (t *Tool) checkBodyHasNoParts() error {
	for name, value := range t.table.Headers {
		isMultipart := strings.EqualFold(name, "Content-Type") && strings.Contains(strings.ToLower(value), "multipart/")
		if isMultipart && len(t.request.body) > 1 {
			return t.mistake("an argument could end its part and start another", `Put the fields in form, and set Content-Type to "multipart/form-data".`, "body")
		}
	}
	return nil
}

// checkKeysFit refuses keys that cannot go together, and settles the method.
func (t *Tool) checkKeysFit() error {
	table, r := t.table, &t.request
	var bodies []string
	for key, isGiven := range map[string]bool{"form": table.Form != nil, "json": table.JSON != nil, "body": table.Body != "", "graphql": table.GraphQL != ""} {
		if isGiven {
			bodies = append(bodies, key)
		}
	}
	slices.Sort(bodies)
	r.method, r.submit = cmp.Or(strings.ToUpper(table.Method), http.MethodGet), textOf(fromTOML(table.Submit))
	if table.Method == "" && len(bodies) > 0 {
		r.method = http.MethodPost
	}
	switch {
	case len(bodies) > 1:
		return t.mistake("a tool has one body, and this one has "+strings.Join(bodies, " and "), "Keep one of them.", bodies[1])
	case !httpguts.ValidHeaderFieldName(r.method):
		return t.mistake(fmt.Sprintf("%q is not a method", table.Method), "Write one like PUT. It cannot be an argument.", "method")
	case table.Submit != nil && (r.submit == "" || form.CheckChoice(r.submit) != nil):
		return t.mistake("this is neither a form's number nor a CSS selector", `Write it like submit = "#new-issue".`, "submit")
	case r.submit != "" && (table.Method != "" || table.Render || len(bodies) > 0 && table.Form == nil):
		return t.mistake("the form decides the method and the body", "Give the fields to change in form. Remove method, render and any other body.", "submit")
	case r.submit == "" && table.Button != "":
		return t.mistake("only a tool with submit presses a button", "Add submit, or remove button.", "button")
	case (r.method == http.MethodGet || r.method == http.MethodHead) && len(bodies) > 0 && table.GraphQL == "":
		return t.mistake("a "+r.method+" has no body", "Put the fields in query, or change the method.", bodies[0])
	case table.Render && r.method != http.MethodGet:
		return t.mistake("only a GET can be rendered", "Remove render, or the method and the body.", "render")
	case table.Render && !slices.Contains(t.site.Capabilities, scope.ReadPage):
		return t.mistake("rendering needs the read_page capability, on the browser route", `Add capabilities = ["fetch", "read_page"] at the top of the site.`, "render")
	}
	return nil
}

// loadFields reads a table of fields, or one argument that is an object of them.
func (t *Tool) loadFields(key string, value config.Anything) (any, error) {
	tree, err := t.parseTree(fromTOML(value), key)
	if _, isTable := tree.(map[string]any); err != nil || isTable || value == nil {
		return tree, err
	}
	if hole, _ := tree.(template); t.argument(hole.onlyName()) != nil && t.argument(hole.onlyName()).Type == "object" {
		return tree, nil
	}
	return nil, t.mistake("expected a table of fields", fmt.Sprintf(`Write it like %s = { name = "{name}" }.`, key), key)
}

func (t *Tool) loadHeaders() (err error) {
	t.request.headers = map[string]template{}
	for _, name := range slices.Sorted(maps.Keys(t.table.Headers)) {
		value := t.table.Headers[name]
		switch {
		case !httpguts.ValidHeaderFieldName(name) || !httpguts.ValidHeaderFieldValue(value):
			return t.mistake("a header's name has a space or the like, or its value has a line break", `Write it like headers = { Accept = "text/csv" }.`, "headers")
		case scope.ForbiddenHeader(name) || scope.TransportHeader(name):
			return t.mistake("only the browser, or tabwire itself, may set this header", "Remove it.", "headers", name)
		}
		if t.request.headers[name], err = t.parse(value, "headers", name); err != nil {
			return err
		}
	}
	return nil
}
