package mcptool

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/route"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

// Do sends a request with [Server.HTTPClient], and follows redirects. Unless
// body is nil it is sent as JSON.
func (s *Server) Do(ctx context.Context, method, url string, body any) (*http.Response, error) {
	var content []byte
	if body != nil {
		var err error
		if content, err = json.Marshal(body); err != nil {
			return nil, failure.BadRequest(err.Error(), "Give a body that has a JSON form.")
		}
	}
	target, err := weburl.Parse(url, nil)
	if err != nil {
		return nil, failure.BadRequest(err.Error(), "Write it like https://www.shop.example/orders.")
	}
	req, err := weburl.NewRequest(ctx, method, target, bytes.NewReader(content))
	if err != nil {
		return nil, failure.BadRequest(err.Error(), "Use a method like GET or POST.")
	}
	if body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	return s.http.Do(req)
}

// anySite judges a response without its server. All that counts is that it came through the browser.
var anySite = answer.Caller{Route: route.Browser("", &config.Site{Via: config.ViaBrowser}, nil, nil)}

// DecodeJSON takes what [Server.Do] returned, decodes the body into a T, and
// closes it. A bot challenge is bot_wall, and a body over 10 MiB too_large. A
// status outside 2xx, a sign-in page, or a body that does not fit T is a
// [*bridge.Error] with the code site_error. An empty body gives the zero T.
func DecodeJSON[T any](resp *http.Response, err error) (T, error) {
	var value T
	if err != nil {
		return value, err
	}
	hop := redirect.HopOf(resp)
	result := anySite.Judge(hop, answer.Request{Request: hop.Request, Read: convert.Read})
	if result.Err != nil || result.Kind() == convert.Text && result.Text() == "" {
		return value, result.Err
	}
	decoder := json.NewDecoder(strings.NewReader(result.Text()))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		return value, &bridge.Error{
			Code:    bridge.CodeSiteError,
			Message: fmt.Sprintf("the site's answer (%s) is not the JSON expected: %v", result.MediaType(), err),
			Remedy:  "Check that the user is signed in to the site in the browser. If so, the site may have changed.",
			Sent:    true,
			Err:     err,
		}
	}
	return value, nil
}
