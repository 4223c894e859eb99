package proxy

import (
	"bufio"
	"bytes"
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/sites"
)

// The first byte of a TLS connection. No HTTP request starts with it.
const tlsHandshake = 0x16

// A tunnel is a connection on which every request goes to one origin.
type tunnel struct {
	net.Conn
	origin string
}

// openTunnel answers a CONNECT, and hands the connection to the inner server.
func (p *Proxy) openTunnel(w http.ResponseWriter, r *http.Request) {
	conn, buffered, err := http.NewResponseController(w).Hijack()
	if err != nil {
		return
	}
	keep := context.AfterFunc(p.ctx, func() { _ = conn.Close() })
	defer keep()
	if opened := p.negotiate(conn, buffered.Reader, r.RequestURI); opened == nil || !p.tunnels.offer(opened) {
		_ = conn.Close()
	}
}

func (p *Proxy) negotiate(conn net.Conn, early *bufio.Reader, hostAndPort string) *tunnel {
	u, failed := p.checkTunnel(hostAndPort)
	if failed != nil {
		p.notices.failed(failed)
		refuseTunnel(conn, failed)
		return nil
	}
	_ = conn.SetDeadline(time.Time{})
	if _, err := io.WriteString(conn, "HTTP/1.1 200 Connection established\r\n\r\n"); err != nil {
		return nil
	}
	start, _ := early.Peek(early.Buffered())
	incoming := bufio.NewReader(io.MultiReader(bytes.NewReader(start), conn))
	first, err := incoming.Peek(1)
	if err != nil {
		return nil
	}
	conn = bufferedConn{conn, incoming}
	if first[0] != tlsHandshake {
		return &tunnel{conn, "http://" + u.Host} // Node's fetch opens a tunnel for plain http too.
	}
	// The certificate is for the host that was checked, whichever name the handshake asks for.
	host := scope.Canonical(u).Hostname()
	secured := tls.Server(conn, &tls.Config{
		NextProtos:     []string{"http/1.1"},
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return p.authority.certificateFor(host) },
	})
	if err := secured.Handshake(); err != nil {
		if p.ctx.Err() == nil {
			p.notices.say(fmt.Sprintf("tabwire: warning: the program gave up its TLS connection for %s: %v", host, err),
				"If it has its own list of certificates, add the file in SSL_CERT_FILE to that, or put TABWIRE_URL before its URLs.")
		}
		return nil
	}
	return &tunnel{secured, "https://" + u.Host}
}

func (p *Proxy) checkTunnel(hostAndPort string) (*url.URL, *failure.Error) {
	u, err := weburl.Parse("https://"+hostAndPort, nil)
	if err != nil || u.Port() == "" || u.Host != hostAndPort {
		return nil, failure.New(failure.CodeBadRequest, "a CONNECT needs a host and a port", "Write them like shop.example:443.")
	}
	if u.Host != p.address && !slices.ContainsFunc(p.sites, func(site *sites.Site) bool { return site.Covers(u) }) {
		return nil, outside(u)
	}
	return u, nil
}

// refuseTunnel puts the message in the status line, which is all that most clients show of a refused CONNECT.
func refuseTunnel(conn net.Conn, failed *failure.Error) {
	header := http.Header{}
	body := describe(failed, header)
	refusal := http.Response{
		ProtoMajor: 1, ProtoMinor: 1, StatusCode: failure.HandlingOf(failed.Code).HTTP, Status: terminal.Line("tabwire: " + failed.Error()),
		Header: header, Close: true, ContentLength: int64(len(body)), Body: io.NopCloser(bytes.NewReader(body)),
	}
	out := bufio.NewWriter(conn)
	_, _ = refusal.Write(out), out.Flush()
}

type originKey struct{}

func withOrigin(ctx context.Context, conn net.Conn) context.Context {
	return context.WithValue(ctx, originKey{}, conn.(*tunnel).origin)
}

// serveTunneled needs no password, since the tunnel's CONNECT had it.
func (p *Proxy) serveTunneled(w http.ResponseWriter, r *http.Request) {
	target := r.RequestURI
	if !r.URL.IsAbs() {
		target = r.Context().Value(originKey{}).(string) + target
	}
	p.serveURL(w, r, target)
}

type bufferedConn struct {
	net.Conn
	incoming *bufio.Reader
}

func (c bufferedConn) Read(p []byte) (int, error) { return c.incoming.Read(p) }

// A tunnelListener gives the inner server each tunnel that has been opened.
type tunnelListener struct {
	opened chan net.Conn
	closed <-chan struct{}
	addr   net.Addr
}

func (l *tunnelListener) offer(conn net.Conn) bool {
	select {
	case l.opened <- conn:
		return true
	case <-l.closed:
		return false
	}
}

func (l *tunnelListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.opened:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *tunnelListener) Addr() net.Addr { return l.addr }

// Close has nothing to do, because the proxy's context has ended by then.
func (l *tunnelListener) Close() error { return nil }
