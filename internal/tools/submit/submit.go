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
	"github.com/tabwire/tabwire/internal/base/tokenhint"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/site/redact"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

// A site may choose between a page and data by this header.
const acceptPages = "text/html,application/xhtml+xml,*/*;q=0.8"

// A Job is one form to send.
type Job struct {
	// Site is the name of the site that Client belongs to.
	Site       string
	Client     *http.Client
	ViaBrowser bool

	Page *url.URL
	// Form is a form's number or a CSS selector. It may be empty if the page has only one.
	Form    string
	Changes form.Changes
	// Header is sent with both requests.
	Header http.Header
}

// Send returns the site's answer to the form, after any redirects. If the request is left
// waiting for the user, the form stays in waiting, and the same job later sends the same bytes.
func Send(ctx context.Context, job Job, waiting *Waiting) (*http.Response, error) {
	if err := form.CheckChoice(job.Form); err != nil {
		return nil, err
	}
	key, secrets := keyOf(job), new(redact.Secrets)
	chosen := waiting.get(key)
	if chosen == nil {
		var err error
		if chosen, secrets, err = job.load(ctx); err != nil {
			return nil, err
		}
	}
	req, err := job.request(ctx, chosen)
	if err != nil {
		return nil, masked(err, secrets)
	}
	waiting.put(key, chosen) // Now, because this process may be killed while the card is open.
	resp, err := job.Client.Do(req)
	if err == nil || !mayStillBeApproved(failure.From(err)) {
		waiting.drop(key)
	}
	// A form carries its own token, so a refusal is no reason to declare one.
	if err == nil && resp.Header.Get(tokenhint.Header) == "none" {
		resp.Header.Del(tokenhint.Header)
	}
	return resp, err
}

func mayStillBeApproved(e *failure.Error) bool {
	return !e.Sent && slices.Contains([]string{failure.CodeApprovalRequired, failure.CodeTimeout, failure.CodeCanceled}, e.Code)
}

// masked is for an error that quotes the page, as in a list of its options.
func masked(err error, secrets *redact.Secrets) error {
	e := failure.From(err)
	e.Message, e.Remedy = secrets.String(e.Message), secrets.String(e.Remedy)
	return e
}

func (j Job) load(ctx context.Context) (*form.Form, *redact.Secrets, error) {
	reading := intent.Of(ctx)
	reading.Class, reading.ReadOnly = "", true
	req, err := j.newRequest(intent.With(ctx, reading), http.MethodGet, j.Page, nil)
	if err != nil {
		return nil, nil, err
	}
	resp, err := j.Client.Do(req)
	if err != nil {
		return nil, nil, err
	}
	defer resp.Body.Close()
	secrets := redact.In(resp)
	chosen, err := j.readForm(ctx, resp)
	if err != nil {
		return nil, nil, masked(err, secrets)
	}
	return chosen, secrets, nil
}

func (j Job) readForm(ctx context.Context, resp *http.Response) (*form.Form, error) {
	if resp.StatusCode/100 != 2 || convert.BotWall(resp) != nil {
		return nil, notSent(answer.RequireSuccess(ctx, resp, j.ViaBrowser))
	}
	body, err := convert.Read(resp)
	if err != nil {
		return nil, notSent(err)
	}
	chosen, err := answer.New(resp, body, j.ViaBrowser).Form(ctx, j.Form)
	if hint := answer.SignInHint(ctx, resp, body, j.ViaBrowser); hint != "" && (err != nil || !j.isMeantFor(chosen)) {
		return nil, notSent(answer.SignInError(resp, hint))
	}
	return chosen, err
}

// isMeantFor reports whether the job was written for this form, although its page looks like
// one for signing in. The job must name the form or a part of it, and fit it.
func (j Job) isMeantFor(f *form.Form) bool {
	_, err := f.Submission(j.Changes)
	return err == nil && (len(j.Changes.Values) > 0 || j.Changes.Button != "" || strings.ContainsAny(j.Form, "#.["))
}

func notSent(err error) error {
	e := failure.From(err)
	e.Message, e.Remedy = "loading the form's page: "+e.Message, e.Remedy+" The form was not sent."
	return e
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
