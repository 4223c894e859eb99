// Package fakebrowser is for tests: it speaks the browser's side of the protocol,
// and says whatever a test tells it to.
package fakebrowser

import (
	"context"
	"crypto/ecdh"
	"crypto/rand"
	"encoding/json"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/coder/websocket"

	"github.com/tabwire/tabwire/crypto"
	"github.com/tabwire/tabwire/internal/base/version"
	"github.com/tabwire/tabwire/internal/client/host"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/internal/client/socket"
	"github.com/tabwire/tabwire/internal/dev/testkit"
	"github.com/tabwire/tabwire/protocol"
)

// Browser has a key of its own, whatever its Hello claims.
type Browser struct {
	Hello protocol.Hello
	// Features are those that its greeting lists.
	Features []string
	// Deaf makes it ignore the frames for which it is true.
	Deaf func(protocol.Frame) bool
	// Handshakes counts those that a client finished, and so revealed its key in.
	Handshakes atomic.Int32

	key   *ecdh.PrivateKey
	serve func(*Stream, protocol.Message)

	mu       sync.Mutex
	socket   *socket.Socket
	sessions map[protocol.SessionID]*Session
}

// Session is the fake browser's end of a session.
type Session struct {
	Handshake    *crypto.Handshake
	Introduction protocol.Head

	channel *session.Channel
	streams map[uint32]*Stream
}

// Stream is an operation that a client has opened.
type Stream struct {
	*Session
	Head protocol.Head

	browser *Browser
	id      uint32
}

// New returns a browser that calls serve with each message, one at a time.
func New(name string, serve func(*Stream, protocol.Message)) *Browser {
	key, _ := ecdh.X25519().GenerateKey(rand.Reader) // never fails
	hello := protocol.Hello{
		Protocols: []int{protocol.Version}, Version: version.Number,
		ID: crypto.BrowserID(key.PublicKey().Bytes()), Instance: rand.Text(), Name: name,
	}
	return &Browser{Hello: hello, key: key, serve: serve, sessions: map[protocol.SessionID]*Session{}}
}

// Approving claims that every site is approved, and leaves the other operations to serve.
func Approving(serve func(*Stream, protocol.Message)) func(*Stream, protocol.Message) {
	return func(s *Stream, message protocol.Message) {
		if s.Head.Op != protocol.OpIntroduce && s.Head.Op != protocol.OpStatus {
			serve(s, message)
		} else if message.Type == protocol.TypeHead {
			s.Answer(protocol.Standing{Pairing: protocol.Paired, Permitted: true})
		}
	}
}

// Connect waits for a host on the port, and stays on that link until leave is called or the test ends.
func (b *Browser) Connect(t testing.TB, port int) (leave func()) {
	t.Helper()
	options := &websocket.DialOptions{HTTPHeader: http.Header{"Origin": {"chrome-extension://fakebrowser"}}}
	var link *socket.Socket
	testkit.Eventually(t, "a host takes the fake browser", func() bool {
		conn, _, err := websocket.Dial(context.Background(), "ws://"+host.Address(port)+protocol.BrowserPath, options)
		if err == nil {
			link = socket.New(conn)
		}
		return err == nil
	})
	b.mu.Lock()
	b.socket = link
	b.mu.Unlock()
	_ = link.Write(protocol.LinkFrame(protocol.KindHello, b.Hello))
	greeted, done := make(chan struct{}), make(chan struct{})
	go b.read(link, sync.OnceFunc(func() { close(greeted) }), done)
	<-greeted
	leave = func() {
		link.Drop()
		<-done
	}
	t.Cleanup(leave)
	return leave
}

func (b *Browser) read(link *socket.Socket, greeted func(), done chan<- struct{}) {
	defer close(done)
	for {
		frame, err := link.Read()
		greeted()
		if err != nil {
			return
		}
		if b.Deaf != nil && b.Deaf(frame) {
			continue
		}
		s, messages := b.receive(frame)
		for _, message := range messages {
			if message.Type == protocol.TypeHead {
				s.open(b, message)
			}
			b.serve(s.streams[message.Stream], message)
		}
	}
}

func (s *Session) open(b *Browser, head protocol.Message) {
	stream := &Stream{Session: s, browser: b, id: head.Stream}
	_ = json.Unmarshal(head.Payload, &stream.Head)
	s.streams[head.Stream] = stream
	if stream.Head.Op == protocol.OpIntroduce {
		s.Introduction = stream.Head
	}
}

// receive trusts the client to keep to the protocol.
func (b *Browser) receive(frame protocol.Frame) (s *Session, messages []protocol.Message) {
	b.mu.Lock()
	defer b.mu.Unlock()
	id := frame.Session()
	switch s = b.sessions[id]; {
	case frame.Kind() == protocol.KindHeartbeat:
		_ = b.socket.Write(frame)
	case frame.Kind() == protocol.KindHandshake1:
		versions, first := frame.Body()[:2], frame.Body()[2:]
		handshake, _ := crypto.NewHandshake(false, b.key, crypto.Prologue(versions, crypto.VersionList(b.Hello.Protocols), id), rand.Reader)
		_, _ = handshake.Read(first)
		greeting, _ := json.Marshal(protocol.Greeting{Name: b.Hello.Name, Version: b.Hello.Version, Features: b.Features})
		second, _ := handshake.Write(greeting)
		b.sessions[id] = &Session{Handshake: handshake, streams: map[uint32]*Stream{}}
		_ = b.socket.Write(protocol.NewFrame(protocol.KindHandshake2, id, second))
	case s == nil:
	case frame.Kind() == protocol.KindHandshake3:
		_, _ = s.Handshake.Read(frame.Body())
		s.channel = session.NewChannel(id, s.Handshake.Outgoing, s.Handshake.Incoming)
		b.Handshakes.Add(1)
	case s.channel != nil && (frame.Kind() == protocol.KindSealed || frame.Kind() == protocol.KindControl):
		messages, _, _ = s.channel.Receive(frame)
		b.flush(s)
	}
	return s, messages
}

func (b *Browser) flush(s *Session) {
	for frame := s.channel.Next(); frame != nil; frame = s.channel.Next() {
		_ = b.socket.Write(frame)
	}
}

// Send sends payload as it is if it is bytes, and otherwise as JSON. Any goroutine may call it.
func (s *Stream) Send(messageType protocol.Type, payload any) {
	data, isBytes := payload.([]byte)
	if !isBytes {
		data, _ = json.Marshal(payload)
	}
	s.browser.mu.Lock()
	defer s.browser.mu.Unlock()
	s.channel.Send(protocol.Message{Type: messageType, Stream: s.id, Payload: data})
	s.browser.flush(s.Session)
}

// Answer sends a head and ends the stream.
func (s *Stream) Answer(head any) {
	s.Send(protocol.TypeHead, head)
	s.Send(protocol.TypeEnd, []byte{})
}
