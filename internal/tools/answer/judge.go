package answer

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/output/convert"
)

// graphQLRefusal finds the errors of an answer that has no data. Partial data is still an answer.
const graphQLRefusal = `select([.data[]? | values] == []) | .errors[]? | .message? // .`

// Judge is the second half of [Caller.Send], for a last hop that a Go program has fetched by itself.
func (c Caller) Judge(last *redirect.Hop, req Request) *Result {
	r := c.newResult(last)
	r.Response = last.Response
	defer func() {
		if !req.LeaveOpen || r.Verdict != Done {
			_ = last.Body.Close()
		}
	}()
	if err := last.CheckWithheld(); err != nil {
		return r.Failed(err)
	}
	if first := last.Replaced(); first != nil {
		r.Hints = append(r.Hints, fmt.Sprintf(laterGETHint, first.Request.Method, first.StatusCode))
	}
	wall := convert.BotWall(last.Response)
	// The status of a refusal matters more than why its body is missing.
	if err := r.read(req); err != nil && (isSuccess(last.Response) || req.ShowsBody) {
		return r.Failed(err)
	}
	verdict, err := Refused, wall
	if wall == nil {
		verdict, err = r.judge(req.Context(), req)
	}
	if r.Verdict = verdict; err != nil {
		r.Err = r.Explain(err)
	}
	return r
}

func (r *Result) read(req Request) (err error) {
	switch {
	case req.LeaveOpen && isSuccess(r.Response):
		r.body = convert.PeekPage(r.Response)
	case req.Read != nil:
		r.body, err = req.Read(r.Response)
	default:
		r.body, err = convert.ReadSoFar(r.Response)
	}
	if r.body != nil {
		r.body.Text = r.route.Secrets.String(r.body.Text)
	}
	return err
}

func isSuccess(resp *http.Response) bool { return resp.StatusCode/100 == 2 }

// judge is the one place that decides what an answer means.
func (r *Result) judge(ctx context.Context, req Request) (Verdict, error) {
	status := r.Response.StatusCode
	answered := strings.TrimSpace(fmt.Sprintf("the site answered %d %s", status, http.StatusText(status))) // HTTP/2 has no reason phrase.
	siteError := func(message, advice string) error {
		return failure.Advise(&failure.Error{Code: failure.CodeSiteError, Message: message, Remedy: advice, Sent: true}, r.adviceOnRequest(req))
	}

	if sign := r.signOfSigningIn(ctx); sign != "" {
		if isSuccess(r.Response) {
			page := *r.Response.Request.URL
			page.RawQuery, page.Fragment = "", "" // They can hold a secret.
			answered = "the site answered with a sign-in page, " + weburl.String(&page)
		}
		return SignedOut, siteError(answered, sign+" "+signInAdvice(r.route.ViaBrowser()))
	}
	// This comes before the status, because it picks the site's own words out of an error page.
	words, err := r.wordsOfRefusal(ctx, req)
	if err != nil {
		return Unknown, err
	}
	if words == "" && isSuccess(r.Response) {
		return Done, nil
	}
	if r.last.Withheld != "" {
		return Unknown, siteError(fmt.Sprintf("the site answered %d with a redirect to %s, which is outside its domains and was not followed", status, r.last.Withheld), "")
	}
	if words == "" && r.body != nil && !req.ShowsBody {
		whole, _ := r.Convert(ctx, convert.Query{})
		words = strings.TrimSpace(whole.Text)
	}
	if words != "" {
		answered = fmt.Sprintf("the site answered %d with %.500q", status, words)
	}
	advice := refusalAdvice
	if isEmpty(r.body) {
		advice = emptyRefusalAdvice
	}
	if write := r.last.LastWrite(); write != nil && (write != r.last || status >= 500) && !isSuccess(r.Response) {
		return Unknown, siteError(answered, advice) // The write itself was not refused.
	}
	return Refused, siteError(answered, advice)
}

// signOfSigningIn returns a sentence if the answer asks the user to sign in, and otherwise "".
func (r *Result) signOfSigningIn(ctx context.Context) string {
	// An attachment is a file that the user has stored, whatever it holds.
	isAttachment := strings.HasPrefix(strings.ToLower(r.Response.Header.Get("Content-Disposition")), "attachment")
	var sign string
	switch viaBrowser := r.route.ViaBrowser(); {
	case viaBrowser && r.Response.StatusCode == http.StatusUnauthorized:
		return "The site answered 401."
	case viaBrowser && r.last.LedToSignIn():
		sign = "The site redirected to a sign-in page."
	case r.body != nil && !isAttachment && r.body.AsksToSignIn(ctx):
		sign = "The site answered with a sign-in form."
	}
	if sign == "" || r.last.AskedForSignIn() {
		return ""
	}
	return sign
}

// wordsOfRefusal returns what the tool's check finds in the body, or the errors of a GraphQL answer that has no data.
func (r *Result) wordsOfRefusal(ctx context.Context, req Request) (words string, err error) {
	if r.body == nil {
		return "", nil
	}
	if req.Fail != "" {
		words, err = r.body.Refusal(ctx, req.Fail, req.FailArgs)
	}
	if words == "" && err == nil && strings.Contains(r.body.Text, `"errors"`) && (req.GraphQL || r.isOnGraphQLPath()) {
		words, err = r.body.Refusal(ctx, graphQLRefusal, nil)
	}
	// Quoting would spell a secret in a way that the mask may not know.
	return r.route.Secrets.String(words), err
}

func (r *Result) isOnGraphQLPath() bool {
	declared, _ := scope.NormalizeRules(nil, r.route.Config.GraphQL) // Package config has checked them.
	return r.body.MediaType != "text/html" && class.OnGraphQLPath(r.Response.Request.URL, &declared)
}

// adviceOnRequest says how the way in which tabwire sent the request may have caused a refusal.
func (r *Result) adviceOnRequest(req Request) string {
	if req.HasToken && r.last.Token == "none" {
		return ""
	}
	return cmp.Or(tokenAdvice[r.last.Token], doubtAdvice(r.last))
}
