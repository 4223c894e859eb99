package direct

import (
	"cmp"
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/site/redact"
)

const (
	defaultHeaderTimeout = 30 * time.Second
	maxHeaderSize        = 256 << 10
	idleConnections      = 32
	idleWait             = 90 * time.Second
)

// sender is the last step. Its connections are its site's alone, since the
// address rules differ from site to site.
type sender struct {
	network       network
	reads, writes *http.Transport
	masked        *redact.Secrets
}

// proxyKey holds a request's proxy in its context, where the dialer can see it.
type proxyKey struct{}

func proxyIn(ctx context.Context) *url.URL {
	proxy, _ := ctx.Value(proxyKey{}).(*url.URL)
	return proxy
}

func newSender(n network, allowPrivate bool, headerTimeout time.Duration, masked *redact.Secrets) *sender {
	if n.dial == nil {
		n = realNetwork()
	}
	sessions := tls.NewLRUClientSessionCache(0)
	newTransport := func() *http.Transport {
		return &http.Transport{
			Proxy: func(req *http.Request) (*url.URL, error) { return proxyIn(req.Context()), nil },
			DialContext: func(ctx context.Context, kind, address string) (net.Conn, error) {
				if proxyIn(ctx) != nil {
					return n.dial(ctx, kind, address) // the user's own choice, and usually private
				}
				return n.dialChecked(ctx, address, allowPrivate)
			},
			TLSClientConfig:        &tls.Config{ClientSessionCache: sessions, MinVersion: tls.VersionTLS12},
			TLSHandshakeTimeout:    dialWait,
			ResponseHeaderTimeout:  cmp.Or(headerTimeout, defaultHeaderTimeout),
			MaxResponseHeaderBytes: maxHeaderSize,
			MaxIdleConns:           4 * idleConnections,
			MaxIdleConnsPerHost:    idleConnections,
			IdleConnTimeout:        idleWait,
			DisableCompression:     true, // the redacting step decodes
		}
	}
	s := &sender{network: n, reads: newTransport(), writes: newTransport(), masked: masked}
	s.reads.ForceAttemptHTTP2 = true
	// net/http repeats some requests by itself, on a reused connection and over
	// HTTP/2. It repeats none on a new HTTP/1.1 connection, so each write gets one.
	s.writes.DisableKeepAlives = true
	return s
}

func (s *sender) send(req *http.Request, isWrite bool) (*http.Response, error) {
	proxy, err := s.network.proxy(req)
	if err != nil {
		// Its message quotes the variable, which may hold a password.
		return nil, failure.New(bridge.CodeBadConfig, "the proxy in the environment cannot be used", "Correct or unset HTTPS_PROXY and HTTP_PROXY.")
	}
	var connected atomic.Bool
	ctx := httptrace.WithClientTrace(context.WithValue(req.Context(), proxyKey{}, proxy), &httptrace.ClientTrace{
		GotConn: func(httptrace.GotConnInfo) { connected.Store(true) },
	})
	transport := s.reads
	if isWrite {
		transport = s.writes
	}
	resp, err := transport.RoundTrip(withExactTarget(req.WithContext(ctx), proxy != nil))
	if err == nil {
		return resp, nil
	}
	failed := s.failure(req, err)
	if failed.Sent = connected.Load(); failed.Sent && isWrite {
		return nil, failure.OutcomeUnknown(req.Method, failed)
	}
	return nil, failed
}

// withExactTarget changes req so that net/http sends its path as a browser would, even one like /100%.
func withExactTarget(req *http.Request, proxied bool) *http.Request {
	u, path := *req.URL, weburl.Path(req.URL)
	if path == u.EscapedPath() {
		return req
	}
	// An Opaque that starts with two slashes is sent as a whole URL, which is also what a proxy needs for plain http.
	u.Opaque = path
	if strings.HasPrefix(path, "//") || proxied && u.Scheme == "http" {
		u.Opaque = "//" + u.Host + path
	}
	req.URL = &u
	return req
}

// failure words a network error, which may quote what the site sent.
func (s *sender) failure(req *http.Request, err error) *bridge.Error {
	failed := failure.FromNetwork(cmp.Or(req.Context().Err(), err))
	if failed.Code == bridge.CodeNetwork || failed.Code == bridge.CodeTimeout {
		return failure.Within(req.URL.Host, failure.Masked(failed, s.masked.String))
	}
	return failed
}
