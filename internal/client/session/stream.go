package session

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/protocol"
)

// ErrStreamClosed is what a stream gives after Close.
var ErrStreamClosed = failure.Sentinel(failure.CodeCanceled, "the response body is closed", "Close it only once its work is done.")

const (
	maxOutbox  = 2 * protocol.MaxChunk // Write waits beyond this
	maxNotices = 16                    // unread
)

// Stream is one operation. One goroutine may write it while another reads it,
// and any may close it. Its fields are guarded by the session's lock.
type Stream struct {
	session  *Session
	id       uint32
	readable chan struct{}
	writable chan struct{}

	credit    int64  // for data to the browser
	endTicket uint64 // zero until the request is whole
	canceled  bool

	notices    [][]byte
	head       []byte
	unread     chunks
	window     int // what the browser may still send
	consumed   int // read, and not yet given back as credit
	creditedAt time.Time
	err        error // io.EOF after a clean end
}

// Open starts a stream. If whole, the request is just head and body, and they
// go out together. Otherwise Write and End must follow.
func (s *Session) Open(ctx context.Context, head any, body []byte, whole bool) (*Stream, error) {
	encoded, err := json.Marshal(head)
	if err != nil {
		return nil, err
	}
	if len(encoded) > protocol.MaxChunk {
		return nil, &failure.Error{
			Code:    failure.CodeTooLarge,
			Message: fmt.Sprintf("the URL and headers take %d bytes, and the limit is %d KiB", len(encoded), protocol.MaxChunk>>10),
			Remedy:  "Send the data in the body.",
		}
	}
	select {
	case s.slots <- struct{}{}:
	case <-s.ended:
		return nil, s.Err()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	// Canceled streams give back their slots, but their messages still have to go out.
	for s.channel.outboxBytes >= protocol.SessionWindow && s.err == nil && ctx.Err() == nil {
		drained := s.nextDrain()
		s.mu.Unlock()
		select {
		case <-drained:
		case <-s.ended:
		case <-ctx.Done():
		}
		s.mu.Lock()
	}
	if err := cmp.Or(s.err, ctx.Err()); err != nil {
		<-s.slots
		return nil, err
	}
	s.lastStream++
	stream := &Stream{
		session:    s,
		id:         s.lastStream,
		readable:   make(chan struct{}, 1),
		writable:   make(chan struct{}, 1),
		window:     protocol.StreamWindow,
		creditedAt: time.Now(),
	}
	s.streams[stream.id] = stream
	stream.send(protocol.TypeHead, encoded)
	if whole {
		stream.end(body)
	}
	return stream, nil
}

// Call runs an operation that has no body either way.
func (s *Session) Call(ctx context.Context, head, answer any, onNotice func(protocol.Notice)) error {
	stream, err := s.Open(ctx, head, nil, true)
	if err != nil {
		return err
	}
	defer stream.Close()
	return stream.Answer(ctx, answer, onNotice)
}

func (st *Stream) send(messageType protocol.Type, payload []byte) (ticket uint64) {
	defer signal(st.session.wake)
	return st.session.channel.Send(protocol.Message{Type: messageType, Stream: st.id, Payload: payload})
}

// Write sends a chunk of at most protocol.MaxChunk bytes, which it keeps, once there is credit for it.
func (st *Stream) Write(ctx context.Context, chunk []byte) error {
	s := st.session
	for {
		s.mu.Lock()
		if err := st.err; err != nil {
			s.mu.Unlock()
			return err
		}
		if st.credit >= int64(len(chunk)) && s.channel.outboxBytes < maxOutbox {
			st.credit -= int64(len(chunk))
			st.send(protocol.TypeData, chunk)
			s.mu.Unlock()
			return nil
		}
		drained := s.nextDrain()
		s.mu.Unlock()
		select {
		case <-st.writable:
		case <-drained:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// End says that the request is whole, after last, which must need no credit.
// Until then the browser sends nothing to the site.
func (st *Stream) End(last []byte) {
	st.session.mu.Lock()
	defer st.session.mu.Unlock()
	st.end(last)
}

func (st *Stream) end(last []byte) {
	if st.err != nil || st.canceled {
		return
	}
	if len(last) > 0 {
		st.send(protocol.TypeData, last)
	}
	st.endTicket = st.send(protocol.TypeEnd, nil)
}

// MayHaveArrived reports whether the browser has, or may yet get, the whole request.
// Ask once the stream has failed or is closed.
func (st *Stream) MayHaveArrived() bool {
	s := st.session
	s.mu.Lock()
	defer s.mu.Unlock()
	return st.endTicket != 0 && (s.err == nil || s.channel.Written(st.endTicket))
}

// Answer waits for the browser's head and decodes it. A refusal is a *protocol.Failure.
func (st *Stream) Answer(ctx context.Context, answer any, onNotice func(protocol.Notice)) error {
	for {
		st.session.mu.Lock()
		notices, head, err := st.notices, st.head, st.err
		st.notices = nil
		st.session.mu.Unlock()
		for _, encoded := range notices {
			var notice protocol.Notice
			if protocol.DecodeJSON(encoded, &notice) == nil && onNotice != nil {
				onNotice(notice)
			}
		}
		if head != nil {
			return protocol.DecodeJSON(head, answer)
		}
		if err != nil {
			return err
		}
		select {
		case <-st.readable:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// Read returns the answer's body as it arrives. Only the browser's own end gives io.EOF.
func (st *Stream) Read(p []byte) (n int, err error) {
	for {
		st.session.mu.Lock()
		n = st.unread.take(p)
		st.giveCredit(n)
		err = st.err
		st.session.mu.Unlock()
		if n > 0 || len(p) == 0 {
			return n, nil
		}
		if err != nil {
			return 0, err
		}
		<-st.readable
	}
}

// giveCredit also speaks up for a slow reader, whose body would be aborted as unread.
func (st *Stream) giveCredit(read int) {
	st.consumed += read
	if read == 0 || st.err != nil || st.consumed < protocol.StreamWindow/2 && time.Since(st.creditedAt) < 5*time.Second {
		return
	}
	st.send(protocol.TypeCredit, binary.BigEndian.AppendUint32(nil, uint32(st.consumed)))
	st.window += st.consumed
	st.consumed, st.creditedAt = 0, time.Now()
}

// Cancel asks the browser to stop. The stream stays open for its word on what was sent.
func (st *Stream) Cancel() {
	st.session.mu.Lock()
	defer st.session.mu.Unlock()
	st.cancel()
}

// cancel takes back an end that has not left, so that the request is certain not to run.
func (st *Stream) cancel() {
	if st.err != nil || st.canceled {
		return
	}
	st.canceled = true
	if st.endTicket != 0 && st.session.channel.Replace(st.endTicket, protocol.Message{Type: protocol.TypeCancel, Stream: st.id}) {
		st.endTicket = 0
		return
	}
	st.send(protocol.TypeCancel, nil)
}

// Close cancels the stream if it is unfinished, and drops what is unread.
func (st *Stream) Close() { st.Abort(ErrStreamClosed) }

// Abort is Close, with the error that the stream's calls then return.
func (st *Stream) Abort(cause error) {
	st.session.mu.Lock()
	defer st.session.mu.Unlock()
	if st.err == nil {
		st.cancel()
		st.finish(cause)
	} else if st.unread.size > 0 {
		st.err = cause
	}
	st.unread = chunks{}
}

func (st *Stream) finish(cause error) {
	st.err = cause
	delete(st.session.streams, st.id)
	<-st.session.slots
	signal(st.readable)
	signal(st.writable)
}

// receive copies what it keeps of the message. It returns an error if the browser breaks the protocol.
func (st *Stream) receive(message protocol.Message) error {
	answered := st.head != nil
	switch payload := message.Payload; message.Type {
	case protocol.TypeNotice:
		if !answered && len(st.notices) < maxNotices {
			st.notices = append(st.notices, bytes.Clone(payload))
		}
	case protocol.TypeHead:
		if answered {
			return protocol.ErrMalformed
		}
		st.head = bytes.Clone(payload)
	case protocol.TypeData:
		if st.window -= len(payload); !answered || len(payload) == 0 || st.window < 0 {
			return protocol.ErrMalformed
		}
		st.unread.add(payload)
	case protocol.TypeEnd:
		if !answered {
			return protocol.ErrMalformed
		}
		st.finish(io.EOF)
	case protocol.TypeError:
		refusal := new(protocol.Failure)
		if err := protocol.DecodeJSON(payload, refusal); err != nil {
			return err
		}
		st.finish(refusal)
	case protocol.TypeCredit:
		if len(payload) != 4 {
			return protocol.ErrMalformed
		}
		st.credit += int64(binary.BigEndian.Uint32(payload))
		signal(st.writable)
	default:
	}
	signal(st.readable)
	return nil
}
