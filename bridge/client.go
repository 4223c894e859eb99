// Package bridge sends HTTP requests as the user's signed-in browser, to the
// sites that the user has approved and no others. Cookies and tokens stay in
// the browser.
//
// A [Client] is an [net/http.RoundTripper], so it works with any SDK that takes
// an [net/http.Client]. Before the user has approved the [Site], requests fail
// with [CodePairingRequired] and a code to show; [Client.Pair] waits instead.
package bridge

import (
	"context"
	"net/http"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/client"
)

// Response headers that tabwire adds. A site cannot forge them.
const (
	// HeaderNote holds the note that the user left with an approval, percent-encoded.
	HeaderNote = redirect.NoteHeader
	// HeaderWithheldHost stands in for Location when a write is redirected out of the site's domains.
	HeaderWithheldHost = redirect.WithheldHeader
)

// Client reaches one site through one browser. It is safe for concurrent use.
type Client client.Client

func (c *Client) workings() *client.Client { return (*client.Client)(c) }

// New checks site and returns its client. It does no network I/O: the first
// request finds or becomes the host, and then the browser.
func New(site Site, opts ...Option) (*Client, error) {
	chosen, err := applyOptions(opts)
	if err != nil {
		return nil, err
	}
	workings, err := client.New(site.declaration(), site.Browser, chosen)
	return (*Client)(workings), err
}

// RoundTrip sends one request through the browser, and follows no redirect. Its
// error is an [*Error]. The response body streams, and must be closed.
//
// The browser owns User-Agent, Accept-Encoding, Content-Length, Connection, Date
// and Expect, so the request's own are left out. Any other header that a browser
// forbids, such as Cookie, is [CodeBadRequest]. Compressed answers arrive decoded,
// and Set-Cookie never arrives.
//
// tabwire never sends a write twice. One that may have reached the site but got
// no response is [CodeOutcomeUnknown]. The browser itself repeats a request if a
// reused connection is reset or answers 408.
func (c *Client) RoundTrip(req *http.Request) (*http.Response, error) {
	return redirect.Sender(c.workings().Send).RoundTrip(req)
}

// HTTPClient returns a new http.Client that sends through c and follows up to
// five redirects, each checked like any request. A redirect which shows that the
// site ignored a write, such as a 301 for a PUT, is [CodeSiteError]. Set its
// CheckRedirect to change that. Prefer a context's deadline to its Timeout, with which net/http
// replaces an [*Error] by its text.
func (c *Client) HTTPClient() *http.Client { return redirect.Client(c) }

// ReadPage loads a URL in a tab of the extension's own, and waits for the page's
// script to build it. The body of the response is what the page then shows, as
// HTML, and its Request has the URL at which the tab ended. It needs
// [CapabilityReadPage], and a GET of the URL must be a read.
//
// An answer that is not a page, such as JSON or a download, is returned as a GET
// would return it, if the site also has [CapabilityFetch].
func (c *Client) ReadPage(ctx context.Context, rawURL string) (*http.Response, error) {
	u, _ := weburl.Parse(rawURL, nil) // CheckURL refuses nil
	if err := c.workings().CheckURL(u); err != nil {
		return nil, err
	}
	req, err := weburl.NewRequest(ctx, http.MethodGet, u, nil)
	if err != nil {
		return nil, failure.From(err)
	}
	last, err := redirect.Follow(req, c.workings().Render)
	if err != nil {
		return nil, err
	}
	return last.Response, nil
}

// PairOptions connect [Client.Pair] to the user.
type PairOptions struct {
	// OnCode gets each code to show. The user approves only a card that has the same one.
	OnCode func(code string)
	// ConfirmBrowser is asked about a browser that the user has not paired with
	// before, when no known one can serve. It should ask the user. If it is nil
	// or says no, Pair fails with [CodeBrowserUnknown].
	ConfirmBrowser func(Browser) bool
}

// Pair raises the site's card in the browser and waits until the user has
// answered it. It returns at once if the site is approved as it stands.
func (c *Client) Pair(ctx context.Context, opts PairOptions) error {
	inner := client.PairOptions{OnCode: opts.OnCode}
	if opts.ConfirmBrowser != nil {
		inner.ConfirmBrowser = func(browser client.Browser) bool { return opts.ConfirmBrowser(Browser(browser)) }
	}
	return c.workings().Pair(ctx, inner)
}

// Close aborts the client's requests and waits for its goroutines. If it was
// the host, another client takes over at once.
func (c *Client) Close() error { return c.workings().Close() }
