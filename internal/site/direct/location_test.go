package direct

import (
	"bufio"
	"context"
	"fmt"
	"maps"
	"net"
	"net/http"
	"net/textproto"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

func TestNoHeaderRepeatsAWithheldLocation(t *testing.T) {
	const target = "other.example/back?code=sign-in"
	for locations, host := range map[string]string{
		"https://" + target:                     "other.example",
		`/\` + target:                           "other.example",
		"/in-scope\r\nLocation: //" + target:    "other.example",
		"app:" + target:                         "no host",
		"https://" + target + "\r\nLocation: /": "other.example",
	} {
		raw := fmt.Sprintf("HTTP/1.1 307 See %[2]s\r\nLocation: %[1]s\r\nRefresh: 0; url=%[2]s\r\nLink: <%[2]s>\r\nX-Next: %[2]s\r\nRetry-After: 1\r\n\r\n%[2]s", locations, target)
		f := newFixture(t, domains+"writes = 'ask'", answering(raw), func(o *Options) {
			o.Authorize = func(*http.Request) (string, error) { return "fine", nil }
		})
		got := f.send("POST", api, "x").want(307)
		if names := slices.Sorted(maps.Keys(got.Header)); !slices.Equal(names, []string{"Retry-After", bridge.HeaderNote, bridge.HeaderWithheldHost}) ||
			got.Header.Get(bridge.HeaderWithheldHost) != host || strings.Contains(got.Status+got.text, "sign-in") {
			t.Errorf("%q gave %s, %v, %q", locations, got.Status, got.Header, got.text)
		}
	}
}

// echoingTarget plays a site or a proxy that redirects to X-Location once, and
// answers with the target in its request line. Go's own server refuses a path like /100%.
func echoingTarget(o *Options) {
	redirected := false
	o.network.dial = func(context.Context, string, string) (net.Conn, error) {
		ours, theirs := net.Pipe()
		go func() {
			defer theirs.Close()
			reader := textproto.NewReader(bufio.NewReader(theirs))
			line, _ := reader.ReadLine()
			header, _ := reader.ReadMIMEHeader()
			status := "200 OK"
			if location := header.Get("X-Location"); location != "" && !redirected {
				status, redirected = "307 Moved\r\nLocation: "+location, true
			}
			fmt.Fprintf(theirs, "HTTP/1.1 %s\r\nConnection: close\r\n\r\n%s", status, strings.Fields(line)[1])
		}()
		return ours, nil
	}
}

func TestTheSiteGetsThePathThatABrowserWouldSend(t *testing.T) {
	const origin = "http://api.example.com"
	proxied := func(o *Options) { o.network.proxy = http.ProxyURL(&url.URL{Scheme: "http", Host: "proxy.internal"}) }
	for _, c := range []struct{ typed, location, want string }{
		{"/f/a%2Fb c", "", "/f/a%2Fb%20c"},
		{"/f/a%2Fcafé?é 100%", "", "/f/a%2Fcaf%C3%A9?%C3%A9%20100%"},
		{"/a%2Fb/100%?q", "", "/a%2Fb/100%?q"},
		{"//100%", "", origin + "//100%"},
		{"/", "/f/a%2Fb c", "/f/a%2Fb%20c"},
		{"/", "/a%2Fb/100%#50%", "/a%2Fb/100%"},
		{"/", `a\b`, "/a/b"},
		{"/a%2Fb/100%/old", "new", "/a%2Fb/100%/new"},
		{"/a%2Fb c/old", "?page=2", "/a%2Fb%20c/old?page=2"},
	} {
		for _, f := range []*fixture{newFixture(t, domains, nil, echoingTarget), newFixture(t, domains, nil, echoingTarget, proxied)} {
			u, err := url.Parse(origin + c.typed) // as a Go program does, if it can
			if err != nil {
				u, _ = weburl.Parse(origin+c.typed, nil)
			}
			req, _ := weburl.NewRequest(t.Context(), http.MethodGet, u, nil)
			req.Header.Set("X-Location", c.location)
			got := f.do(req).want(200)
			if got.text != c.want {
				t.Errorf("%+v: the site got %s", c, got.text)
			}
			if hop := got.Request.Response; c.location != "" && hop.Header.Get("Location") != c.location {
				t.Errorf("%+v: the redirect is left with %v", c, hop.Header)
			}
			c.want = origin + strings.TrimPrefix(c.want, origin) // A proxy gets the whole URL.
		}
	}
}
