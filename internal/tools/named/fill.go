package named

import (
	"bytes"
	"cmp"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/form"
)

const jsonType = "application/json"

// A filled request has no holes left.
type filled struct {
	method string
	url    *url.URL
	header http.Header
	body   []byte
	fields map[string][]string // the changes to a form that is submitted
}

func fieldsOf(tree any, values map[string]any) map[string]any {
	value, _ := fillTree(tree, values)
	if fields, isObject := value.(map[string]any); isObject {
		return fields
	}
	return map[string]any{}
}

func (t *Tool) fill(values map[string]any) (f filled, err error) {
	r := &t.request
	f.method, f.header = r.method, http.Header{}
	for name, value := range r.headers {
		if only := value.onlyName(); only != "" && values[only] == nil {
			continue
		}
		f.header.Set(name, value.fill(values, asItIs))
		if !httpguts.ValidHeaderFieldValue(f.header.Get(name)) {
			return f, failure.BadRequest(fmt.Sprintf("an argument goes into the header %s, which cannot hold a line break", name), "Remove the line break. Nothing was sent.")
		}
	}
	query, contentType := fieldsOf(r.query, values), f.header.Get("Content-Type")
	switch {
	case r.submit != "":
		f.fields = form.Values(fieldsOf(r.form, values))
	case r.form != nil:
		contentType, f.body = form.Encode(form.Values(fieldsOf(r.form, values)), contentType)
	case r.json != nil:
		value, _ := fillTree(r.json, values)
		contentType, f.body = cmp.Or(contentType, jsonType), encodeJSON(value)
	case r.body != nil:
		contentType, f.body = fillText(r.body, values, contentType)
	case t.table.GraphQL != "" && r.method == http.MethodGet:
		query = maps.Clone(query)
		query["query"], query["variables"] = t.table.GraphQL, textOf(t.graphQLVariables(values))
	case t.table.GraphQL != "":
		contentType, f.body = cmp.Or(contentType, jsonType), encodeJSON(map[string]any{"query": t.table.GraphQL, "variables": t.graphQLVariables(values)})
	}
	if contentType != "" {
		f.header.Set("Content-Type", contentType)
	}
	f.url, err = r.address.fill(values, query)
	return f, err
}

// fillText escapes values for the body's type, which is guessed from its start if the tool gives none.
func fillText(body template, values map[string]any, contentType string) (string, []byte) {
	if start := strings.TrimSpace(body[0].text); contentType == "" {
		contentType = "text/plain; charset=utf-8"
		if strings.HasPrefix(start, "<") {
			contentType = "application/xml"
		} else if strings.HasPrefix(start, "{") || strings.HasPrefix(start, "[") {
			contentType = jsonType
		}
	}
	switch kind := strings.ToLower(contentType); {
	case body.onlyName() != "":
	case strings.Contains(kind, "json") || strings.Contains(kind, "graphql") || isJSONText(body):
		return contentType, fillJSONText(body, values)
	case strings.Contains(kind, "xml") || strings.Contains(kind, "html"):
		return contentType, []byte(body.fill(values, escapeXML))
	case strings.Contains(kind, "urlencoded"):
		return contentType, []byte(body.fill(values, escapeAll))
	}
	return contentType, []byte(body.fill(values, asItIs))
}

// isJSONText finds JSON under another label. Sites take it as text/plain or as a form, to spare a CORS preflight.
func isJSONText(body template) bool {
	text := bytes.TrimSpace(fillJSONText(body, nil))
	return json.Valid(text) && (text[0] == '{' || text[0] == '[') && bytes.ContainsRune(text, '"')
}

// fillJSONText writes a value inside a string as text, and a value outside one as JSON.
func fillJSONText(body template, values map[string]any) (text []byte) {
	inString := false
	for _, p := range body {
		for i := 0; i < len(p.text); i++ {
			switch p.text[i] {
			case '\\':
				i++
			case '"':
				inString = !inString
			}
		}
		text = append(text, p.text...)
		if p.name != "" && inString {
			quoted := encodeJSON(textOf(values[p.name]))
			text = append(text, quoted[1:len(quoted)-1]...)
		} else if p.name != "" {
			text = append(text, encodeJSON(values[p.name])...)
		}
	}
	return text
}

func escapeXML(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // A Builder never fails.
	return escaped.String()
}
