package redirect

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/failure"
)

// redirectOnce answers the first request with a redirect, and each later one with 200.
type redirectOnce struct {
	status   int
	location string
	requests int
}

func (s *redirectOnce) send(req *http.Request) (*Hop, error) {
	resp := &http.Response{StatusCode: http.StatusOK, Request: req, Header: http.Header{}, Body: io.NopCloser(strings.NewReader(""))}
	if s.requests++; s.requests == 1 {
		resp.StatusCode, resp.Header = s.status, http.Header{"Location": {s.location}}
	}
	return HopOf(resp), nil
}

func TestAWriteThatTheSiteOnlyRedirectsIsNoSuccess(t *testing.T) {
	for _, c := range []struct {
		method, path string
		status       int
		location     string
		named        string // in the error; empty if the redirect is followed
	}{
		{"PUT", "/a", 301, "/b?v=2", "http://shop.example/b?v=2"},
		{"PATCH", "/a", 301, "/b", "/b"},
		{"DELETE", "/a", 301, "/b", "/b"},
		{"POST", "/a", 301, "/b", "/b"},
		{"POST", "/a", 302, "/a/", "/a/"},
		{"POST", "/a?x=1", 302, "https://shop.example/a?x=1", "https://shop.example/a?x=1"},
		{"POST", "/a", 302, "http://www.shop.example/a", "www.shop.example"},
		{"POST", "/a", 302, "/login?code=private", "sign-in page, http://shop.example/login"},
		{"POST", "/a", 303, "/users/sign_in", "sign-in page"},
		{"POST", "/a", 302, "/a", ""},
		{"POST", "/a", 302, "/orders/7", ""},
		{"POST", "/a", 303, "/a/", ""},
		{"POST", "/logout", 302, "/login", ""},
		{"POST", "/a", 307, "/a/", ""},
		{"GET", "/a", 301, "/login", ""},
	} {
		site := &redirectOnce{status: c.status, location: c.location}
		req, _ := http.NewRequest(c.method, "http://shop.example"+c.path, nil)
		resp, err := Client(Sender(site.send)).Do(req)
		if resp != nil {
			resp.Body.Close()
		}
		if c.named == "" {
			wantNote := c.method != "GET" && c.status != 307
			if err != nil || (HopOf(resp).Replaced() != nil) != wantNote {
				t.Errorf("%+v: got %v", c, err)
			}
			continue
		}
		if err == nil {
			t.Errorf("%+v was reported as a success", c)
		} else if got := failure.From(err); got.Code != failure.CodeSiteError || !strings.Contains(got.Message, c.named) || strings.Contains(got.Message, "private") || site.requests != 1 {
			t.Errorf("%+v: got %v after %d requests", c, got, site.requests)
		}
	}
}
