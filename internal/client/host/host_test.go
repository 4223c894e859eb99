package host

import (
	"bytes"
	"context"
	"encoding/json"
	"net"
	"net/http"
	"testing"
	"time"

	"github.com/coder/websocket"
	"go.uber.org/goleak"

	"github.com/tabwire/tabwire/internal/dev/testkit"
	"github.com/tabwire/tabwire/protocol"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func start(t *testing.T) (port int) {
	t.Helper()
	port = testkit.FreePort(t)
	h, err := Start(port)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(h.Close)
	return port
}

type end struct {
	*websocket.Conn
	t   *testing.T
	ctx context.Context
}

func dial(t *testing.T, port int, path string) end {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	header := http.Header{}
	if path == protocol.BrowserPath {
		header.Set("Origin", "chrome-extension://abc")
	}
	conn, _, err := websocket.Dial(ctx, "ws://"+Address(port)+path, &websocket.DialOptions{HTTPHeader: header}) //nolint:bodyclose // the library does
	if err != nil {
		t.Fatal(err)
	}
	conn.SetReadLimit(-1)
	t.Cleanup(func() { conn.CloseNow() })
	return end{conn, t, ctx}
}

var hello = protocol.LinkFrame(protocol.KindHello, protocol.Hello{Protocols: []int{1}})

func join(t *testing.T, port int, path string) end {
	t.Helper()
	e := dial(t, port, path)
	e.send(hello)
	e.next(protocol.KindRoster)
	return e
}

func (e end) send(frames ...protocol.Frame) {
	for _, frame := range frames {
		_ = e.Write(e.ctx, websocket.MessageBinary, frame)
	}
}

// next skips heartbeats, and rosters unless one is wanted.
func (e end) next(want protocol.Kind) protocol.Frame {
	e.t.Helper()
	for {
		_, data, err := e.Read(e.ctx)
		if err != nil {
			e.t.Fatalf("waiting for kind %d: %v", want, err)
		}
		if kind := protocol.Frame(data).Kind(); kind == want {
			return data
		} else if kind != protocol.KindHeartbeat && kind != protocol.KindRoster {
			e.t.Fatalf("got %.40x, want kind %d", data, want)
		}
	}
}

func (e end) closure() error {
	for {
		if _, _, err := e.Read(e.ctx); err != nil {
			if e.ctx.Err() != nil {
				e.t.Fatal("the host never closed the connection")
			}
			return err
		}
	}
}

func TestOriginAndHostChecks(t *testing.T) {
	port := start(t)
	client := &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	here := Address(port)
	for _, c := range []struct {
		method, path, host string
		origins            []string
		want               int
	}{
		{"GET", protocol.ClientPath, here, nil, 101},
		{"GET", protocol.ClientPath, "localhost:9", nil, 101},
		{"GET", protocol.ClientPath, "[::1]:9", nil, 101},
		{"GET", protocol.BrowserPath, here, []string{"chrome-extension://abc"}, 101},
		{"GET", protocol.BrowserPath, here, []string{"moz-extension://1-2"}, 101},
		{"GET", protocol.PingPath, here, nil, 204},
		{"GET", protocol.ClientPath, here, []string{"http://" + here}, 403},
		{"GET", protocol.ClientPath, here, []string{"null"}, 403},
		{"GET", protocol.ClientPath, here, []string{""}, 403},
		{"GET", protocol.ClientPath, here, []string{"chrome-extension://abc"}, 403},
		{"GET", protocol.BrowserPath, here, nil, 403},
		{"GET", protocol.BrowserPath, here, []string{"null"}, 403},
		{"GET", protocol.BrowserPath, here, []string{"https://chrome-extension.test"}, 403},
		{"GET", protocol.BrowserPath, here, []string{"chrome-extension://abc", "https://evil.test"}, 403},
		{"GET", protocol.ClientPath, "rebound.test", nil, 403},
		{"GET", protocol.ClientPath, "127.0.0.1.evil.test", nil, 403},
		{"GET", protocol.PingPath, "rebound.test", nil, 403},
		{"OPTIONS", protocol.PingPath, here, []string{"https://evil.test"}, 403},
		{"GET", "/", here, nil, 403},
	} {
		req, _ := http.NewRequestWithContext(t.Context(), c.method, "http://"+here+c.path, nil)
		req.Host = c.host
		req.Header = http.Header{
			"Origin": c.origins, "Connection": {"Upgrade"}, "Upgrade": {"websocket"},
			"Sec-Websocket-Version": {"13"}, "Sec-Websocket-Key": {"AAAAAAAAAAAAAAAAAAAAAA=="},
		}
		resp, err := client.Do(req)
		if err != nil {
			t.Fatal(err)
		}
		resp.Body.Close()
		if resp.StatusCode != c.want {
			t.Errorf("%+v: got %d", c, resp.StatusCode)
		}
	}
}

func TestMalformedFrameClosesOnlyItsConnection(t *testing.T) {
	port := start(t)
	browser, bystander := join(t, port, protocol.BrowserPath), join(t, port, protocol.ClientPath)
	for name, frames := range map[string][]protocol.Frame{
		"short":         {hello, {1}},
		"long":          {hello, protocol.NewFrame(protocol.KindSealed, protocol.SessionID{}, make([]byte, protocol.MaxFrame))},
		"before hello":  {protocol.RouteFrame(protocol.SessionID{}, 1)},
		"bad hello":     {protocol.NewFrame(protocol.KindHello, protocol.SessionID{}, []byte("{"))},
		"forged roster": {hello, protocol.LinkFrame(protocol.KindRoster, protocol.Roster{})},
		"text":          nil,
	} {
		e := dial(t, port, protocol.ClientPath)
		if e.send(frames...); frames == nil {
			_ = e.Write(e.ctx, websocket.MessageText, hello)
		}
		if err := e.closure(); websocket.CloseStatus(err) != websocket.StatusProtocolError {
			t.Errorf("%s: got %v", name, err)
		}
	}
	bystander.send(protocol.RouteFrame(protocol.SessionID{1}, 1), sealed(1, "still here"))
	browser.next(protocol.KindSealed)
}

func sealed(session byte, body string) protocol.Frame {
	return protocol.NewFrame(protocol.KindSealed, protocol.SessionID{session}, []byte(body))
}

func TestSessionBelongsToItsTwoEnds(t *testing.T) {
	port := start(t)
	browser, otherBrowser := join(t, port, protocol.BrowserPath), join(t, port, protocol.BrowserPath)
	owner, thief := join(t, port, protocol.ClientPath), join(t, port, protocol.ClientPath)
	want := func(e end, frame protocol.Frame) {
		t.Helper()
		if got := e.next(frame.Kind()); !bytes.Equal(got, frame) {
			t.Fatalf("got %q, want %q", got, frame)
		}
	}
	owner.send(protocol.RouteFrame(protocol.SessionID{1}, 1), sealed(1, "mine"))
	want(browser, sealed(1, "mine"))

	thief.send(protocol.RouteFrame(protocol.SessionID{1}, 1), sealed(1, "stolen"), protocol.NewFrame(protocol.KindClose, protocol.SessionID{1}, nil))
	thief.next(protocol.KindGone)
	thief.send(protocol.RouteFrame(protocol.SessionID{2}, 1), sealed(2, "its own"), protocol.RouteFrame(protocol.SessionID{3}, 2), sealed(3, ""))
	want(browser, sealed(2, "its own"))
	want(otherBrowser, sealed(3, ""))
	otherBrowser.send(sealed(1, "stolen"), sealed(3, "after"))
	want(thief, sealed(3, "after"))

	future := protocol.NewFrame(0x3f, protocol.SessionID{1}, []byte("of a later version"))
	browser.send(future)
	want(owner, future)

	thief.CloseNow()
	want(browser, protocol.NewFrame(protocol.KindGone, protocol.SessionID{2}, nil))
	browser.CloseNow()
	want(owner, protocol.NewFrame(protocol.KindGone, protocol.SessionID{1}, nil))
	var roster protocol.Roster
	if _ = json.Unmarshal(owner.next(protocol.KindRoster).Body(), &roster); len(roster.Browsers) != 1 || roster.Browsers[0].Link != 2 {
		t.Errorf("got %+v", roster)
	}
}

func TestClientThatReadsNothingIsDropped(t *testing.T) {
	t.Parallel()
	port := start(t)
	browser, frozen := join(t, port, protocol.BrowserPath), join(t, port, protocol.ClientPath)
	frozen.send(protocol.RouteFrame(protocol.SessionID{1}, 1), sealed(1, ""))
	browser.next(protocol.KindSealed)
	chunk := sealed(1, string(make([]byte, protocol.MaxChunk)))
	for range 2 * maxQueued / protocol.MaxChunk {
		browser.send(chunk)
	}
	// The browser has sent no heartbeat, so waiting for the client's silence would drop it too.
	browser.next(protocol.KindGone)
	join(t, port, protocol.ClientPath).send(protocol.RouteFrame(protocol.SessionID{2}, 1), sealed(2, ""))
	browser.next(protocol.KindSealed)
}

func TestSilenceEndsAConnection(t *testing.T) {
	near, far := net.Pipe()
	defer far.Close()
	silent := newPeer(nil, near)
	for beats := range protocol.SilentBeats + 1 {
		select {
		case <-silent.dropped:
			t.Fatalf("it was dropped after %d heartbeats", beats)
		default:
			silent.beat()
		}
	}
	select {
	case <-silent.dropped:
	default:
		t.Error("it is still connected")
	}
}

func TestClientsPerHostAreLimited(t *testing.T) {
	port := start(t)
	for range maxClients {
		join(t, port, protocol.ClientPath)
	}
	extra := dial(t, port, protocol.ClientPath)
	extra.send(hello)
	if err := extra.closure(); websocket.CloseStatus(err) != websocket.StatusTryAgainLater {
		t.Errorf("got %v", err)
	}
}

func TestFloodIsPaced(t *testing.T) {
	for kind, free := range map[protocol.Kind]int{protocol.KindSealed: 1000, protocol.KindHandshake1: 10} {
		var pace pacer
		now, frame, count := time.Now(), protocol.NewFrame(kind, protocol.SessionID{}, nil), 0
		for count < 10_000 && pace.charge(frame, now) <= 0 {
			count++
		}
		if count != free || pace.charge(frame, now.Add(time.Second)) > 0 {
			t.Errorf("kind %d: %d frames pass at once, want %d and then more after a pause", kind, count, free)
		}
	}
}

func TestManyUploadsDoNotDropASlowBrowser(t *testing.T) {
	browser := newPeer(nil, nil)
	for range maxClients {
		browser.enqueue(queuedFrame{frame: make(protocol.Frame, protocol.MaxFrame), written: make(chan struct{})})
	}
	if len(browser.queue) != maxClients {
		t.Errorf("%d frames are queued", len(browser.queue))
	}
}
