package session

import (
	"bytes"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tabwire/tabwire/crypto"
	"github.com/tabwire/tabwire/protocol"
)

var filler = bytes.Repeat([]byte("0123456789"), protocol.MaxChunk/10+2)

// end is one channel, with all that a test needs to judge it.
type end struct {
	*Channel
	other    *end
	sent     []protocol.Message
	received int
	inFlight []protocol.Frame // on their way to other
	history  []protocol.Frame
	byNonce  map[[2]uint64]protocol.Frame
}

func newEnds() (client, browser *end) {
	up, down := crypto.NewSealer([32]byte{1}), crypto.NewSealer([32]byte{2})
	client = &end{Channel: NewChannel(protocol.SessionID{7}, up, down), byNonce: map[[2]uint64]protocol.Frame{}}
	browser = &end{Channel: NewChannel(protocol.SessionID{7}, down, up), byNonce: map[[2]uint64]protocol.Frame{}}
	client.other, browser.other = browser, client
	return client, browser
}

func (e *end) send(size int) uint64 {
	number := len(e.sent)
	e.sent = append(e.sent, protocol.Message{Type: protocol.TypeData, Stream: uint32(number), Payload: filler[number%10:][:size]})
	return e.Send(e.sent[number])
}

// write moves up to most frames to the link.
func (e *end) write(t rapid.TB, most int) {
	for range most {
		frame := e.Next()
		if frame == nil {
			return
		}
		counter, _ := crypto.Counter(frame)
		nonce := [2]uint64{uint64(frame.Kind()), counter}
		if earlier := e.byNonce[nonce]; earlier != nil && !bytes.Equal(earlier, frame) {
			t.Fatalf("nonce %v sealed two different frames", nonce)
		}
		e.byNonce[nonce] = frame
		e.inFlight, e.history = append(e.inFlight, frame), append(e.history, frame)
		if e.keptBytes > protocol.SessionWindow+protocol.MaxFrame || len(e.kept) > protocol.WindowFrames {
			t.Fatalf("%d frames of %d bytes are kept", len(e.kept), e.keptBytes)
		}
	}
}

func (e *end) receive(t rapid.TB, frame protocol.Frame) {
	messages, _, err := e.Receive(bytes.Clone(frame))
	if err != nil {
		t.Fatalf("a genuine frame ended the session: %v", err)
	}
	for _, message := range messages {
		if int(message.Stream) != e.received || !bytes.Equal(message.Payload, e.other.sent[e.received].Payload) {
			t.Fatalf("got message %d, want %d", message.Stream, e.received)
		}
		if e.received++; !e.other.Written(uint64(e.received)) {
			t.Fatalf("message %d arrived, and its sender says it never left", message.Stream)
		}
	}
}

func (e *end) take(i int) protocol.Frame {
	frame := e.inFlight[i]
	e.inFlight = slices.Delete(e.inFlight, i, i+1)
	return frame
}

// settle runs a faultless link until neither end has more to say.
func settle(t rapid.TB, client *end) {
	for round := 0; ; round++ {
		moved := false
		for _, e := range []*end{client, client.other} {
			e.Acknowledge()
			for e.write(t, 1<<20); len(e.inFlight) > 0; moved = true {
				e.other.receive(t, e.take(0))
			}
		}
		if !moved {
			return
		}
		if round > 1000 {
			t.Fatalf("the ends never stop talking")
		}
	}
}

func TestChannelDeliversOnceAndInOrderWhateverTheLinkDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		client, browser := newEnds()
		on := func(act func(*rapid.T, *end)) func(*rapid.T) {
			return func(t *rapid.T) { act(t, []*end{client, browser}[rapid.IntRange(0, 1).Draw(t, "end")]) }
		}
		pick := func(t *rapid.T, frames []protocol.Frame) int {
			if len(frames) == 0 {
				t.Skip()
			}
			return rapid.IntRange(0, len(frames)-1).Draw(t, "frame")
		}
		t.Repeat(map[string]func(*rapid.T){
			"send": on(func(t *rapid.T, e *end) {
				size := rapid.SampledFrom([]int{0, 1, 100, 100, 5000, protocol.MaxChunk}).Draw(t, "size")
				for range rapid.IntRange(1, 20).Draw(t, "messages") {
					e.send(size)
				}
				e.write(t, rapid.IntRange(0, 30).Draw(t, "frames"))
			}),
			"write": on(func(t *rapid.T, e *end) { e.write(t, rapid.IntRange(1, 30).Draw(t, "frames")) }),
			"deliver": on(func(t *rapid.T, e *end) {
				for range pick(t, e.inFlight) + 1 {
					e.other.receive(t, e.take(0))
				}
			}),
			"reorder":     on(func(t *rapid.T, e *end) { e.other.receive(t, e.take(pick(t, e.inFlight))) }),
			"lose":        on(func(t *rapid.T, e *end) { e.take(pick(t, e.inFlight)) }),
			"replay":      on(func(t *rapid.T, e *end) { e.other.receive(t, e.history[pick(t, e.history)]) }),
			"acknowledge": on(func(_ *rapid.T, e *end) { e.Acknowledge() }),
			"lose the link": on(func(_ *rapid.T, e *end) {
				e.inFlight = nil
				e.Detach()
			}),
			"resume": func(*rapid.T) { client.Resume() },
		})

		client.inFlight, browser.inFlight = nil, nil
		client.Resume()
		settle(t, client)
		for _, e := range []*end{client, browser} {
			if e.other.received != len(e.sent) || len(e.kept) > 0 || e.keptBytes != 0 || e.outboxBytes != 0 {
				t.Fatalf("%d of %d messages arrived, and %d frames are still kept", e.other.received, len(e.sent), len(e.kept))
			}
		}
	})
}

func TestAlteredOrReflectedFrameChangesNothing(t *testing.T) {
	client, browser := newEnds()
	client.send(10)
	client.Resume()
	client.write(t, 2)
	for _, genuine := range client.inFlight {
		if messages, fresh, err := client.Receive(bytes.Clone(genuine)); len(messages) > 0 || fresh || err == nil {
			t.Errorf("a reflected frame of kind %#x was taken", genuine.Kind())
		}
		for i := range genuine {
			altered := bytes.Clone(genuine)
			altered[i] ^= 7 // turns either kind into the other
			if messages, fresh, err := browser.Receive(altered); len(messages) > 0 || fresh || err == nil {
				t.Errorf("a frame of kind %#x was taken with byte %d altered", genuine.Kind(), i)
			}
		}
	}
	if settle(t, client); browser.received != 1 {
		t.Error("the genuine frame was not taken afterwards")
	}
}

func TestGapAsksForAResend(t *testing.T) {
	client, browser := newEnds()
	for range 3 {
		client.send(10)
		client.write(t, 1)
	}
	client.take(0)
	if settle(t, client); browser.received != 3 {
		t.Errorf("%d of 3 messages arrived", browser.received)
	}
}

func TestReplayedControlFrameIsNoSignOfLife(t *testing.T) {
	client, browser := newEnds()
	browser.Resume()
	resume := browser.Next()
	for _, want := range []bool{true, false} {
		if _, fresh, err := client.Receive(bytes.Clone(resume)); fresh != want || err != nil {
			t.Errorf("got fresh %v and %v, want fresh %v", fresh, err, want)
		}
	}
}

func TestNothingIsSealedBeyondTheWindow(t *testing.T) {
	for _, size := range []int{1, protocol.MaxChunk} {
		client, browser := newEnds()
		for client.Written(client.send(size) - 1) {
			client.write(t, 1)
		}
		if settle(t, client); browser.received != len(client.sent) {
			t.Errorf("%d of %d messages arrived", browser.received, len(client.sent))
		}
	}
}

func TestAcknowledgingAnUnsentFrameEndsTheSession(t *testing.T) {
	client, browser := newEnds()
	browser.expected = 1
	browser.Resume()
	if _, _, err := client.Receive(browser.Next()); err == nil {
		t.Error("it was believed")
	}
}

func TestChunksKeepNoFrameAlive(t *testing.T) {
	var unread chunks
	var want []byte
	for i, size := range []int{1, 1, protocol.MaxChunk, 3, 20_000, 20_000, 1} {
		frame := bytes.Repeat([]byte{byte(i + 1)}, protocol.MaxFrame)
		unread.add(frame[:size])
		want = append(want, frame[:size]...)
		clear(frame)
	}
	got := make([]byte, len(want)+1)
	if n := unread.take(got[:2]); !bytes.Equal(got[:n+unread.take(got[n:])], want) || len(unread.blocks) > 0 {
		t.Error("the chunks still point into their frames")
	}
}
