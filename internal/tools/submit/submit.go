// Package submit loads a page and sends one of its forms, for a tool or a command.
//
// Both requests go through the site's own client, so each is checked, classed and
// approved like any other, and a form cannot lead outside the site's domains.
package submit

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

// A site may choose between a page and data by this header.
const acceptPages = "text/html,application/xhtml+xml,*/*;q=0.8"

// A Job is one form to send.
type Job struct {
	Caller answer.Caller

	Page *url.URL
	// Form is a form's number or a CSS selector. It may be empty if the page has only one.
	Form    string
	Changes form.Changes
	// Header is sent with both requests.
	Header http.Header
	// Arguments are those of the tool that sends the form, as text. The card shows the ones that are in the form's URL.
	Arguments map[string]string
	// Taking says how to take the site's answer to the form. Its http.Request is not used.
	Taking answer.Request
}

// Send returns the result of the form. If the request is left waiting for
// the user, the form stays in waiting, and the same job later sends the same bytes.
func Send(ctx context.Context, job Job, waiting *Waiting) *answer.Result {
	if err := form.CheckChoice(job.Form); err != nil {
		return job.Caller.Failed(err)
	}
	var notes []string
	key := keyOf(job)
	chosen := waiting.get(key)
	if chosen == nil {
		var page *answer.Result
		if chosen, page = job.load(ctx); chosen == nil {
			return page
		}
		notes = page.Notes
	}
	req, err := job.request(ctx, chosen)
	if err != nil {
		return job.Caller.Failed(err).After(notes)
	}
	waiting.put(key, chosen) // Now, because this process may be killed while the card is open.
	job.Taking.Request, job.Taking.HasToken = req, true
	result := job.Caller.Send(job.Taking)
	if result.Err == nil || !mayStillBeApproved(failure.From(result.Err)) {
		waiting.drop(key)
	}
	return result.After(notes)
}

func mayStillBeApproved(e *failure.Error) bool {
	return !e.Sent && slices.Contains([]string{failure.CodeApprovalRequired, failure.CodeTimeout, failure.CodeCanceled}, e.Code)
}

// load returns the form and the result of its page. If there is no form to send, the result says why.
func (j Job) load(ctx context.Context) (*form.Form, *answer.Result) {
	reading := intent.Of(ctx)
	reading.Class, reading.ReadOnly = "", true
	req, err := j.newRequest(intent.WithTitle(intent.With(ctx, reading), ""), http.MethodGet, j.Page, nil)
	if err != nil {
		return nil, j.Caller.Failed(err)
	}
	page := j.Caller.Send(answer.Request{Request: req, Read: convert.Read})
	if page.Response == nil {
		return nil, page
	}
	if page.Response.StatusCode/100 == 2 && page.Verdict != answer.Refused {
		chosen, err := page.Form(ctx, j.Form)
		if err == nil && (page.Verdict == answer.Done || j.isMeantFor(chosen)) {
			return chosen, page
		}
		if page.Verdict == answer.Done {
			return nil, page.Failed(err)
		}
	}
	return nil, page.Failed(failure.Advise(failure.Within("loading the form's page", page.Err), "The form was not sent."))
}

// isMeantFor reports whether the job was written for this form, although its page looks like
// one for signing in. The job must name the form or a part of it, and fit it.
func (j Job) isMeantFor(f *form.Form) bool {
	_, err := f.Submission(j.Changes)
	return err == nil && (len(j.Changes.Values) > 0 || j.Changes.Button != "" || strings.ContainsAny(j.Form, "#.["))
}

func (j Job) request(ctx context.Context, f *form.Form) (*http.Request, error) {
	submission, err := f.Submission(j.Changes)
	if err != nil {
		return nil, err
	}
	target, err := weburl.Parse(submission.URL, nil)
	if err != nil {
		return nil, failure.New(failure.CodeSiteError, "the form's action is not valid: "+err.Error(), "Choose another form. The form was not sent.")
	}
	action := *target
	if submission.Method == http.MethodGet {
		action.RawQuery = "" // That holds the form's fields, which have labels of their own.
	}
	fields := slices.Concat(intent.FieldsInURL(&action, j.Arguments), submission.Labels)
	ctx = intent.WithTitle(ctx, cmp.Or(intent.LabelsOf(ctx).Title, submission.Button), fields...)
	req, err := j.newRequest(ctx, submission.Method, target, submission.Body)
	if err == nil && submission.ContentType != "" {
		req.Header.Set("Content-Type", submission.ContentType)
	}
	return req, err
}

func (j Job) newRequest(ctx context.Context, method string, target *url.URL, body []byte) (*http.Request, error) {
	req, err := weburl.NewRequest(ctx, method, target, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	maps.Copy(req.Header, j.Header)
	req.Header.Del("Content-Type")
	req.Header.Set("Accept", cmp.Or(req.Header.Get("Accept"), acceptPages))
	return req, nil
}
