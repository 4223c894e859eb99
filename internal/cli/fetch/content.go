package fetch

import (
	"context"
	"io"
	"net/http"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

func (j Job) query() convert.Query { return convert.Query{JQ: j.JQ, Select: j.Select} }

func (j Job) converts() bool { return j.Markdown || j.query().Narrows() }

// reader returns how the body is taken. One that is not converted is written out as it arrives.
func (j Job) reader(out *output) func(*http.Response) (*convert.Body, error) {
	return func(resp *http.Response) (*convert.Body, error) {
		switch {
		case j.converts() && convert.IsStream(resp):
			return convert.ReadSoFar(resp)
		case j.converts():
			return convert.Read(resp)
		}
		start := &startKeeper{}
		err := j.write(out, resp, io.TeeReader(resp.Body, start), resp.ContentLength)
		return convert.BodyFrom(resp, start.kept), err
	}
}

func (j Job) writeConverted(ctx context.Context, out *output, result *answer.Result) error {
	isErrorPage := result.Response.StatusCode >= http.StatusBadRequest
	if j.query().Narrows() && result.Verdict == answer.SignedOut && !isErrorPage {
		return nil // What a filter finds on a sign-in page would pass for data.
	}
	converted, err := result.Convert(ctx, j.query())
	switch {
	case (err != nil || converted.NoMatch) && result.Err != nil && ctx.Err() == nil:
		// A refusal is seldom what the filter was written for, and it matters more.
		converted = convert.Result{Text: result.Text()}
	case err != nil && failure.From(err).Code == failure.CodeUnsupported:
		return failure.WithRemedy(err, "Leave out --markdown, --select and --jq, and save it with -o FILE.")
	case err != nil:
		return err
	}
	for _, hint := range converted.Hints {
		terminal.Say(j.Stderr, "%s", hint)
	}
	if converted.Text != "" && !strings.HasSuffix(converted.Text, "\n") {
		converted.Text += "\n"
	}
	if err := j.write(out, result.Response, strings.NewReader(converted.Text), int64(len(converted.Text))); err != nil {
		return result.Explain(err)
	}
	return nil
}

// A startKeeper keeps the start of a body for the judgement, while all of it streams by.
type startKeeper struct{ kept []byte }

func (k *startKeeper) Write(p []byte) (int, error) {
	k.kept = append(k.kept, p[:min(len(p), convert.MaxSignInPage-len(k.kept))]...)
	return len(p), nil
}
