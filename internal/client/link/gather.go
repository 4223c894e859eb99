package link

import (
	"bufio"
	"net"
	"sync"

	"github.com/tabwire/tabwire/protocol"
)

// libraryBuffer is how much the WebSocket library writes at once on a client's connection.
const libraryBuffer = 4 << 10

var gatherers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, protocol.MaxFrame+libraryBuffer) }}

// gatheringConn can join the library's many small writes of a large frame into one system call.
type gatheringConn struct {
	net.Conn
	turn sync.Mutex // held for a whole call of gather

	mu       sync.Mutex
	gatherer *bufio.Writer // nil outside gather
}

func (c *gatheringConn) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.gatherer != nil {
		return c.gatherer.Write(p)
	}
	return c.Conn.Write(p)
}

// gather holds back everything that is written to the connection until write has returned.
func (c *gatheringConn) gather(write func() error) error {
	c.turn.Lock()
	defer c.turn.Unlock()
	gatherer := gatherers.Get().(*bufio.Writer)
	defer gatherers.Put(gatherer)
	gatherer.Reset(c.Conn)
	c.mu.Lock()
	c.gatherer = gatherer
	c.mu.Unlock()

	err := write()

	c.mu.Lock()
	defer c.mu.Unlock()
	c.gatherer = nil
	if err != nil {
		return err
	}
	return gatherer.Flush()
}
