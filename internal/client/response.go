package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/protocol"
)

func newResponse(req *http.Request, answer protocol.Response, stream *session.Stream) *http.Response {
	resp := &http.Response{
		Status:        strings.TrimSpace(fmt.Sprint(answer.Status, " ", cmp.Or(answer.StatusText, http.StatusText(answer.Status)))),
		StatusCode:    answer.Status,
		Proto:         "HTTP/1.1",
		ProtoMajor:    1,
		ProtoMinor:    1,
		Header:        make(http.Header, len(answer.Headers)),
		ContentLength: -1,
		Uncompressed:  answer.Decoded,
		Request:       req,
	}
	for _, header := range answer.Headers {
		resp.Header.Add(header[0], runesAsBytes(header[1]))
	}
	if length, err := strconv.ParseUint(resp.Header.Get("Content-Length"), 10, 63); err == nil {
		resp.ContentLength = int64(length)
	}
	if resp.StatusCode == http.StatusNoContent || resp.StatusCode == http.StatusNotModified {
		resp.ContentLength = 0
	}
	ctx := req.Context()
	resp.Body = &responseBody{stream, context.AfterFunc(ctx, func() { stream.Abort(ctx.Err()) })}
	return resp
}

// upgrade gives resp its request as the browser sent it, with https. It also makes a Location
// absolute, because [http.Client] would resolve it against the URL with http.
func upgrade(resp *http.Response) {
	req := resp.Request.Clone(resp.Request.Context())
	req.URL.Scheme, req.URL.Host = "https", strings.TrimSuffix(req.URL.Host, ":80")
	if location, err := url.Parse(resp.Header.Get("Location")); err == nil && *location != (url.URL{}) && !location.IsAbs() {
		resp.Header.Set("Location", req.URL.ResolveReference(location).String())
	}
	resp.Request = req
}

type responseBody struct {
	stream    *session.Stream
	stopWatch func() bool
}

func (b *responseBody) Read(p []byte) (int, error) {
	n, err := b.stream.Read(p)
	if err == nil || err == io.EOF { //nolint:errorlint // only the stream's own EOF is a clean end
		return n, err
	}
	e := failure.From(err)
	if errors.Is(err, session.ErrLost) {
		e = failure.Within("the response was cut short", e)
		e.Code = failure.CodeNetwork
	}
	if e.Code == failure.CodeNetwork {
		e.Err = io.ErrUnexpectedEOF
	}
	e.Sent = true
	return n, e
}

func (b *responseBody) Close() error {
	b.stopWatch()
	b.stream.Close()
	return nil
}
