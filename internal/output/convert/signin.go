package convert

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/redirect"
)

// MaxSignInPage is the size of the largest page that is checked for a sign-in form.
const MaxSignInPage = 1 << 20

// PeekPage returns the body if it is a page that could be a sign-in form, and otherwise
// nil. It leaves resp.Body to be read whole.
func PeekPage(resp *http.Response) *Body {
	mediaType, label := contentType(resp.Header)
	if _, mediaType = classify(mediaType, label, peek(resp, sniffLength)); !isHTML(mediaType) {
		return nil
	}
	return PageFrom(resp, peek(resp, MaxSignInPage))
}

// PageFrom is like [PeekPage], for a caller that has kept the start of the body itself.
func PageFrom(resp *http.Response, start []byte) *Body {
	kept := *resp
	kept.Body = io.NopCloser(bytes.NewReader(start))
	body, err := Read(&kept)
	if err != nil || !body.IsHTML() || len(start) >= MaxSignInPage {
		return nil
	}
	return body
}

// SignInSign returns a sentence if resp is a 401, or is or followed a redirect to a
// sign-in page, and otherwise "". It does not touch the body.
func SignInSign(resp *http.Response) string {
	if resp.StatusCode == http.StatusUnauthorized {
		return "The site answered 401."
	}
	if resp.Request == nil {
		return ""
	}
	first := resp.Request
	for first.Response != nil && first.Response.Request != nil {
		first = first.Response.Request
	}
	last := resp.Request.URL
	if resp.StatusCode/100 == 3 {
		if next, err := resp.Location(); err == nil {
			last = next
		} else if host := resp.Header.Get(bridge.HeaderWithheldHost); host != "" {
			last = &url.URL{Host: host}
		}
	}
	if redirect.LeadsToSignIn(first.URL, last) {
		return "The site redirected to a sign-in page."
	}
	return ""
}

// AsksToSignIn reports whether the body is a page whose content is a sign-in form.
func (b *Body) AsksToSignIn(ctx context.Context) bool {
	if !b.IsHTML() || len(b.Text) > MaxSignInPage || !mayHaveSignInField(b.Text) {
		return false
	}
	asks, _ := signInJob.Run(ctx, b.limits(), b.page()) // A page that passes the limits is no simple form.
	return asks
}

// mayHaveSignInField spares most pages a second parsing.
func mayHaveSignInField(page string) bool {
	for found := true; found; {
		_, page, found = strings.Cut(page, "=")
		value := strings.TrimLeft(page[:min(len(page), 16)], " \"'")
		for _, word := range [...]string{"password", "email", "username"} {
			if len(value) >= len(word) && strings.EqualFold(value[:len(word)], word) {
				return true
			}
		}
	}
	return false
}

func asksToSignIn(in pageInput) (bool, error) {
	page, err := in.measure()
	return err == nil && page.AsksToSignIn(page.Order()), err
}
