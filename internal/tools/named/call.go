package named

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/lenient"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/output/dom"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/tools/answer"
	"github.com/tabwire/tabwire/internal/tools/submit"
)

// A Caller is the way from a tool to its site.
type Caller struct {
	answer.Caller
	// Prefix goes before a tool's name on its card and in the log.
	Prefix string
	// Forms keeps the forms whose requests wait for the user.
	Forms *submit.Waiting
}

// Call sends the tool's request. It returns the result, and the query for the part of the answer that the tool wants.
func (t *Tool) Call(ctx context.Context, caller Caller, arguments map[string]any) (*answer.Result, convert.Query) {
	values, err := t.bind(arguments)
	query := convert.Query{Select: t.table.Select, Fields: t.table.Fields, JQ: t.table.JQ, Args: values}
	if err != nil {
		return caller.Failed(err), query
	}
	var notes []string
	for _, name := range slices.Sorted(maps.Keys(t.with)) {
		first, firstQuery := t.with[name].Call(ctx, caller, t.with[name].pick(values))
		notes = first.After(notes).Notes
		if values[name], err = t.with[name].oneValue(ctx, first, firstQuery); err != nil {
			return first.Failed(failure.Within(fmt.Sprintf("%s first calls %s, which failed", t.Name, t.with[name].Name), err)), query
		}
	}
	result := t.send(ctx, caller, values).After(notes)
	if result.Response != nil && result.Response.StatusCode == http.StatusNotFound {
		result.Err = failure.Advise(result.Err, t.request.address.slashAdvice(values))
	}
	return result, query
}

func (t *Tool) send(ctx context.Context, caller Caller, values map[string]any) *answer.Result {
	f, err := t.fill(values)
	if err != nil {
		return caller.Failed(err)
	}
	ctx = intent.With(ctx, intent.Intent{Tool: caller.Prefix + t.Name, Class: t.claim, ReadOnly: t.Reads()})
	req := answer.Request{Render: t.table.Render, Fail: t.table.Fail, FailArgs: values, GraphQL: t.table.GraphQL != ""}
	if t.request.submit != "" {
		return submit.Send(intent.WithTitle(ctx, t.Title), submit.Job{
			Caller: caller.Caller, Page: f.url, Form: t.request.submit, Header: f.header,
			Changes: form.Changes{Values: f.fields, Button: t.table.Button}, Arguments: t.argumentsInURL(values), Taking: req,
		}, caller.Forms)
	}
	ctx = intent.WithTitle(ctx, t.Title, t.labels(f.url, values)...)
	if req.Request, err = weburl.NewRequest(ctx, f.method, f.url, bytes.NewReader(f.body)); err != nil {
		return caller.Failed(err)
	}
	req.Header = f.header
	return caller.Send(req)
}

// pick returns the tool's own arguments among those of another tool.
func (t *Tool) pick(others map[string]any) map[string]any {
	shared := map[string]any{}
	for _, a := range t.Arguments {
		shared[a.Name] = others[a.Name]
	}
	return shared
}

// oneValue returns the only value in the result of a call that was made for another tool's with.
func (t *Tool) oneValue(ctx context.Context, result *answer.Result, query convert.Query) (any, error) {
	if result.Err != nil {
		return nil, result.Err
	}
	// Selected elements come as Markdown, and a value must be their plain text.
	if query.Select != "" && query.JQ == "" && len(query.Fields) == 0 {
		query.Fields, query.JQ = map[string]string{"value": ""}, ".value"
		if selector, _ := dom.ParseSelector(query.Select); selector.Attribute != "" {
			query.Fields["value"] = "@" + selector.Attribute
		}
	}
	converted, err := result.Convert(ctx, query)
	if err != nil {
		return nil, err
	}
	results := []string{strings.TrimSpace(converted.Text)}
	if query.Narrows() {
		results = strings.Split(results[0], "\n")
	}
	if results = slices.Compact(results); len(results) > 1 || results[0] == "" || results[0] == "null" {
		count := "no result"
		if len(results) > 1 {
			count = "several results"
		}
		return nil, failure.New(failure.CodeSiteError, "it gave "+count+", and exactly one is needed", "Check the arguments. Call "+t.Name+" to see what it finds.")
	}
	if value, isJSON := lenient.Decode(results[0]); isJSON {
		return value, nil
	}
	return results[0], nil
}

// Narrows reports whether the tool picks a part of the answer.
func (t *Tool) Narrows() bool { return t.table.Select != "" || t.table.JQ != "" }
