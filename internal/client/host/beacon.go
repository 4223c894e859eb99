package host

import (
	"errors"
	"io"
	"net"
	"runtime"
	"syscall"
	"time"
)

const beaconTries = 20

// A frozen host and a silent stranger look alike over TCP. So a host also binds
// the UDP port of the same number, and never reads it. The system keeps that
// bound while the process is frozen, and frees it when the process dies.
func lightBeacon(port int) io.Closer {
	// Another client's Holds may have the port for a moment.
	for range beaconTries {
		beacon, err := net.ListenPacket("udp4", Address(port))
		if err == nil {
			return beacon
		}
		time.Sleep(time.Millisecond)
	}
	return io.NopCloser(nil)
}

// Holds guesses whether a tabwire host, rather than another program, has the port.
func Holds(port int) bool {
	beacon, err := net.ListenPacket("udp4", Address(port))
	if err != nil {
		return InUse(err)
	}
	_ = beacon.Close()
	return false
}

// InUse reports whether a bind failed because another socket has the port. Windows has
// numbers of its own for socket errors, which match neither syscall's names nor os.ErrPermission.
func InUse(err error) bool {
	const windowsAddressInUse = syscall.Errno(10048)
	return errors.Is(err, syscall.EADDRINUSE) || runtime.GOOS == "windows" && errors.Is(err, windowsAddressInUse)
}
