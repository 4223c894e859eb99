package direct

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/protocol"
)

// maxHeldBody is the extension's limit. A body is held in memory to be classed, and while the user decides.
const maxHeldBody = protocol.MaxRequestBody

// classify reads the body if the decision can depend on it. The body is read
// once, so the bytes that are classed and shown on a card are the bytes that are sent.
func (r *Route) classify(req *http.Request) (verdict class.Verdict, err error) {
	described := class.Head(req)
	if described.Unread && (r.site.Writes == "ask" || len(r.rules.Rules)+len(r.rules.GraphQL) > 0) {
		body, whole, err := holdBody(req)
		if err != nil {
			return verdict, err
		}
		if whole {
			described.Body, described.Unread = body, false
		} else if r.site.Writes == "ask" {
			return verdict, failure.New(failure.CodeTooLarge, fmt.Sprintf("a write that asks may have at most %d MiB", maxHeldBody>>20),
				`Send it in parts, or set writes = "allow".`)
		}
	}
	return class.Of(described, &r.rules), nil
}

// holdBody reads req's body, and gives req one that yields the same bytes. If it is whole, GetBody yields them too.
func holdBody(req *http.Request) (body []byte, whole bool, err error) {
	if req.ContentLength > maxHeldBody {
		return nil, false, nil
	}
	source := req.Body
	if body, err = io.ReadAll(io.LimitReader(source, maxHeldBody+1)); err != nil {
		return nil, false, failure.BadRequest(fmt.Sprintf("the request's body cannot be read: %v", err), "Check its source, then try again.")
	}
	if len(body) > maxHeldBody {
		req.Body = struct {
			io.Reader
			io.Closer
		}{io.MultiReader(bytes.NewReader(body), source), source}
		return nil, false, nil
	}
	_ = source.Close()
	req.GetBody = func() (io.ReadCloser, error) {
		if len(body) == 0 {
			return http.NoBody, nil
		}
		return io.NopCloser(bytes.NewReader(body)), nil
	}
	req.ContentLength = int64(len(body))
	req.Body, _ = req.GetBody()
	return body, true, nil
}

// withFreshBody returns a copy of a request whose body, if it has one, is held.
func withFreshBody(ctx context.Context, req *http.Request) *http.Request {
	fresh := req.Clone(ctx)
	if req.Body != nil && req.Body != http.NoBody {
		fresh.Body, _ = req.GetBody()
	}
	return fresh
}
