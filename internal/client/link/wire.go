package link

import (
	"context"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"

	"github.com/tabwire/tabwire/internal/client/host"
	"github.com/tabwire/tabwire/internal/client/socket"
	"github.com/tabwire/tabwire/protocol"
)

// Farewell is the longest that leaving waits for a host, which may be frozen.
const Farewell = 250 * time.Millisecond

// Wire is one connection to one host.
type Wire struct {
	socket *socket.Socket
	conn   *gatheringConn
}

// Send reports no failure: the link drops, and sessions send again on the next.
func (w *Wire) Send(frame protocol.Frame) {
	var err error
	if len(frame) > libraryBuffer {
		err = w.conn.gather(func() error { return w.socket.Write(frame) })
	} else {
		err = w.socket.Write(frame)
	}
	if err != nil {
		w.drop()
	}
}

// drop ends every read and write at once.
func (w *Wire) drop() { _ = w.conn.Close() }

// leave lets the host relay all that was sent before the link closes.
func (w *Wire) leave() {
	defer time.AfterFunc(Farewell, w.drop).Stop()
	w.socket.Close(nil)
}

// dialWire opens a WebSocket. If it was answered with plain HTTP, answered is true.
func dialWire(ctx context.Context, port int) (wire *Wire, answered bool, err error) {
	var dialed atomic.Pointer[gatheringConn]
	client := &http.Client{
		// No proxy and no redirect: the link never leaves this port.
		Transport: &http.Transport{
			DisableKeepAlives: true,
			DialContext: func(context.Context, string, string) (net.Conn, error) {
				conn, err := new(net.Dialer).DialContext(ctx, "tcp4", host.Address(port))
				if err != nil {
					return nil, err
				}
				gathering := &gatheringConn{Conn: conn}
				dialed.Store(gathering)
				return gathering, nil
			},
		},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	//nolint:bodyclose // the library closes the body
	conn, response, err := websocket.Dial(ctx, "ws://"+host.Address(port)+protocol.ClientPath, &websocket.DialOptions{HTTPClient: client})
	if err != nil {
		return nil, response != nil, err
	}
	return &Wire{socket.New(conn), dialed.Load()}, false, nil
}
