package convert

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"strings"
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
	return BodyFrom(resp, peek(resp, MaxSignInPage))
}

// BodyFrom is for a caller that has kept up to MaxSignInPage bytes of the body itself. It returns nil if there may be more.
func BodyFrom(resp *http.Response, start []byte) *Body {
	if len(start) >= MaxSignInPage {
		return nil
	}
	kept := *resp
	kept.Body = io.NopCloser(bytes.NewReader(start))
	body, _ := Read(&kept) // It is nil after a failure.
	return body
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
