// Package session is the client's end of an encrypted session with one
// browser. A session outlives any one link, and carries many streams.
package session

import (
	"fmt"
	"sync"
	"time"

	"github.com/tabwire/tabwire/crypto"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/link"
	"github.com/tabwire/tabwire/internal/client/socket"
	"github.com/tabwire/tabwire/protocol"
)

// ErrLost means that the session cannot be resumed. A new one may work.
var ErrLost = failure.Sentinel(failure.CodeNoBrowser, "the session with the browser was lost",
	"Check that the browser is running and responsive, then try again.")

// Silence is counted in ticks rather than time, so that this process's own sleep loses nothing.
const (
	tick       = time.Second
	probeTicks = 2
	graceTicks = int(protocol.ResumeGrace / tick)
)

// Session is safe for concurrent use.
type Session struct {
	Browser       protocol.Browser // its ID, name and version are proved
	Features      []string         // from the browser's greeting
	HandshakeHash crypto.HandshakeHash

	id       protocol.SessionID
	link     *link.Link
	wake     chan struct{} // the channel may have a frame to write
	slots    chan struct{} // one for each open stream
	ended    chan struct{}
	finished chan struct{} // run has returned

	mu         sync.Mutex
	err        error
	channel    *Channel
	route      route // zero while the host has none
	silent     int   // ticks spent waiting for the browser
	streams    map[uint32]*Stream
	lastStream uint32
	drained    chan struct{} // closed when the outbox shrinks, if a stream waits for that
}

type route struct {
	wire    *link.Wire
	browser uint32
}

func newSession(l *link.Link, r route, browser protocol.Browser) *Session {
	return &Session{
		Browser:  browser,
		link:     l,
		route:    r,
		wake:     make(chan struct{}, 1),
		slots:    make(chan struct{}, protocol.MaxStreams),
		ended:    make(chan struct{}),
		finished: make(chan struct{}),
		streams:  map[uint32]*Stream{},
	}
}

// Err is why the session ended, or nil while it lasts.
func (s *Session) Err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

// End fails the session's streams with cause, and tells the browser to abort them.
func (s *Session) End(cause error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.end(cause)
}

// Finished closes once the session has ended and has said so to the browser.
func (s *Session) Finished() <-chan struct{} { return s.finished }

func (s *Session) end(cause error) {
	if s.err != nil {
		return
	}
	s.err = cause
	for _, stream := range s.streams {
		stream.finish(cause)
	}
	close(s.ended)
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// run is the session's one writer.
func (s *Session) run(closing <-chan struct{}) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	changed := s.followBrowser()
	for {
		s.flush()
		select {
		case <-s.wake:
		case <-changed:
			changed = s.followBrowser()
		case <-ticker.C:
			changed = s.followBrowser()
			s.tick()
		case <-closing:
			s.End(link.ErrClosed)
		case <-s.ended:
			if view, _ := s.link.Watch(); view.Wire != nil {
				view.Wire.Send(protocol.NewFrame(protocol.KindClose, s.id, nil))
			}
			return
		}
	}
}

func (s *Session) flush() {
	for {
		var frame protocol.Frame
		s.mu.Lock()
		wire := s.route.wire
		if wire != nil && s.err == nil {
			frame = s.channel.Next()
		}
		if frame != nil && s.drained != nil {
			close(s.drained)
			s.drained = nil
		}
		s.mu.Unlock()
		if frame == nil {
			return
		}
		wire.Send(frame)
	}
}

func (s *Session) nextDrain() <-chan struct{} {
	if s.drained == nil {
		s.drained = make(chan struct{})
	}
	return s.drained
}

// followBrowser resumes the session if the way to its browser has changed.
func (s *Session) followBrowser() (changed <-chan struct{}) {
	view, changed := s.link.Watch()
	var next route
	restarted := false
	for _, browser := range view.Browsers {
		if browser.ID == s.Browser.ID && browser.Instance == s.Browser.Instance {
			next = route{view.Wire, browser.Link}
		} else if browser.ID == s.Browser.ID {
			restarted = true
		}
	}
	s.mu.Lock()
	moved := next != s.route
	if moved {
		s.route = next
		s.channel.Detach()
		s.channel.Resume()
	}
	if restarted && next.wire == nil {
		s.end(fmt.Errorf("%w: the browser or its extension restarted", ErrLost))
	}
	s.mu.Unlock()
	if moved && next.wire != nil {
		next.wire.Send(protocol.RouteFrame(s.id, next.browser))
	}
	return changed
}

// tick probes a browser that has gone quiet while it owes us something, and gives up on it in the end.
func (s *Session) tick() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.channel.Acknowledge()
	if len(s.streams) == 0 && len(s.channel.kept) == 0 && s.channel.attached {
		s.silent = 0
		return
	}
	s.silent++
	if s.silent > graceTicks {
		s.end(fmt.Errorf("%w: the browser was silent for %v", ErrLost, protocol.ResumeGrace))
	} else if s.silent%probeTicks == 0 {
		s.channel.Resume()
	}
}

// receive runs on the link's reader, so it never blocks.
func (s *Session) receive(frame protocol.Frame) {
	defer socket.Recycle(frame)
	s.mu.Lock()
	defer s.mu.Unlock()
	switch frame.Kind() {
	case protocol.KindGone:
		s.route = route{}
		s.channel.Detach()
	case protocol.KindClose:
		s.end(fmt.Errorf("%w: the browser ended it", ErrLost))
	case protocol.KindSealed, protocol.KindControl:
		if err := s.deliver(frame); err != nil {
			s.end(fmt.Errorf("%w: %w", ErrLost, err))
		}
	default:
	}
}

func (s *Session) deliver(frame protocol.Frame) error {
	ackedBefore := s.channel.acked
	messages, fresh, err := s.channel.Receive(frame)
	if err != nil {
		return err
	}
	// A browser that talks but does not hear us needs a probe as much as a silent one.
	if fresh && s.channel.attached && (len(s.channel.kept) == 0 || s.channel.acked > ackedBefore) {
		s.silent = 0
	}
	for _, message := range messages {
		if stream := s.streams[message.Stream]; stream != nil {
			if err := stream.receive(message); err != nil {
				return err
			}
		}
	}
	if s.channel.control != controlNone || len(s.channel.outbox)+len(s.channel.kept) > 0 {
		signal(s.wake)
	}
	return nil
}
