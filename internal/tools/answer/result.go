package answer

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/site/route"
)

// A Verdict says how a request ended.
type Verdict int

// The verdicts.
const (
	// Done means that the site did what was asked.
	Done Verdict = iota + 1
	// Refused means that the site, the user or tabwire said no, or that the request could not be sent.
	Refused
	// SignedOut means that the site wants the user to sign in.
	SignedOut
	// Unknown means that the site may have acted, but nothing says whether it did.
	Unknown
)

// A Result is what happened to a request.
type Result struct {
	Verdict Verdict
	// Err says why the verdict is not Done, and what to do next.
	Err error
	// Response is the final answer, or nil if there is none to show.
	Response *http.Response
	// Notes are what the user wrote on the cards.
	Notes []string
	// Hints are what a reader of the answer should know, whatever the verdict.
	Hints []string

	route *route.Route
	last  *redirect.Hop // it has the class, and leads back to the last write; nil if nothing was answered
	body  *convert.Body
}

func (c Caller) newResult(last *redirect.Hop) *Result {
	return &Result{route: c.Route, last: last, Notes: last.Notes()}
}

// Failed is the result of a request that could not be made.
func (c Caller) Failed(err error) *Result { return c.newResult(nil).Failed(err) }

// Failed is the result of a job that ended with err after r. It has no answer to show.
func (r *Result) Failed(err error) *Result {
	e := r.Explain(err)
	failed := &Result{Verdict: Refused, Err: e, Notes: r.Notes, route: r.route, last: r.last}
	switch {
	case r.Verdict != 0 && r.Verdict != Done:
		failed.Verdict = r.Verdict
	case errors.Is(err, redirect.ErrSignIn):
		failed.Verdict = SignedOut
	case e.Sent && e.Code != failure.CodeSiteError:
		failed.Verdict = Unknown
	}
	return failed
}

// After keeps the user's notes from an earlier request of the same job, and returns r.
func (r *Result) After(notes []string) *Result {
	r.Notes = slices.Concat(notes, r.Notes)
	return r
}

// Explain makes an error that came after the request fit to show. It masks the site's secrets, and warns of a write that was answered.
func (r *Result) Explain(err error) *failure.Error {
	return failure.Masked(r.last.Then(err), r.route.Secrets.String)
}

// Wrote reports whether the site answered a write.
func (r *Result) Wrote() bool { return r.last.LastWrite() != nil }

// The remaining methods are for a result whose body has been read whole.

// Kind says how the body can be shown.
func (r *Result) Kind() convert.Kind { return r.body.Kind }

// Describe names the type and size of a body that is not text.
func (r *Result) Describe() string { return r.body.Describe() }

// MediaType is that of the body, without parameters.
func (r *Result) MediaType() string { return r.body.MediaType }

// Text is a body that is text, as the site sent it.
func (r *Result) Text() string { return r.body.Text }

// Picture returns a body that is an image, made fit for a model.
func (r *Result) Picture(ctx context.Context) (convert.Picture, error) { return r.body.Picture(ctx) }

// Form returns a form of the page.
func (r *Result) Form(ctx context.Context, which string) (*form.Form, error) {
	chosen, err := r.body.Form(ctx, which)
	if err != nil {
		return nil, r.Explain(err)
	}
	return chosen, nil
}

// Convert applies a query to the body. An empty body gives an empty text, whatever the query.
func (r *Result) Convert(ctx context.Context, query convert.Query) (convert.Result, error) {
	if isEmpty(r.body) {
		query = convert.Query{}
	}
	converted, err := r.body.Convert(ctx, query)
	if err != nil {
		return convert.Result{}, r.Explain(err)
	}
	converted.Text = r.route.Secrets.String(converted.Text)
	for i, hint := range converted.Hints {
		converted.Hints[i] = r.route.Secrets.String(hint)
	}
	if converted.NeedsScript {
		converted.Hints = append(converted.Hints, scriptAdvice(r.route.ViaBrowser()))
	}
	if converted.Text == "" && query.Narrows() && r.Wrote() {
		converted.Hints = append(converted.Hints, nothingFoundAdvice)
	}
	return converted, nil
}

func isEmpty(body *convert.Body) bool {
	return body != nil && body.Kind == convert.Text && body.Text == ""
}
