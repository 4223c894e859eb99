package mcpserver

import (
	"context"
	"encoding/json"

	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/tools/answer"
	"github.com/tabwire/tabwire/internal/tools/submit"
)

type submitArguments struct {
	fetchArguments
	Form   formChoice     `json:"form,omitempty" jsonschema:"Its number in the Markdown, or a CSS selector"`
	Fields map[string]any `json:"fields,omitempty" jsonschema:"New values by field name. true or false for a checkbox, an array for several"`
	Button string         `json:"button,omitempty" jsonschema:"Name or label (default: the first)"`
}

// formChoice is a string in the schema, but a number is the natural way to give it.
type formChoice string

func (c *formChoice) UnmarshalJSON(data []byte) error {
	var number json.Number
	if json.Unmarshal(data, &number) == nil {
		*c = formChoice(number)
		return nil
	}
	return json.Unmarshal(data, (*string)(c))
}

func (t *tools) submitForm(ctx context.Context, args submitArguments) (*mcp.CallToolResult, error) {
	view := t.view(args.fetchArguments)
	if err := view.Check(); err != nil {
		return nil, err
	}
	site, page, err := t.resolve(args.URL)
	if err != nil {
		return nil, err
	}
	return t.server.Show(ctx, submit.Send(ctx, submit.Job{
		Caller: answer.Caller{Route: site.Route}, Page: page, Form: string(args.Form), Header: args.header(),
		Changes: form.Changes{Values: form.Values(args.Fields), Button: args.Button}, Taking: answer.Request{ShowsBody: true},
	}, &t.waitingForms), view)
}
