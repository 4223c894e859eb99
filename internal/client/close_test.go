package client

import (
	"bytes"
	"net"
	"net/http"
	"runtime"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/host"
	"github.com/tabwire/tabwire/internal/dev/fakebrowser"
	"github.com/tabwire/tabwire/protocol"
)

// Each state leaves the client stuck somewhere, and returns the call that is waiting, if any.
var stuckStates = map[string]struct {
	reach func(*scene) <-chan error
	code  string
	sent  bool
}{
	"new": {reach: func(*scene) <-chan error { return nil }},
	"racing": {code: failure.CodeCanceled, reach: func(s *scene) <-chan error {
		silent, err := net.Listen("tcp4", host.Address(s.client.options.Port))
		if err != nil {
			s.Fatal(err)
		}
		s.Cleanup(func() { silent.Close() })
		call := s.start(s.Context(), "POST", nil)
		conn, err := silent.Accept()
		if err != nil {
			s.Fatal(err)
		}
		s.Cleanup(func() { conn.Close() })
		return call
	}},
	"waiting for a browser": {code: failure.CodeCanceled, reach: func(s *scene) <-chan error {
		call := s.start(s.Context(), "POST", nil)
		s.awaitHosting()
		return call
	}},
	"shaking hands": {code: failure.CodeCanceled, reach: func(s *scene) <-chan error {
		call, b, begun := s.start(s.Context(), "POST", nil), s.approvingBrowser(), make(chan bool, maxTries)
		b.Deaf = func(frame protocol.Frame) bool {
			if frame.Kind() == protocol.KindHandshake1 {
				begun <- true
			}
			return true
		}
		s.connect(b)
		within(s.T, begun)
		return call
	}},
	"introducing itself": {code: failure.CodeCanceled, reach: func(s *scene) <-chan error {
		call := s.start(s.Context(), "POST", nil)
		s.connect(fakebrowser.New("Work", s.record))
		s.await(protocol.TypeEnd)
		return call
	}},
	"pairing": {code: failure.CodeCanceled, reach: func(s *scene) <-chan error {
		call := inBackground(func() error { return s.client.Pair(s.Context(), PairOptions{}) })
		s.connect(s.approvingBrowser())
		s.await(protocol.TypeEnd)
		return call
	}},
	"idle": {reach: func(s *scene) <-chan error {
		call := s.start(s.Context(), "GET", nil)
		s.connect(s.approvingBrowser())
		s.succeed(call)
		return nil
	}},
	"uploading": {code: failure.CodeCanceled, reach: func(s *scene) <-chan error {
		call := s.start(s.Context(), "POST", bytes.NewReader(make([]byte, 1<<20)))
		s.connect(s.approvingBrowser())
		s.await(protocol.TypeHead)
		return call
	}},
	"awaiting a write": {code: failure.CodeOutcomeUnknown, sent: true, reach: func(s *scene) <-chan error {
		call := s.start(s.Context(), "POST", nil)
		s.connect(s.approvingBrowser())
		s.await(protocol.TypeEnd)
		return call
	}},
	"reading a body": {code: failure.CodeCanceled, sent: true, reach: func(s *scene) <-chan error {
		call := s.start(s.Context(), "GET", nil)
		s.connect(s.approvingBrowser())
		stream := s.await(protocol.TypeEnd)
		stream.Send(protocol.TypeHead, protocol.Response{Status: http.StatusOK})
		for range protocol.StreamWindow / protocol.MaxChunk {
			stream.Send(protocol.TypeData, make([]byte, protocol.MaxChunk))
		}
		s.await(protocol.TypeCredit)
		return call
	}},
	"waiting to resume, as a guest": {code: failure.CodeOutcomeUnknown, sent: true, reach: func(s *scene) <-chan error {
		s.host()
		call := s.start(s.Context(), "POST", nil)
		leave := s.connect(s.approvingBrowser())
		s.await(protocol.TypeEnd)
		leave()
		return call
	}},
}

func TestNoGoroutineOutlivesClose(t *testing.T) {
	for name, state := range stuckStates {
		t.Run(name, func(t *testing.T) {
			before := goleak.IgnoreCurrent()
			t.Cleanup(func() { goleak.VerifyNone(t, before) }) // last, when the test's own host has gone too
			s := newScene(t)
			call := state.reach(s)

			other := inBackground(s.client.Close)
			s.client.Close()
			stacks := make([]byte, 1<<20)
			stacks = stacks[:runtime.Stack(stacks, true)]
			for _, loop := range []string{"session.(*Session).run(", "link.(*Link).maintain(", "link.(*Link).beat("} {
				if strings.Contains(string(stacks), loop) {
					t.Errorf("Close returned before %s)", loop)
				}
			}
			if err := within(t, other); err != nil {
				t.Error(err)
			}
			if call != nil {
				s.want(call, state.code, state.sent)
			}
			s.want(s.start(t.Context(), "POST", nil), failure.CodeCanceled, false)
		})
	}
}
