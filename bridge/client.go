// Package bridge sends HTTP requests as the user's signed-in browser, to the
// sites that the user has approved and no others. Cookies and tokens stay in
// the browser.
//
// A [Client] is an [net/http.RoundTripper], so it works with any SDK that takes
// an [net/http.Client]. Before the user has approved the [Site], requests fail
// with [CodePairingRequired] and a code to show; [Client.Pair] waits instead.
package bridge

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/client/link"
	"github.com/tabwire/tabwire/protocol"
)

// Client reaches one site through one browser. It is safe for concurrent use.
type Client struct {
	options
	browser     string // Site.Browser
	declaration scope.Declaration
	declared    string // the declaration as it is signed
	store       identity.Store
	name        identity.Name
	link        *link.Link
	dialing     chan struct{} // held while a session is set up

	mu      sync.Mutex
	closed  bool
	current *connection
}

// New checks site and returns its client. It does no network I/O: the first
// request finds or becomes the host, and then the browser.
func New(site Site, opts ...Option) (*Client, error) {
	chosen, err := applyOptions(opts)
	if err != nil {
		return nil, err
	}
	declaration, err := declare(site)
	declared, _ := json.Marshal(declaration)
	if err == nil && len(declared) > protocol.MaxChunk/8 {
		err = fmt.Errorf("it takes %d bytes, and the limit is %d KiB", len(declared), protocol.MaxChunk/8>>10)
	}
	if err != nil {
		return nil, &Error{Code: CodeBadConfig, Message: fmt.Sprintf("site %.100q: %v", site.Name, err), Remedy: "Correct the site's settings."}
	}
	name := identity.Name{Program: programName(), Site: site.Name}
	if declaration.Has(scope.Learn) {
		name.Program += "+learn" // With the site's own key, learning would replace the site's approval.
	}
	return &Client{
		options:     chosen,
		browser:     site.Browser,
		declaration: declaration,
		declared:    string(declared),
		store:       identity.NewStore(home.Locate(chosen.home)),
		name:        name,
		link:        link.New(chosen.port, chosen.logger),
		dialing:     make(chan struct{}, 1),
	}, nil
}

func declare(site Site) (declaration scope.Declaration, err error) {
	// The limit leaves room for the longest domain, which names a site that is not configured.
	const longest = 256
	unfit := func(text string) bool {
		return len(text) > longest || !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl)
	}
	switch {
	case strings.TrimSpace(site.Name) == "" || unfit(site.Name):
		return declaration, fmt.Errorf("name: give it one line of 1 to %d bytes", longest)
	case unfit(site.Version):
		return declaration, fmt.Errorf("version: give it one line of up to %d bytes", longest)
	case site.MaxInFlight < 0 || site.MaxInFlight > scope.MostInFlight:
		return declaration, fmt.Errorf("max_in_flight: %d is not from 1 to %d", site.MaxInFlight, scope.MostInFlight)
	}
	typed := scope.Scope{Domains: site.Domains, Capabilities: site.Capabilities, Page: site.Page, InTab: site.InTab, Reads: site.Reads, GraphQL: site.GraphQL}
	for _, rule := range site.Rules {
		typed.Rules = append(typed.Rules, scope.Rule(rule))
	}
	for _, token := range site.Tokens {
		typed.Tokens = append(typed.Tokens, scope.Token(token))
	}
	normal, err := scope.Normalize(typed)
	return scope.Declaration{Name: site.Name, Version: site.Version, MaxInFlight: site.MaxInFlight, Scope: normal}, err
}

// programName keeps apart the identities of programs that choose the same site name.
var programName = sync.OnceValue(func() string {
	info, ok := debug.ReadBuildInfo()
	switch {
	case ok && info.Path == "github.com/tabwire/tabwire/cmd/tabwire":
		return ""
	case ok && info.Main.Path != "":
		return info.Main.Path
	}
	return filepath.Base(os.Args[0])
})

// HTTPClient returns a new http.Client that sends through c and follows up to
// five redirects, each checked like any request. A redirect which shows that the
// site ignored a write, such as a 301 for a PUT, is [CodeSiteError]. Set its
// CheckRedirect to change that. Prefer a context's deadline to its Timeout, with which net/http
// replaces an [*Error] by its text.
func (c *Client) HTTPClient() *http.Client {
	return redirect.Client(c)
}

// Close aborts the client's requests and waits for its goroutines. If it was
// the host, another client takes over at once.
func (c *Client) Close() error {
	c.mu.Lock()
	current := c.current
	c.closed = true
	c.mu.Unlock()
	if current == nil {
		c.link.Close()
		return nil
	}
	current.End(link.ErrClosed)
	select {
	case <-current.Finished():
	case <-time.After(link.Farewell):
	}
	c.link.Close()
	return nil
}
