// Package proxy sends the HTTP requests of any program through tabwire.
//
// A [Proxy] listens on loopback, and [Proxy.Environment] tells a program how to
// use it. A request can arrive in three ways, and each needs the proxy's password:
//
//   - With a whole URL as its target, which is how clients send http to a proxy.
//   - Inside a CONNECT tunnel. The proxy is the tunnel's far end, and answers TLS
//     with a certificate from an authority that it made for this run.
//   - With a whole URL after the prefix in TABWIRE_URL.
//
// Each is then sent as one hop by its site's route, which checks it like any
// other request. The proxy itself never connects to anything.
package proxy

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"regexp"
	"sync"
	"time"

	"github.com/tabwire/tabwire/internal/site/sites"
)

const (
	// headWait limits how long a connection is kept before it has shown the password.
	headWait = 30 * time.Second
	maxHead  = 1 << 20
)

// A Proxy serves the sites that it was started with, and refuses all other hosts.
type Proxy struct {
	sites     []*sites.Site
	address   string // 127.0.0.1:PORT
	password  string
	prefixes  *regexp.Regexp
	authority *authority
	trustDir  string // holds the files of certificates
	notices   notices

	front   *http.Server // takes connections from the port
	inner   *http.Server // takes those of tunnels
	tunnels *tunnelListener

	ctx     context.Context // ends at Close
	stop    context.CancelFunc
	serving sync.RWMutex // read-locked by each handler, so that Close can wait for them
}

// Start starts a proxy. It tells the user about failures and cards on stderr.
func Start(served []*sites.Site, stderr io.Writer) (p *Proxy, err error) {
	p = &Proxy{sites: served, password: rand.Text(), notices: notices{stderr: stderr}}
	var domains []string
	for _, site := range served {
		domains = append(domains, site.Domains...)
	}
	if p.authority, err = newAuthority(domains); err != nil {
		return nil, fmt.Errorf("making a certificate authority: %w", err)
	}
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("opening a port for the proxy: %w", err)
	}
	if p.trustDir, err = os.MkdirTemp("", "tabwire-exec-"); err != nil {
		_ = listener.Close()
		return nil, fmt.Errorf("making a folder for the proxy's certificate: %w", err)
	}
	p.address = listener.Addr().String()
	p.prefixes = prefixPattern(p.address, p.password)
	p.ctx, p.stop = context.WithCancel(context.Background())
	p.tunnels = &tunnelListener{opened: make(chan net.Conn), closed: p.ctx.Done(), addr: listener.Addr()}
	p.front, p.inner = p.newServer(p.serveFront), p.newServer(p.serveTunneled)
	p.front.ReadHeaderTimeout = headWait
	p.inner.ConnContext = withOrigin
	go func() { _ = p.front.Serve(listener) }()
	go func() { _ = p.inner.Serve(p.tunnels) }()
	return p, nil
}

// newServer never closes an idle connection, because a client that finds one
// closed under its request may send that request again.
func (p *Proxy) newServer(serve http.HandlerFunc) *http.Server {
	return &http.Server{
		MaxHeaderBytes:               maxHead,
		DisableGeneralOptionsHandler: true,
		BaseContext:                  func(net.Listener) context.Context { return p.ctx },
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			p.serving.RLock()
			defer p.serving.RUnlock()
			serve(w, r)
		}),
	}
}

// Close cancels the requests that are under way, waits for them, and removes the proxy's files.
func (p *Proxy) Close() error {
	p.stop()
	_, _ = p.front.Close(), p.inner.Close()
	p.serving.Lock()
	defer p.serving.Unlock()
	return os.RemoveAll(p.trustDir)
}
