// Package socket carries frames over a WebSocket, for hosts and clients alike.
package socket

import (
	"bytes"
	"context"
	"errors"
	"io"
	"sync"

	"github.com/coder/websocket"

	"github.com/tabwire/tabwire/protocol"
)

// Socket allows one reader and any number of writers. Closing it ends their calls.
type Socket struct{ conn *websocket.Conn }

// New takes over conn.
func New(conn *websocket.Conn) *Socket {
	conn.SetReadLimit(-1) // Read has its own limit
	return &Socket{conn}
}

// frameBuffer has one byte to spare, which shows that a message is too long.
type frameBuffer [protocol.MaxFrame + 1]byte

// A buffer is borrowed only once a frame has begun, so an idle socket holds none.
var buffers = sync.Pool{New: func() any { return new(frameBuffer) }}

// Recycle lets a later Read use the memory of a frame that Read has returned. Nothing may refer to the frame
// afterwards. It is optional, and spares the garbage collector from running throughout a large transfer.
func Recycle(frame protocol.Frame) {
	if cap(frame) == len(frameBuffer{}) {
		buffers.Put((*frameBuffer)(frame[:cap(frame)]))
	}
}

// Read returns the next frame, or protocol.ErrMalformed for a message that is not one.
func (s *Socket) Read() (protocol.Frame, error) {
	messageType, reader, err := s.conn.Reader(context.Background())
	if err != nil {
		return nil, err
	}
	if messageType != websocket.MessageBinary {
		return nil, protocol.ErrMalformed
	}
	buffer := buffers.Get().(*frameBuffer)
	size, err := readMessage(reader, buffer)
	if err == nil && size >= protocol.MaxChunk {
		return protocol.ParseFrame(buffer[:size])
	}
	// A smaller frame is copied, so that it does not hold a whole buffer while it waits in a queue.
	defer buffers.Put(buffer)
	if err != nil {
		return nil, err
	}
	return protocol.ParseFrame(bytes.Clone(buffer[:size]))
}

// readMessage does not use io.ReadFull, which would not tell a whole message from a connection that was cut.
func readMessage(message io.Reader, buffer *frameBuffer) (size int, err error) {
	for size < len(buffer) {
		n, err := message.Read(buffer[size:])
		size += n
		if err == io.EOF { // A wrapped EOF is the connection's, not the message's.
			return size, nil
		}
		if err != nil {
			return 0, err
		}
	}
	return 0, protocol.ErrMalformed
}

// Write sends a frame, and blocks while the other end does not read.
func (s *Socket) Write(frame protocol.Frame) error {
	return s.conn.Write(context.Background(), websocket.MessageBinary, frame)
}

// Drop closes the socket at once.
func (s *Socket) Drop() { _ = s.conn.CloseNow() }

// ErrFull is why a host turns away an end for which it has no room.
var ErrFull = errors.New("the host is full")

// Close tells the other end why the socket closes, and waits for its answer or for Drop.
func (s *Socket) Close(cause error) {
	switch {
	case errors.Is(cause, protocol.ErrMalformed):
		_ = s.conn.Close(websocket.StatusProtocolError, protocol.ErrMalformed.Error())
	case errors.Is(cause, ErrFull):
		_ = s.conn.Close(websocket.StatusTryAgainLater, ErrFull.Error())
	case cause == nil:
		_ = s.conn.Close(websocket.StatusNormalClosure, "")
	}
	s.Drop()
}

// IsFull reports whether an error from Read means that the host closed with ErrFull.
func IsFull(err error) bool { return websocket.CloseStatus(err) == websocket.StatusTryAgainLater }
