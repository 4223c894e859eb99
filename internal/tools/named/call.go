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
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/output/dom"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/tools/answer"
	"github.com/tabwire/tabwire/internal/tools/submit"
)

// A Caller is the way from a tool to its site.
type Caller struct {
	Site   string
	Client *http.Client
	// Prefix goes before a tool's name on its card and in the log.
	Prefix string
	// Forms keeps the forms whose requests wait for the user.
	Forms *submit.Waiting
}

// A Result is a successful answer that has been read, and what the tool wants of it.
type Result struct {
	Response *http.Response
	Answer   *answer.Answer
	Query    convert.Query
}

// Call sends the tool's request. An answer outside 2xx, a sign-in page, and anything that the tool's fail finds, are site_error.
func (t *Tool) Call(ctx context.Context, caller Caller, arguments map[string]any) (Result, error) {
	values, err := t.bind(arguments)
	if err != nil {
		return Result{}, err
	}
	for _, name := range slices.Sorted(maps.Keys(t.with)) {
		if values[name], err = t.with[name].oneValue(ctx, caller, values); err != nil {
			e := failure.From(err)
			e.Message = fmt.Sprintf("%s first calls %s, which failed: %s", t.Name, t.with[name].Name, e.Message)
			return Result{}, e
		}
	}
	resp, err := t.send(ctx, caller, values)
	if err != nil {
		return Result{}, err
	}
	defer resp.Body.Close()
	read, err := t.read(ctx, resp, values)
	if err != nil && resp.StatusCode == http.StatusNotFound {
		e := failure.From(err)
		e.Remedy, err = t.request.address.slashAdvice(values)+e.Remedy, e
	}
	if err != nil {
		return Result{}, redirect.AfterAnswer(resp, err)
	}
	return Result{resp, read, convert.Query{Select: t.table.Select, Fields: t.table.Fields, JQ: t.table.JQ, Args: values}}, nil
}

func (t *Tool) viaBrowser() bool { return t.site.Via == config.ViaBrowser }

func (t *Tool) send(ctx context.Context, caller Caller, values map[string]any) (*http.Response, error) {
	f, err := t.fill(values)
	if err != nil {
		return nil, err
	}
	ctx = intent.With(ctx, intent.Intent{Tool: caller.Prefix + t.Name, Class: t.claim, ReadOnly: t.Reads()})
	if t.table.Render {
		ctx = intent.WithRender(ctx)
	}
	client := *caller.Client
	client.Transport = claimOnce{client.Transport}
	if t.request.submit != "" {
		return submit.Send(ctx, submit.Job{
			Site: caller.Site, Client: &client, ViaBrowser: t.viaBrowser(), Page: f.url, Form: t.request.submit, Header: f.header,
			Changes: form.Changes{Values: f.fields, Button: t.table.Button},
		}, caller.Forms)
	}
	req, err := weburl.NewRequest(ctx, f.method, f.url, bytes.NewReader(f.body))
	if err != nil {
		return nil, err
	}
	req.Header = f.header
	return client.Do(req)
}

// claimOnce keeps a tool's claim off the GET that fetches the result after a redirect, which would otherwise raise a second card.
type claimOnce struct{ next http.RoundTripper }

func (c claimOnce) RoundTrip(req *http.Request) (*http.Response, error) {
	if stated := intent.Of(req.Context()); stated.Class != "" && req.Response != nil && req.Method == http.MethodGet {
		stated.Class = ""
		req = req.WithContext(intent.With(req.Context(), stated))
	}
	return c.next.RoundTrip(req)
}

func (t *Tool) read(ctx context.Context, resp *http.Response, values map[string]any) (*answer.Answer, error) {
	read, err := answer.Read(resp, t.viaBrowser())
	if err != nil {
		return nil, err
	}
	if hint := answer.SignInHint(ctx, resp, read.Body, t.viaBrowser()); hint != "" {
		return nil, answer.SignInError(resp, hint)
	}
	// These come before the status, because they pick the site's own words out of an error page.
	if t.table.Fail != "" {
		err = read.Refusal(ctx, t.table.Fail, values)
	}
	if err == nil && t.table.GraphQL != "" {
		err = read.Refusal(ctx, graphQLRefusal, nil)
	}
	if err == nil {
		err = read.RequireStatus(ctx)
	}
	return read, err
}

// oneValue calls the tool for another one's with, and returns its only result.
func (t *Tool) oneValue(ctx context.Context, caller Caller, others map[string]any) (any, error) {
	shared := map[string]any{}
	for _, a := range t.Arguments {
		shared[a.Name] = others[a.Name]
	}
	result, err := t.Call(ctx, caller, shared)
	if err != nil {
		return nil, err
	}
	// Selected elements come as Markdown, and a value must be their plain text.
	if q := &result.Query; q.Select != "" && q.JQ == "" && len(q.Fields) == 0 {
		q.Fields, q.JQ = map[string]string{"value": ""}, ".value"
		if selector, _ := dom.ParseSelector(q.Select); selector.Attribute != "" {
			q.Fields["value"] = "@" + selector.Attribute
		}
	}
	converted, err := result.Answer.Convert(ctx, result.Query)
	if err != nil {
		return nil, err
	}
	results := []string{strings.TrimSpace(converted.Text)}
	if result.Query.Narrows() {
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
