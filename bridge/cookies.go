package bridge

import (
	"context"
	"net/http"
	"time"
)

var sameSiteModes = map[string]http.SameSite{
	"lax":            http.SameSiteLaxMode,
	"strict":         http.SameSiteStrictMode,
	"no_restriction": http.SameSiteNoneMode,
}

// Cookies returns the cookies that a page at rawURL could read, so never an
// HttpOnly one. It needs the "read_cookies" capability.
func (c *Client) Cookies(ctx context.Context, rawURL string) ([]*http.Cookie, error) {
	answer, err := c.workings().Cookies(ctx, rawURL)
	if err != nil {
		return nil, err
	}
	cookies := make([]*http.Cookie, len(answer.Cookies))
	for i, got := range answer.Cookies {
		cookies[i] = &http.Cookie{
			Name: got.Name, Value: got.Value, Domain: got.Domain, Path: got.Path,
			Secure: got.Secure, SameSite: sameSiteModes[got.SameSite],
		}
		if got.Expires != 0 {
			cookies[i].Expires = time.UnixMilli(got.Expires)
		}
	}
	return cookies, nil
}
