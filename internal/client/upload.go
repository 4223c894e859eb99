package client

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/protocol"
)

// upload is a request's body. Its start is kept, so that a small one goes out
// with the head and can be offered to a new session.
type upload struct {
	req   *http.Request
	size  int64 // -1 if unknown
	start []byte
	whole bool // start is all of it

	rest      io.Reader
	closeRest func()
	spent     *atomic.Bool // some of rest has been read
}

func tooLarge() error {
	return &failure.Error{
		Code:    failure.CodeTooLarge,
		Message: fmt.Sprintf("the request body is over the limit of %d MiB", protocol.MaxRequestBody>>20),
		Remedy:  "Send it in parts, if the site allows that.",
	}
}

func unreadableBody(err error) error {
	return &failure.Error{Code: failure.CodeBadRequest, Message: "the request body could not be read: " + err.Error(), Remedy: "Check its source and its ContentLength.", Err: err}
}

// newUpload takes over req.Body, which close closes.
func newUpload(req *http.Request) *upload {
	u := &upload{req: req, whole: req.Body == nil || req.Body == http.NoBody, closeRest: func() {}}
	if !u.whole {
		u.use(req.Body)
	}
	return u
}

func (u *upload) use(body io.ReadCloser) {
	u.rest, u.spent = body, new(atomic.Bool)
	u.closeRest = sync.OnceFunc(func() { _ = body.Close() })
}

func (u *upload) close() { u.closeRest() }

// readStart gives up when ctx ends, even on a body whose Read does not.
func (u *upload) readStart(ctx context.Context) error {
	declared := u.req.ContentLength
	if declared > protocol.MaxRequestBody {
		return tooLarge()
	}
	if u.whole {
		return nil
	}
	var start []byte
	done := make(chan error, 1)
	go func() {
		var err error
		start, err = io.ReadAll(io.LimitReader(u.rest, protocol.InlineBody+1))
		done <- err
	}()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case err := <-done:
		if err != nil {
			return unreadableBody(err)
		}
	}
	u.start, u.whole, u.size = start, len(start) <= protocol.InlineBody, declared
	if declared <= 0 {
		u.size = -1
	}
	if err := u.checkLength(int64(len(start)), u.whole); err != nil {
		return err
	}
	if u.whole {
		u.size = int64(len(start))
	}
	return nil
}

func (u *upload) checkLength(read int64, ended bool) error {
	if u.size >= 0 && (read > u.size || ended && read < u.size) {
		return unreadableBody(fmt.Errorf("its length is not the declared %d bytes", u.size))
	}
	if read > protocol.MaxRequestBody {
		return tooLarge()
	}
	return nil
}

// rewind prepares the body for another session, and reports whether it could.
func (u *upload) rewind() bool {
	if u.whole {
		return true
	}
	if u.req.GetBody == nil {
		// Claiming the old flag keeps the last send from starting on rest.
		unread := u.spent.CompareAndSwap(false, true)
		u.spent = new(atomic.Bool)
		return unread
	}
	body, err := u.req.GetBody()
	if err != nil {
		return false
	}
	u.close()
	u.use(body)
	u.start = nil
	return true
}

// send streams a body that is not whole. It works on a copy, since rewind may run before it returns.
func (u upload) send(ctx context.Context, stream *session.Stream) {
	sent := int64(len(u.start))
	if sent > 0 && stream.Write(ctx, u.start) != nil || !u.spent.CompareAndSwap(false, true) {
		return
	}
	for ended := false; !ended; {
		chunk := bytes.NewBuffer(make([]byte, 0, protocol.MaxChunk+bytes.MinRead))
		n, err := chunk.ReadFrom(io.LimitReader(u.rest, protocol.MaxChunk))
		sent, ended = sent+n, n < protocol.MaxChunk
		if err != nil {
			err = unreadableBody(err)
		} else {
			err = u.checkLength(sent, ended)
		}
		if err != nil {
			stream.Abort(err)
			return
		}
		if n > 0 && stream.Write(ctx, chunk.Bytes()) != nil {
			return
		}
	}
	stream.End(nil)
}
