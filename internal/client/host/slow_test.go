//go:build slow

package host

import (
	"testing"

	"github.com/tabwire/tabwire/protocol"
)

func TestSlowSilenceEndsAConnection(t *testing.T) {
	port := start(t)
	noHello, noHeartbeat := dial(t, port, protocol.ClientPath), join(t, port, protocol.BrowserPath)
	noHeartbeat.next(protocol.KindHeartbeat)
	_ = noHeartbeat.closure()
	_ = noHello.closure()
}
