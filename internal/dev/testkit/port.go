package testkit

import (
	"fmt"
	"math/rand/v2"
	"net"
)

// Ports come from below the range that the system hands out, so no outgoing connection takes one.
const (
	firstPort = 20000
	portCount = 12000
)

// T is the part of [testing.TB] that FreePort needs. The soak test and the benchmark have no more.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
}

// FreePort returns a loopback port that no other test gets until this one ends, even while nothing listens on it.
func FreePort(t T) int {
	t.Helper()
	for range 1000 {
		port := firstPort + rand.IntN(portCount)
		// Tests in every process claim a port by binding a UDP port that stands for it.
		// That has another number, because the UDP port of the same number is the host's beacon.
		claim, err := net.ListenPacket("udp4", fmt.Sprint("127.0.0.1:", port-portCount))
		if err != nil {
			continue
		}
		if listener, err := net.Listen("tcp4", fmt.Sprint("127.0.0.1:", port)); err == nil {
			listener.Close()
			t.Cleanup(func() { claim.Close() })
			return port
		}
		claim.Close()
	}
	t.Fatalf("found no free port")
	return 0
}
