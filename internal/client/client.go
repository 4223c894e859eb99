// Package client is the browser route: it finds the browser for a site, pairs with it, and sends it requests.
//
// Package bridge is its public front. The packages in this folder are its parts: a session runs over a link to the host.
package client

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/client/link"
	"github.com/tabwire/tabwire/protocol"
)

// Client reaches one site through one browser. It is safe for concurrent use.
type Client struct {
	options     Options
	browser     string // the user's choice, by name or ID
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

// New checks a declaration as it was typed, and returns its client. It does no network I/O.
func New(typed scope.Declaration, browser string, chosen Options) (*Client, error) {
	declaration, err := normalize(typed)
	declared, _ := json.Marshal(declaration)
	if err == nil && len(declared) > protocol.MaxChunk/8 {
		err = fmt.Errorf("it takes %d bytes, and the limit is %d KiB", len(declared), protocol.MaxChunk/8>>10)
	}
	if err != nil {
		return nil, &failure.Error{Code: failure.CodeBadConfig, Message: fmt.Sprintf("site %.100q: %v", typed.Name, err), Remedy: "Correct the site's settings."}
	}
	name := identity.Name{Program: programName(), Site: typed.Name}
	if declaration.Has(scope.Learn) {
		name.Program += "+learn" // With the site's own key, learning would replace the site's approval.
	}
	return &Client{
		options:     chosen,
		browser:     browser,
		declaration: declaration,
		declared:    string(declared),
		store:       identity.NewStore(home.Locate(chosen.Home)),
		name:        name,
		link:        link.New(chosen.Port, chosen.Logger),
		dialing:     make(chan struct{}, 1),
	}, nil
}

func normalize(site scope.Declaration) (declaration scope.Declaration, err error) {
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
	site.Scope, err = scope.Normalize(site.Scope)
	return site, err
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

// Close aborts the client's requests and waits for its goroutines.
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
