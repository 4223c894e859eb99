package fetch

import (
	"io"
	"net/http"
	"strings"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

// content is the body in the form asked for.
type content struct {
	io.Reader
	size int64 // negative if unknown
	// page returns the body, or nil, for a look at whether it is a sign-in form. Call it after reading.
	page func() *convert.Body
}

func (j Job) query() convert.Query { return convert.Query{JQ: j.JQ, Select: j.Select} }

func (j Job) content(resp *http.Response, viaBrowser bool) (content, error) {
	query := j.query()
	if !j.Markdown && !query.Narrows() {
		start := &startKeeper{}
		return content{io.TeeReader(resp.Body, start), resp.ContentLength, func() *convert.Body { return convert.PageFrom(resp, start.kept) }}, nil
	}
	read := convert.Read
	if convert.IsStream(resp) {
		read = convert.ReadSoFar
	}
	body, err := read(resp)
	if err != nil {
		return content{}, err
	}
	ctx, a, succeeded := resp.Request.Context(), answer.New(resp, body, viaBrowser), resp.StatusCode < http.StatusBadRequest
	if query.Narrows() && succeeded && body.IsHTML() {
		if hint := answer.SignInHint(ctx, resp, body, viaBrowser); hint != "" {
			return content{}, answer.SignInError(resp, hint)
		}
	}
	result, err := a.Convert(ctx, query)
	switch {
	case (err != nil || result.NoMatch) && !succeeded && ctx.Err() == nil:
		// An error page is seldom what the filter was written for, and its status matters more.
		result = convert.Result{Text: body.Text}
	case err != nil:
		e := failure.From(err)
		if e.Code == bridge.CodeUnsupported {
			e.Remedy = "Leave out --markdown, --select and --jq, and save it with -o FILE."
		}
		return content{}, e
	}
	for _, hint := range result.Hints {
		terminal.Say(j.Stderr, "%s", hint)
	}
	if result.Text != "" && !strings.HasSuffix(result.Text, "\n") {
		result.Text += "\n"
	}
	return content{strings.NewReader(result.Text), int64(len(result.Text)), func() *convert.Body { return body }}, nil
}

// A startKeeper keeps the start of a body that may be a page, while all of it streams by.
type startKeeper struct{ kept []byte }

func (k *startKeeper) Write(p []byte) (int, error) {
	k.kept = append(k.kept, p[:min(len(p), convert.MaxSignInPage-len(k.kept))]...)
	return len(p), nil
}
