package host

import (
	"net"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestANewHostWaitsForABeaconThatAnotherClientIsTrying(t *testing.T) {
	port := testkit.FreePort(t)
	synctest.Test(t, func(t *testing.T) {
		taken, err := net.ListenPacket("udp4", Address(port))
		if err != nil {
			t.Fatal(err)
		}
		time.AfterFunc(5*time.Millisecond, func() { taken.Close() })
		beacon := lightBeacon(port)
		defer beacon.Close()
		time.Sleep(time.Second) // The clock is not the real one here.
		if !Holds(port) {
			t.Error("the host went without its beacon")
		}
	})
}
