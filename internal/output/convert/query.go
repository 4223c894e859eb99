package convert

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/dom"
	"github.com/tabwire/tabwire/internal/output/worker"
)

// A Query says what is wanted of a body. The zero value asks for all of it, as text that a model reads well.
type Query struct {
	// Select keeps the elements of a page that match this CSS selector. With the ending
	// @name it keeps that attribute of each.
	Select string
	// Fields makes each of those elements one line of JSON. It has a selector for each key,
	// which is looked for within the element. An empty one is the element itself.
	Fields map[string]string
	// JQ filters the JSON: that of the body, of Fields, or inside the selected elements.
	JQ string
	// Args is the filter's $args. Its values must have a JSON form.
	Args map[string]any
	// RawHTML keeps HTML as it is.
	RawHTML bool
}

// A Result is what a [Query] made of a body.
type Result struct {
	Text string
	// Hints tell the reader what the text leaves out, and how to get it.
	Hints []string
	// NoMatch is true if the selector matched nothing.
	NoMatch bool
	// NeedsScript is true of a page that has next to no content until its script has run.
	NeedsScript bool
}

// Narrows reports whether the query picks a part of the body.
func (q Query) Narrows() bool { return q.Select != "" || q.JQ != "" }

// Check refuses a query that is not valid. Call it before the request is sent, so
// that a typing mistake does not cost a write its response.
func (q Query) Check() error {
	if len(q.Fields) > 0 && q.Select == "" {
		return failure.BadRequest("fields need a selector for the elements that they are taken from", "Add select.")
	}
	for _, selector := range append(slices.Sorted(maps.Values(q.Fields)), q.Select) {
		if selector == "" {
			continue
		}
		if _, err := dom.ParseSelector(selector); err != nil {
			return failure.BadRequest(fmt.Sprintf("the selector %.100q is not valid: %.200v", selector, err),
				"Write it as in CSS, such as `table.orders tr`.")
		}
	}
	if q.JQ != "" {
		if _, err := compileJQ(q.JQ); err != nil {
			return failure.BadRequest("the jq filter is not valid: "+err.Error(), "Correct the filter.")
		}
	}
	return nil
}

// Convert applies a query. With the zero query it fails only when ctx ends, or
// for a body that has no text: a page that cannot be converted gives its plain text.
func (b *Body) Convert(ctx context.Context, q Query) (result Result, err error) {
	switch {
	case q.Select != "" && !b.IsHTML():
		err = &failure.Error{
			Code: failure.CodeBadRequest, Message: fmt.Sprintf("a selector needs HTML, and the response is %.100s", b.MediaType),
			Remedy: "Leave the selector out. For JSON, use jq.", Sent: true,
		}
	case q.Select != "":
		result, err = b.selected(ctx, q)
	case q.JQ != "" && b.Kind != Text:
		err = failed("jq", fmt.Errorf("the response is not JSON (%s)", b.Describe()))
	case b.Kind == PDF:
		result, err = b.pdfText(ctx)
	case b.Kind != Text:
		err = &failure.Error{Code: failure.CodeUnsupported, Message: "the body is not text (" + b.Describe() + ")", Remedy: "Save it to a file.", Sent: true}
	case b.IsHTML() && q.JQ == "" && !q.RawHTML:
		result = b.markdown(ctx)
	default:
		result.Text = b.Text
	}
	if err == nil && q.JQ != "" && !result.NoMatch {
		result.Text, err = filter(ctx, result.Text, q.JQ, q.Args)
	}
	if b.unfinished {
		result.Hints = append(result.Hints, "The response is unfinished: the site kept it open, and this is what had come so far.")
	}
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	return result, err
}

// CheckRefusal says whether check is a jq filter or a CSS selector, as [Body.Refusal] needs.
func CheckRefusal(check string) error {
	if err := (Query{JQ: check}).Check(); err != nil && (Query{Select: check}).Check() != nil {
		return failure.BadRequest(fmt.Sprintf("%.100q is neither a jq filter nor a CSS selector", check), "Write it like `.error.message` or `div.error`.")
	}
	return nil
}

// Refusal returns the text that check finds in the body, or "". On a page it is a CSS selector,
// which finds only what is visible. On JSON it is a jq filter, whose null, false and empty
// results count for nothing. A check that does not fit the body finds nothing.
func (b *Body) Refusal(ctx context.Context, check string, args map[string]any) (text string, err error) {
	switch {
	case b.IsHTML() && (Query{Select: check}).Check() == nil:
		var result Result
		result, err = selectJob.Run(ctx, b.limits(), selectInput{Page: b.page(), Selector: check, As: asVisibleText})
		text = result.Text
	case b.Kind == Text && !b.IsHTML() && (Query{JQ: check}).Check() == nil:
		text, err = jqJob.Run(ctx, b.limits(), jqInput{Filter: check, JSON: b.Text, Args: encodeArgs(args), AsRefusal: true})
	}
	if err != nil && ctx.Err() == nil {
		err = failed("the check for a refusal", err)
	}
	return strings.TrimSpace(text), err
}

// Outline describes the shape of JSON text by its keys and types. It returns "" for other text.
func Outline(ctx context.Context, text string) string {
	if start := strings.TrimSpace(text[:min(len(text), sniffLength)]); !strings.ContainsAny(start, "{[") || !looksLikeJSON(start) {
		return ""
	}
	outline, _ := outlineJob.Run(ctx, worker.LimitsFor(len(text)), text) // It is only advice.
	return outline
}

func (b *Body) limits() worker.Limits { return worker.LimitsFor(len(b.Text)) }

// failed gives a code to the error of a job.
func failed(what string, err error) error {
	e := &failure.Error{
		Code: failure.CodeBadRequest, Message: what + " failed: " + err.Error(),
		Remedy: "Look at the whole response, then change the filter or the selector.", Sent: true,
	}
	switch {
	case errors.Is(err, worker.ErrTime):
		e.Code = failure.CodeTimeout
	case errors.Is(err, worker.ErrMemory), errors.Is(err, worker.ErrOutput):
		e.Code = failure.CodeTooLarge
	}
	return e
}
