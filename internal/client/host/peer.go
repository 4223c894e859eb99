package host

import (
	"bufio"
	"net"
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/tabwire/tabwire/internal/client/socket"
	"github.com/tabwire/tabwire/protocol"
)

// A session's window keeps an honest peer's queue well under this, resends included.
const maxQueued = 4 * protocol.SessionWindow

var heartbeat = protocol.NewFrame(protocol.KindHeartbeat, protocol.SessionID{}, nil)

// peer is one connection, with one goroutine that reads it and one that writes it.
type peer struct {
	socket  *socket.Socket
	conn    net.Conn
	dropped chan struct{}
	wake    chan struct{}
	relayed chan struct{} // a client's last frame has reached its browser's socket

	// Heartbeats spent in the present read and the present write; -1 outside one.
	silent, stalled atomic.Int32

	// Guarded by Host.mu.
	hello    protocol.Hello
	sessions map[protocol.SessionID]struct{}

	mu     sync.Mutex
	queue  []queuedFrame
	queued int // bytes
}

type queuedFrame struct {
	frame     protocol.Frame
	written   chan<- struct{}
	isRelayed bool // The frame is in this queue only, so its memory is free once it is written.
}

func newPeer(s *socket.Socket, conn net.Conn) *peer {
	p := &peer{
		socket:   s,
		conn:     conn,
		dropped:  make(chan struct{}),
		wake:     make(chan struct{}, 1),
		relayed:  make(chan struct{}, 1),
		sessions: map[protocol.SessionID]struct{}{},
	}
	p.stalled.Store(-1)
	return p
}

func (p *peer) read() (protocol.Frame, error) {
	p.silent.Store(0)
	defer p.silent.Store(-1)
	return p.socket.Read()
}

// send queues a frame that the host has made itself.
func (p *peer) send(frame protocol.Frame) { p.enqueue(queuedFrame{frame: frame}) }

// enqueue never blocks. A peer that has fallen too far behind is dropped, and resumes on a new link.
func (p *peer) enqueue(next queuedFrame) {
	p.mu.Lock()
	p.queued += next.cost()
	overflow := p.queued > maxQueued
	if !overflow {
		p.queue = append(p.queue, next)
	}
	p.mu.Unlock()
	if overflow {
		p.drop()
	}
	signal(p.wake)
}

// cost counts a frame's bookkeeping too, so that tiny frames cannot exceed the limit.
// A frame whose sender waits for it is free: each client has only one.
func (q queuedFrame) cost() int {
	if q.written != nil {
		return 0
	}
	return len(q.frame) + 64
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func (p *peer) writeQueued() {
	for {
		select {
		case <-p.dropped:
			return
		case <-p.wake:
		}
		p.mu.Lock()
		batch := p.queue
		p.queue = nil
		p.mu.Unlock()
		for i, next := range batch {
			batch[i] = queuedFrame{}
			p.stalled.Store(0)
			err := p.socket.Write(next.frame)
			p.stalled.Store(-1)
			if err != nil {
				// The reader ends the link, once it has relayed what the peer sent before it left.
				return
			}
			p.mu.Lock()
			p.queued -= next.cost()
			p.mu.Unlock()
			signal(next.written)
			if next.isRelayed {
				socket.Recycle(next.frame)
			}
		}
	}
}

// beat counts heartbeats rather than time, so that the host's own sleep drops nobody.
func (p *peer) beat() {
	for _, counter := range []*atomic.Int32{&p.silent, &p.stalled} {
		if beats := counter.Load(); beats >= 0 && counter.CompareAndSwap(beats, beats+1) && beats >= protocol.SilentBeats {
			p.drop()
		}
	}
	p.send(heartbeat)
}

// drop never blocks, unlike closing the WebSocket, so it may be called under a lock.
func (p *peer) drop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	select {
	case <-p.dropped:
	default:
		close(p.dropped)
		_ = p.conn.Close()
	}
}

// keptConn keeps hold of the connection that the WebSocket library takes over.
type keptConn struct {
	http.ResponseWriter
	conn net.Conn
}

func (k *keptConn) Hijack() (conn net.Conn, buffers *bufio.ReadWriter, err error) {
	k.conn, buffers, err = http.NewResponseController(k.ResponseWriter).Hijack()
	return k.conn, buffers, err
}
