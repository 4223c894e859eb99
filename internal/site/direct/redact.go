package direct

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
)

// sendAndRedact decodes the answer, and masks in it each secret that this site has used, so that no other step sees an echo.
func (r *Route) sendAndRedact(req *http.Request, isWrite bool) (*http.Response, error) {
	if req.Header.Get("Range") == "" && req.Method != http.MethodHead {
		req.Header.Set("Accept-Encoding", "gzip")
	}
	part := widenRange(req, r.masked.LongestEcho())
	raw, err := r.sender.send(req, isWrite)
	if err != nil {
		return nil, err
	}
	// A new value leaves behind the trailers, which net/http fills in unmasked.
	resp := &http.Response{
		Status: r.masked.String(raw.Status), StatusCode: raw.StatusCode,
		Proto: raw.Proto, ProtoMajor: raw.ProtoMajor, ProtoMinor: raw.ProtoMinor,
		Header: r.redactHeader(raw.Header), ContentLength: raw.ContentLength, Body: raw.Body,
	}
	if raw.Body == http.NoBody || req.Method == http.MethodHead {
		return resp, nil
	}
	ctx, stop := context.WithCancel(req.Context())
	var content io.Reader
	if isPartial(raw) && !r.masked.Empty() {
		content, err = part.cut(resp, raw.Header, r.masked.SameLengthReader(raw.Body))
	} else {
		content, err = r.redactBody(ctx, resp, raw)
	}
	redacted := &body{content, raw.Body, stop, func(err error) error {
		failed := failure.Within("the answer was cut short", r.sender.failure(req, err))
		failed.Sent = true
		return failed
	}}
	if err != nil {
		_ = redacted.Close()
		return nil, err
	}
	resp.Body = redacted
	return resp, nil
}

// redactBody returns raw's body decoded and masked, and makes resp's headers fit that.
func (r *Route) redactBody(ctx context.Context, resp, raw *http.Response) (content io.Reader, err error) {
	content, masking := raw.Body, !r.masked.Empty()
	switch encodings := encodingsOf(raw.Header); {
	case !canDecode(encodings) && masking:
		return nil, cannotCheck(fmt.Sprintf("%d in the encoding %.200q", raw.StatusCode, resp.Header.Get("Content-Encoding")),
			"Look for a form of it that the site answers plainly or in gzip.")
	case canDecode(encodings) && len(encodings) > 0:
		content, resp.Uncompressed = decode(ctx, content, encodings), true
		resp.Header.Del("Content-Encoding")
	}
	if masking {
		content = r.masked.Reader(content)
	}
	if masking || resp.Uncompressed {
		resp.Header.Del("Content-Length")
		resp.ContentLength = -1
	}
	return content, nil
}

func cannotCheck(answer, remedy string) error {
	failed := failure.New(bridge.CodeUnsupported, "the site answered "+answer+", which tabwire cannot check for secrets", "The request did arrive. "+remedy)
	failed.Sent = true
	return failed
}

func (r *Route) redactHeader(raw http.Header) http.Header {
	header := make(http.Header, len(raw))
	for name, values := range raw {
		// A cookie may be a session that the credential opened, and a site must not speak as tabwire.
		if name == "Set-Cookie" || name == "Set-Cookie2" || strings.HasPrefix(name, "Tabwire-") {
			continue
		}
		for _, value := range values {
			header[name] = append(header[name], r.masked.String(value))
		}
	}
	return header
}

type body struct {
	content      io.Reader
	raw          io.Closer
	stopDecoding context.CancelFunc
	explain      func(error) error
}

func (b *body) Read(p []byte) (int, error) {
	n, err := b.content.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = b.explain(err)
	}
	return n, err
}

func (b *body) Close() error {
	b.stopDecoding()
	return b.raw.Close()
}
