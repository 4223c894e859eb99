package direct

import (
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

const maxLoggedText = 1024

// record logs a request when it fails, or when its answer ends.
func (r *Route) record(req *http.Request, started time.Time, hop *redirect.Hop, err error) {
	u := scope.Canonical(req.URL)
	logged := func(text string) string {
		text = r.masked.String(text)
		return strings.ToValidUTF8(text[:min(len(text), maxLoggedText)], "")
	}
	e := entry{
		Time: started.UnixMilli(), Event: "request", Site: r.name, Decision: allowed, Class: hop.Class,
		Method: logged(method(req)), Host: logged(u.Host), Path: logged(weburl.Path(u)), Tool: logged(intent.Of(req.Context()).Tool),
	}
	finish := func(err error) {
		e.Duration = time.Since(started).Milliseconds()
		if err != nil {
			failed := failure.FromNetwork(err)
			e.Error = failed.Code
			if !failed.Sent && !slices.Contains([]string{bridge.CodeNetwork, bridge.CodeTimeout, bridge.CodeCanceled}, failed.Code) {
				e.Decision = refused
			}
		}
		r.log.add(e)
	}
	if err != nil {
		finish(err)
		return
	}
	e.Status = hop.StatusCode
	hop.Body = &countedBody{ReadCloser: hop.Body, ended: func(size int64, err error) {
		e.Size = &size
		finish(err)
	}}
}

type countedBody struct {
	io.ReadCloser
	size  atomic.Int64 // Close may be called during a Read
	once  sync.Once
	ended func(size int64, err error)
}

func (b *countedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	b.size.Add(int64(n))
	if errors.Is(err, io.EOF) {
		b.end(nil)
	} else if err != nil {
		b.end(err)
	}
	return n, err
}

func (b *countedBody) Close() error {
	b.end(nil)
	return b.ReadCloser.Close()
}

func (b *countedBody) end(err error) { b.once.Do(func() { b.ended(b.size.Load(), err) }) }
