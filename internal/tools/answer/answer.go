// Package answer reads a site's answer in the same way for a tool and for a command.
// It says whether the answer is the one that was asked for, and masks secrets in any text made from it.
package answer

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/tokenhint"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/site/redact"
)

const (
	signInAdvice     = "Sign in to the site in the browser, then try again. If you are signed in already, this URL may want a token or an API key instead. Or the site may use partitioned cookies: set in_tab = true for it."
	credentialAdvice = "Check the site's credential, which may not be valid for its pages."
	renderAdvice     = "The page's script builds its content, so little of it is here. Use render to read the page as the browser shows it."
	noScriptAdvice   = "The page's script builds its content, so little of it is here. Only a site on the browser route can use render."
)

// An Answer is a response whose body has been read.
type Answer struct {
	*convert.Body
	resp       *http.Response
	viaBrowser bool
}

// New takes the body that was read from resp.
func New(resp *http.Response, body *convert.Body, viaBrowser bool) *Answer {
	body.Text = redact.In(resp).String(body.Text)
	return &Answer{body, resp, viaBrowser}
}

// Read reads the answer to a tool's request, and leaves resp.Body open. It fails on a bot challenge, and on a
// redirect which shows that the site did not act. It does not wait for ever for a body that stays open.
func Read(resp *http.Response, viaBrowser bool) (*Answer, error) {
	if err := cmp.Or(redirect.CheckWithheld(resp), convert.BotWall(resp)); err != nil {
		return nil, err
	}
	body, err := convert.ReadSoFar(resp)
	if err != nil {
		return nil, err
	}
	return New(resp, body, viaBrowser), nil
}

// Convert is [convert.Body.Convert] with the secrets masked, and a hint for a page that needs its script.
func (a *Answer) Convert(ctx context.Context, query convert.Query) (convert.Result, error) {
	secrets := redact.In(a.resp)
	result, err := a.Body.Convert(ctx, query)
	result.Text, err = secrets.Result(result.Text, err)
	for i, hint := range result.Hints {
		result.Hints[i] = secrets.String(hint)
	}
	if result.NeedsScript && a.viaBrowser {
		result.Hints = append(result.Hints, renderAdvice)
	} else if result.NeedsScript {
		result.Hints = append(result.Hints, noScriptAdvice)
	}
	return result, err
}

// Refusal returns a site_error with the text that [convert.Body.Refusal] finds, or nil if it finds none.
func (a *Answer) Refusal(ctx context.Context, check string, args map[string]any) error {
	text, err := redact.In(a.resp).Result(a.Body.Refusal(ctx, check, args))
	if err != nil || text == "" {
		return err
	}
	return siteError(a.resp, fmt.Sprintf("the site answered %d with %.500q", a.resp.StatusCode, text), "")
}

// SignInHint returns advice if the response asks the user to sign in, and otherwise "".
// With a nil body it goes by the status and the redirects alone.
func SignInHint(ctx context.Context, resp *http.Response, body *convert.Body, viaBrowser bool) string {
	if sign := convert.SignInSign(resp); sign != "" && viaBrowser {
		return sign + " " + signInAdvice
	}
	// An attachment is a file that the user has stored, whatever it holds.
	if body == nil || strings.HasPrefix(strings.ToLower(resp.Header.Get("Content-Disposition")), "attachment") || !body.AsksToSignIn(ctx) {
		return ""
	}
	if viaBrowser {
		return "The site answered with a sign-in form. " + signInAdvice
	}
	return "The site answered with a sign-in form. " + credentialAdvice
}

// RequireSuccess fails unless resp is what was asked for: a 2xx that is neither a bot challenge
// nor a sign-in page. If it succeeds, resp.Body is still whole. Its failure quotes the start of an error's body.
func RequireSuccess(ctx context.Context, resp *http.Response, viaBrowser bool) error {
	if err := convert.BotWall(resp); err != nil {
		return err
	}
	if hint := SignInHint(ctx, resp, convert.PeekPage(resp), viaBrowser); hint != "" {
		return SignInError(resp, hint)
	}
	if resp.StatusCode/100 == 2 {
		return nil
	}
	body, err := convert.ReadSoFar(resp)
	if err != nil {
		body = new(convert.Body) // The status matters more than why its body is missing.
	}
	return New(resp, body, viaBrowser).RequireStatus(ctx)
}

// SignInError is the failure for a response that [SignInHint] gave a hint for.
func SignInError(resp *http.Response, hint string) error {
	if resp.StatusCode/100 == 2 {
		return siteError(resp, "the site answered with a sign-in page", hint)
	}
	return siteError(resp, fmt.Sprintf("the site answered %d", resp.StatusCode), hint)
}

// RequireStatus is the part of [RequireSuccess] that looks at the status.
func (a *Answer) RequireStatus(ctx context.Context) error {
	if a.resp.StatusCode/100 == 2 {
		return nil
	}
	message := fmt.Sprintf("the site answered %d", a.resp.StatusCode)
	if result, _ := a.Convert(ctx, convert.Query{}); strings.TrimSpace(result.Text) != "" {
		return siteError(a.resp, fmt.Sprintf("%s with %.500q", message, strings.TrimSpace(result.Text)), "")
	}
	return siteError(a.resp, message, "Check the URL and the request.")
}

func siteError(resp *http.Response, message, remedy string) error {
	remedy = cmp.Or(remedy, "Check the request against the site's answer.") + " " + tokenhint.For(resp)
	return &failure.Error{Code: failure.CodeSiteError, Message: message, Remedy: strings.TrimSpace(remedy), Sent: true}
}
