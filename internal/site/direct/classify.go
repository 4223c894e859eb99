package direct

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/protocol"
)

// maxHeldBody is the extension's limit. A body is held in memory to be classed, and while the user decides.
const maxHeldBody = protocol.MaxRequestBody

type verdictKey struct{}

// withVerdict gives a request its class as far as its head shows it. The step classify adds what the body shows.
func (r *Route) withVerdict(req *http.Request) *http.Request {
	return req.WithContext(context.WithValue(req.Context(), verdictKey{}, new(class.Of(class.Head(req), &r.rules))))
}

func verdictOf(req *http.Request) *class.Verdict {
	if verdict, found := req.Context().Value(verdictKey{}).(*class.Verdict); found {
		return verdict
	}
	return new(class.Of(class.Head(req), nil))
}

func isWrite(req *http.Request) bool { return verdictOf(req).Class != class.Read }

// classify reads the body if the decision can depend on it. The body is read
// once, so the bytes that are classed and shown on a card are the bytes that are sent.
func (r *Route) classify(req *http.Request, next http.RoundTripper) (*http.Response, error) {
	described, verdict := class.Head(req), verdictOf(req)
	if described.Unread && (r.site.Writes == "ask" || len(r.rules.Rules)+len(r.rules.GraphQL) > 0) {
		body, whole, err := holdBody(req)
		if err != nil {
			return nil, err
		}
		if whole {
			described.Body, described.Unread = body, false
			*verdict = class.Of(described, &r.rules)
		} else if r.site.Writes == "ask" {
			return nil, failure.New(failure.CodeTooLarge, fmt.Sprintf("a write that asks may have at most %d MiB", maxHeldBody>>20),
				`Send it in parts, or set writes = "allow".`)
		}
	}
	if intent.Of(req.Context()).ReadOnly && isWrite(req) {
		return nil, verdict.RefuseReadOnly(req.Method)
	}
	return next.RoundTrip(req)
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
