package client

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/dev/fakebrowser"
	"github.com/tabwire/tabwire/internal/dev/testkit"
	"github.com/tabwire/tabwire/protocol"
)

// withSession returns once the client has used b.
func (s *scene) withSession(b *fakebrowser.Browser) (leave func()) {
	s.Helper()
	s.host()
	leave = s.connect(b)
	s.succeed(s.start(s.Context(), "GET", nil))
	return leave
}

func (s *scene) restart(b *fakebrowser.Browser, leave func()) {
	leave()
	b.Hello.Instance += "+"
	s.connect(b)
}

func TestWriteThatWasNotWholeGoesToTheNextSession(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	b := s.approvingBrowser()
	leave := s.withSession(b)
	body := bytes.Repeat([]byte("0123456789"), 100_000)
	call := s.start(t.Context(), "POST", io.MultiReader(bytes.NewReader(body))) // it cannot be read twice
	s.await(protocol.TypeHead)
	s.restart(b, leave)

	stream := s.await(protocol.TypeHead)
	stream.Send(protocol.TypeCredit, []byte{1, 0, 0, 0})
	var got []byte
	for next := within(t, s.heard); next.Type == protocol.TypeData; next = within(t, s.heard) {
		got = append(got, next.Payload...)
	}
	stream.Answer(protocol.Response{Status: http.StatusOK})
	if err := within(t, call); err != nil || !bytes.Equal(got, body) || stream.Head.Again {
		t.Errorf("got %v, %d of %d bytes, and Again %v", err, len(got), len(body), stream.Head.Again)
	}
}

func TestReadThatIsSentAgainSaysSo(t *testing.T) {
	t.Parallel()
	s := newScene(t, "POST /orders")
	b := s.approvingBrowser()
	leave := s.withSession(b)
	call := s.start(t.Context(), "POST", strings.NewReader("query"))
	s.await(protocol.TypeEnd)
	s.restart(b, leave)
	stream := s.await(protocol.TypeEnd)
	if !stream.Head.Again {
		t.Error("the browser could not tell that it must be a read")
	}
	stream.Send(protocol.TypeError, protocol.Failure{Code: failure.CodePaused})
	s.want(call, failure.CodePaused, true)
}

func TestBrowserHasTheLastWordOnWhatIsARead(t *testing.T) {
	t.Parallel()
	s := newScene(t, "POST /orders")
	s.withSession(s.approvingBrowser())
	ctx, cancel := context.WithCancel(t.Context())
	call := s.start(ctx, "POST", strings.NewReader("_method=DELETE"))
	s.await(protocol.TypeEnd)
	cancel()
	s.await(protocol.TypeCancel).Send(protocol.TypeError, protocol.Failure{Code: failure.CodeOutcomeUnknown, Sent: true})
	s.want(call, failure.CodeOutcomeUnknown, true)
}

func TestTheHopHasTheClassThatTheBrowserChose(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.withSession(s.approvingBrowser())
	for reported, want := range map[string]string{class.Destructive: class.Destructive, "": class.Read} {
		var hop *redirect.Hop
		call := inBackground(func() (err error) {
			hop, err = s.client.Send(httptest.NewRequestWithContext(t.Context(), "GET", "https://shop.test/orders", nil))
			return err
		})
		s.await(protocol.TypeEnd).Answer(protocol.Response{Status: http.StatusOK, Class: reported})
		if err := within(t, call); err != nil || hop.Class != want {
			t.Fatalf("after %q: got %+v, %v", reported, hop, err)
		}
		hop.Body.Close()
	}
}

func TestAGETThatItsQueryTokenMakesAWriteIsNotRepeated(t *testing.T) {
	t.Parallel()
	s := newSceneWith(t, scope.Scope{Page: "https://shop.test/", Tokens: []scope.Token{{Query: "_wpnonce", From: "meta", Name: "nonce"}}})
	b := s.approvingBrowser()
	b.Features = shared.Features
	leave := s.withSession(b)
	ctx, cancel := context.WithCancel(t.Context())
	call := s.startAt(ctx, "GET", "/?action=activate", nil)
	s.await(protocol.TypeEnd)
	cancel()
	s.await(protocol.TypeCancel).Send(protocol.TypeError, protocol.Failure{Code: failure.CodeOutcomeUnknown, Sent: true})
	s.want(call, failure.CodeOutcomeUnknown, true)

	call = s.startAt(t.Context(), "GET", "/?action=activate", nil)
	s.await(protocol.TypeEnd)
	s.restart(b, leave)
	s.want(call, failure.CodeOutcomeUnknown, true)
}

func TestSentSurvivesARevoke(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.withSession(s.approvingBrowser())
	call := s.start(t.Context(), "GET", nil)
	s.await(protocol.TypeEnd).Send(protocol.TypeError, protocol.Failure{Code: failure.CodePairingRequired, Sent: true})
	s.want(call, failure.CodePairingRequired, true)
}

func TestRefusedIntroductionIsAnError(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	call := s.start(t.Context(), "GET", nil)
	s.connect(fakebrowser.New("Work", s.record))
	s.await(protocol.TypeEnd).Send(protocol.TypeError, protocol.Failure{Code: failure.CodePairingRequired})
	s.want(call, failure.CodePairingRequired, false)
}

func TestWriteThatGaveUpBeforeItLeftNeverRuns(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	b := s.approvingBrowser()
	var deaf atomic.Bool
	asked := make(chan bool, 100)
	b.Deaf = func(frame protocol.Frame) bool {
		if deaf.Load() && frame.Kind() == protocol.KindControl {
			asked <- true
		}
		return deaf.Load()
	}
	s.withSession(b)()
	testkit.Eventually(t, "the browser has left", func() bool { view, _ := s.client.link.Watch(); return len(view.Browsers) == 0 })
	deaf.Store(true)
	s.connect(b)
	within(t, asked)

	// The session is still waiting for an answer to its resume.
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	s.want(s.start(ctx, "POST", nil), failure.CodeTimeout, false)
	deaf.Store(false)
	// On a busy machine the deadline may pass before the write is queued, and then there is nothing to cancel.
	s.start(t.Context(), "GET", nil)
	if first := s.await(protocol.TypeEnd).Head.Method; first != http.MethodGet {
		t.Errorf("the browser got a whole %s", first)
	}
}

func TestLostFrameIsSentAgainWhileAnotherStreamChatters(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	b := s.approvingBrowser()
	var loseOne atomic.Bool
	b.Deaf = func(frame protocol.Frame) bool { return frame.Kind() == protocol.KindSealed && loseOne.Swap(false) }
	s.withSession(b)
	s.start(t.Context(), "GET", nil)
	events := s.await(protocol.TypeEnd)
	go func() {
		for ; t.Context().Err() == nil; time.Sleep(50 * time.Millisecond) {
			events.Send(protocol.TypeNotice, protocol.Notice{})
		}
	}()
	loseOne.Store(true)
	s.succeed(s.start(t.Context(), "POST", nil))
}

func TestSessionFollowsItsBrowserToANewLinkBeforeTheOldOneDies(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	b := s.approvingBrowser()
	s.withSession(b)
	call := s.start(t.Context(), "POST", nil)
	stream := s.await(protocol.TypeEnd)
	s.connect(b)
	stream.Answer(protocol.Response{Status: http.StatusOK})
	if err := within(t, call); err != nil {
		t.Error(err)
	}
}

func TestRequestsThatGiveUpDoNotPileUp(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	b := s.approvingBrowser()
	var deaf atomic.Bool
	b.Deaf = func(protocol.Frame) bool { return deaf.Load() }
	s.withSession(b)
	deaf.Store(true)
	body := make([]byte, protocol.InlineBody)
	for opened := 0; ; {
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		stream, err := s.client.connection().Open(ctx, protocol.Head{}, body, true)
		cancel()
		if err != nil {
			if opened*len(body) >= protocol.SessionWindow/2 || !errors.Is(err, context.DeadlineExceeded) {
				break
			}
			continue // The session has room, so the machine was busy.
		}
		opened++
		if stream.Close(); opened*len(body) > 3*protocol.SessionWindow {
			t.Fatal("the client keeps whatever the browser does not take")
		}
	}
}

func TestLabelsNeverPutARequestOverTheLimit(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.withSession(s.approvingBrowser())
	for label, wantFields := range map[string]int{"Status": 1, strings.Repeat("a", protocol.MaxChunk): 0} {
		call := s.start(intent.WithTitle(t.Context(), "Save", intent.Field{Label: label}), "POST", nil)
		stream := s.await(protocol.TypeEnd)
		stream.Answer(protocol.Response{Status: http.StatusOK})
		if got := stream.Head.Intent; within(t, call) != nil || got.Title != "Save" || len(got.Fields) != wantFields {
			t.Errorf("the browser got %.100v", got)
		}
	}
}

func TestAnExtensionThatVouchesForEveryLinkGetsNoDoubtfulOneAsReadOnly(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	b := s.approvingBrowser()
	b.Features = []string{scope.FeatureRules}
	s.withSession(b)
	readOnly := intent.With(t.Context(), intent.Intent{ReadOnly: true})
	s.want(s.startAt(readOnly, "GET", "/posts/7/approve", nil), failure.CodeVersionMismatch, false)
	s.want(s.startAt(readOnly, "GET", "/posts/7/approve?_token=abc123", nil), failure.CodePolicyDenied, false)
	s.succeed(s.startAt(readOnly, "GET", "/posts/7", nil))

	call := s.startAt(t.Context(), "GET", "/posts/7/approve?_token=abc123", nil)
	stream := s.await(protocol.TypeEnd)
	stream.Answer(protocol.Response{Status: http.StatusOK})
	if err := within(t, call); err != nil || stream.Head.Intent.Class != class.Write {
		t.Errorf("got %v, with the claim %q", err, stream.Head.Intent.Class)
	}
}
