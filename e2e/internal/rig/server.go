package rig

import (
	"bytes"
	"crypto/tls"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"

	"github.com/tabwire/tabwire/internal/demo/shop"
)

// keptBody is how much of each request's body a Server records.
const keptBody = 64 << 10

// Server is a site on loopback that records what it receives. In the browser
// every name under .test leads to loopback, so only the port picks the server.
type Server struct {
	Host string
	Port int

	rig    *Rig
	scheme string
	server *http.Server

	mu       sync.Mutex
	requests []Request
}

// Request is what a Server received.
type Request struct {
	Method string
	Host   string // with the port
	Path   string
	Query  string
	Proto  string
	Header http.Header
	Body   string // the first 64 KiB
}

func (r Request) String() string { return r.Method + " " + r.Host + r.Path }

// Serve starts an HTTP/1.1 site. A nil handler answers "ok". The browser's own
// requests for /favicon.ico reach neither the handler nor the record.
func (r *Rig) Serve(host string, handler http.Handler) *Server {
	return r.serve("http", host, handler, nil)
}

// ServeTLS is Serve with https and HTTP/2. The browser accepts its certificate.
func (r *Rig) ServeTLS(host string, handler http.Handler) *Server {
	return r.serve("https", host, handler, nil)
}

// ServeTrusted is ServeTLS with a valid certificate. Browsers that the rig starts afterwards
// check certificates as a user's browser does, so they refuse that of ServeTLS, and obey HSTS.
func (r *Rig) ServeTrusted(host string, handler http.Handler) *Server {
	r.t.Helper()
	r.needOwnBrowser("ServeTrusted")
	var err error
	if r.issuer == nil {
		r.issuer, err = newIssuer()
		r.must(err, "making a certificate authority")
	}
	certificate, err := r.issuer.issue(host)
	r.must(err, "making a certificate")
	return r.serve("https", host, handler, &tls.Config{Certificates: []tls.Certificate{certificate}})
}

// Shop serves the sample shop as shop.test. See [Browser.SignIn].
func (r *Rig) Shop() *Server { return r.Serve("shop.test", shop.New()) }

func (r *Rig) serve(scheme, host string, handler http.Handler, config *tls.Config) *Server {
	if handler == nil {
		handler = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "ok") })
	}
	s := &Server{Host: host, rig: r, scheme: scheme}
	server := httptest.NewUnstartedServer(s.recording(handler))
	server.Config.ErrorLog = log.New(io.Discard, "", 0) // Browsers abandon spare connections.
	if scheme == "https" {
		server.EnableHTTP2, server.TLS = true, config
		server.StartTLS()
	} else {
		server.Start()
	}
	s.server = server.Config
	r.t.Cleanup(s.Crash)
	s.Port = server.Listener.Addr().(*net.TCPAddr).Port
	return s
}

// Crash closes the port and every connection, without waiting for handlers. A handler may call it.
func (s *Server) Crash() { s.server.Close() }

func (s *Server) recording(handler http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/favicon.ico" {
			w.WriteHeader(http.StatusNoContent)
			return
		}
		start, _ := io.ReadAll(io.LimitReader(r.Body, keptBody)) // The handler meets any error again.
		r.Body = struct {
			io.Reader
			io.Closer
		}{io.MultiReader(bytes.NewReader(start), r.Body), r.Body}
		s.mu.Lock()
		s.requests = append(s.requests,
			Request{r.Method, r.Host, r.URL.Path, r.URL.RawQuery, r.Proto, r.Header.Clone(), string(start)})
		s.mu.Unlock()
		handler.ServeHTTP(w, r)
	})
}

// URL is the address of path. URL("") is the origin.
func (s *Server) URL(path string) string { return s.URLAt(s.Host, path) }

// URLAt reaches the same server under another name.
func (s *Server) URLAt(host, path string) string {
	return fmt.Sprintf("%s://%s:%d%s", s.scheme, host, s.Port, path)
}

// Requests returns, oldest first, the requests that match pattern, which is
// "POST /orders", "/orders", "POST", or "" for all.
func (s *Server) Requests(pattern string) []Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(s.requests), func(r Request) bool {
		return slices.ContainsFunc(strings.Fields(pattern), func(part string) bool { return part != r.Method && part != r.Path })
	})
}

// Count is how many requests match pattern so far.
func (s *Server) Count(pattern string) int { return len(s.Requests(pattern)) }

// WantCount fails the test unless exactly want requests match pattern by now.
func (s *Server) WantCount(pattern string, want int) {
	s.rig.t.Helper()
	if got := s.Count(pattern); got != want {
		s.rig.t.Fatalf("%s received %q %d times, want %d; in all: %v", s.Host, pattern, got, want, s.Requests(""))
	}
}

// Last waits until a request matches pattern, and returns the newest that does.
func (s *Server) Last(pattern string) Request {
	s.rig.t.Helper()
	s.rig.Until(fmt.Sprintf("%s to receive %q", s.Host, pattern), func() bool { return s.Count(pattern) > 0 })
	matches := s.Requests(pattern)
	return matches[len(matches)-1]
}
