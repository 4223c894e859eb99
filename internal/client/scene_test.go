package client

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"testing"
	"time"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/client/host"
	"github.com/tabwire/tabwire/internal/dev/fakebrowser"
	"github.com/tabwire/tabwire/internal/dev/testkit"
	"github.com/tabwire/tabwire/protocol"
)

// scene is a client and a fake browser, for moments at which a real browser cannot be held.
type scene struct {
	*testing.T
	client *Client
	heard  chan heard // what the fake browser leaves to the test
}

type heard struct {
	*fakebrowser.Stream
	protocol.Message
}

func newScene(t *testing.T, reads ...string) *scene {
	return newSceneWith(t, scope.Scope{Reads: reads})
}

func newSceneWith(t *testing.T, declared scope.Scope) *scene {
	declared.Domains = []string{"shop.test"}
	options := Options{Port: testkit.FreePort(t), Home: t.TempDir(), Logger: slog.New(slog.DiscardHandler), HeaderTimeout: time.Minute, ApprovalWait: time.Minute}
	client, err := New(scope.Declaration{Name: "shop", Scope: declared}, "", options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { client.Close() })
	return &scene{t, client, make(chan heard, 1000)}
}

// host makes somebody other than the client the host.
func (s *scene) host() {
	h, err := host.Start(s.client.options.Port)
	if err != nil {
		s.Fatal(err)
	}
	s.Cleanup(h.Close)
}

// awaitHosting asks the client's link, because polling host.Holds would compete with the host for its beacon.
func (s *scene) awaitHosting() {
	s.Helper()
	testkit.Eventually(s, "the client is the host", func() bool {
		view, _ := s.client.link.Watch()
		return view.Hosting
	})
}

func (s *scene) record(stream *fakebrowser.Stream, message protocol.Message) {
	s.heard <- heard{stream, message}
}

func (s *scene) approvingBrowser() *fakebrowser.Browser {
	return fakebrowser.New("Work", fakebrowser.Approving(s.record))
}

func (s *scene) connect(b *fakebrowser.Browser) (leave func()) {
	return b.Connect(s, s.client.options.Port)
}

// await returns the stream of the next message of a type, and fails if that is the request's end instead.
func (s *scene) await(messageType protocol.Type) *fakebrowser.Stream {
	s.Helper()
	for {
		next := within(s.T, s.heard)
		if next.Type == messageType {
			return next.Stream
		}
		if next.Type == protocol.TypeEnd {
			s.Fatalf("the browser got a whole %s", next.Head.Method)
		}
	}
}

// start sends a request and reads its answer, in the background.
func (s *scene) start(ctx context.Context, method string, body io.Reader) <-chan error {
	return s.startAt(ctx, method, "/orders", body)
}

func (s *scene) startAt(ctx context.Context, method, path string, body io.Reader) <-chan error {
	req, err := http.NewRequestWithContext(ctx, method, "https://shop.test"+path, body)
	if err != nil {
		s.Fatal(err)
	}
	return inBackground(func() error {
		resp, err := s.client.Send(req)
		if err != nil {
			return err
		}
		defer resp.Body.Close()
		_, err = io.Copy(io.Discard, resp.Body)
		return err
	})
}

// succeed answers the next whole request, which must be call's.
func (s *scene) succeed(call <-chan error) {
	s.Helper()
	s.await(protocol.TypeEnd).Answer(protocol.Response{Status: http.StatusOK})
	if err := within(s.T, call); err != nil {
		s.Fatal(err)
	}
}

func (s *scene) want(call <-chan error, code string, sent bool) {
	s.Helper()
	err := within(s.T, call)
	if e, ok := errors.AsType[*failure.Error](err); !ok || e.Code != code || e.Sent != sent {
		s.Fatalf("got %#v, want %s with Sent %v", err, code, sent)
	}
}

func inBackground(act func() error) <-chan error {
	done := make(chan error, 1)
	go func() { done <- act() }()
	return done
}

func within[T any](t *testing.T, c <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-c:
	case <-time.After(time.Minute):
		t.Fatal("nothing happened for a minute")
	}
	return value
}
