package proxy

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"golang.org/x/net/http/httpguts"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// forward sends one request to target, and passes on the answer or the failure.
// With a prefix, a redirect is made to lead back through it.
func (p *Proxy) forward(w http.ResponseWriter, r *http.Request, target, prefix string) {
	control := http.NewResponseController(w)
	_ = control.EnableFullDuplex() // A site may answer before it has the whole body.
	body := &requestBody{source: r.Body, ended: r.ContentLength == 0}
	defer body.finish(control)

	hop, err := p.send(r, target, body)
	if err != nil {
		failed := failure.From(err)
		if failed.Code != failure.CodeCanceled {
			p.notices.failed(failed)
		}
		writeFailure(w, failure.HandlingOf(failed.Code).HTTP, failed)
		return
	}
	resp := hop.Response
	defer func() { _ = resp.Body.Close() }()
	if hop.Note != "" {
		p.notices.say("Note from the user: " + hop.Note)
	}
	writeHead(w, resp, prefix)
	if resp.ContentLength < 0 {
		_ = control.Flush() // The first event of a stream may be a long way off.
	}
	if err := copyBody(w, control, resp.Body); err != nil {
		if r.Context().Err() == nil && !errors.Is(err, errProgramLeft) {
			p.notices.failed(hop.Then(err))
		}
		// The head goes out first, or the client would take the request for unsent and repeat it.
		_ = control.Flush()
		panic(http.ErrAbortHandler) // This closes the connection, so that a part cannot pass for the whole.
	}
}

func (p *Proxy) send(r *http.Request, target string, body io.ReadCloser) (*redirect.Hop, error) {
	header := endToEnd(r.Header)
	target, err := p.cleanHead(target, header)
	if err != nil {
		return nil, err
	}
	site, u, err := p.siteFor(target)
	if err != nil {
		return nil, err
	}
	if named := (&url.URL{Scheme: u.Scheme, Host: r.Host}); r.Host != "" && scope.Canonical(named).Host != scope.Canonical(u).Host {
		return nil, failure.BadRequest(fmt.Sprintf("the Host header %.260q is not the URL's host", r.Host), "Put the host in the URL.")
	}
	if httpguts.HeaderValuesContainsToken(r.Header["Upgrade"], "websocket") {
		return nil, failure.New(failure.CodeUnsupported, "tabwire cannot open a WebSocket", "Use the site's HTTP API, if it has one.")
	}
	ctx := bridge.WithApprovalNotice(intent.WithLabels(r.Context(), intent.Labels{Asker: "A program under tabwire exec"}), sync.OnceFunc(func() {
		p.notices.say(fmt.Sprintf("Waiting for you to allow %s %s in the browser's tabwire popup...", r.Method, u.Host+weburl.Path(u)))
	}))
	req, err := weburl.NewRequest(ctx, r.Method, scope.Canonical(u), nil)
	if err != nil {
		return nil, err
	}
	guarded := &guardedBody{ReadCloser: body, password: []byte(p.password)}
	if r.ContentLength != 0 {
		req.Body, req.ContentLength = guarded, r.ContentLength
	}
	req.Header = header
	maps.DeleteFunc(req.Header, func(name string, _ []string) bool { return site.OwnsHeader(name) })
	hop, err := redirect.Once(req, site.Route.Send) // Each redirect goes back to the program.
	if err != nil && guarded.found.Load() {
		stopped := holdsPasswordError("the body")
		stopped.Sent = failure.From(err).Sent
		return nil, stopped
	}
	return hop, err
}

// These speak of one connection. Alt-Svc would invite the client to open another, around the proxy.
var hopByHop = strings.Fields("Alt-Svc Connection Expect Keep-Alive Te Trailer Transfer-Encoding Upgrade")

func endToEnd(header http.Header) http.Header {
	kept := maps.Clone(header)
	for _, name := range hopByHop {
		delete(kept, name)
	}
	maps.DeleteFunc(kept, func(name string, _ []string) bool {
		return strings.HasPrefix(name, "Proxy-") || httpguts.HeaderValuesContainsToken(header["Connection"], name) && !strings.HasPrefix(name, "Tabwire-")
	})
	return kept
}

func writeHead(w http.ResponseWriter, resp *http.Response, prefix string) {
	header := w.Header()
	header["Content-Type"] = nil // Otherwise net/http guesses one.
	maps.Copy(header, endToEnd(resp.Header))
	if location := header.Get("Location"); prefix != "" && location != "" && resp.StatusCode/100 == 3 {
		if next, err := weburl.Parse(location, resp.Request.URL); err == nil {
			header.Set("Location", prefix+weburl.String(next))
		}
	}
	w.WriteHeader(resp.StatusCode)
}

var (
	errProgramLeft = errors.New("the program has closed its connection")
	copyBuffers    = sync.Pool{New: func() any { return new([64 << 10]byte) }}
)

// copyBody passes on each piece as it arrives.
func copyBody(w io.Writer, control *http.ResponseController, body io.Reader) error {
	buffer := copyBuffers.Get().(*[64 << 10]byte)
	defer copyBuffers.Put(buffer)
	for {
		n, readErr := body.Read(buffer[:])
		if n > 0 {
			if _, err := w.Write(buffer[:n]); err != nil || control.Flush() != nil {
				return errProgramLeft
			}
		}
		if readErr == io.EOF {
			return nil
		} else if readErr != nil {
			return readErr
		}
	}
}
