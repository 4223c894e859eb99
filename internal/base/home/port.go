package home

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// DefaultPort is where clients and browsers meet unless told otherwise.
const DefaultPort = 37149

// BrowsersBlock reports whether browsers refuse to connect to a port.
func BrowsersBlock(port int) bool { return slices.Contains(shared.BlockedPorts, port) }

// Port returns chosen if it is not zero, else TABWIRE_PORT, else DefaultPort.
func Port(chosen int) (int, error) {
	if chosen == 0 {
		text := strings.TrimSpace(os.Getenv("TABWIRE_PORT"))
		if text == "" {
			return DefaultPort, nil
		}
		port, err := strconv.ParseUint(text, 10, 16)
		if err != nil || port == 0 {
			return 0, fmt.Errorf("TABWIRE_PORT is %q, which is not a port from 1 to 65535", text)
		}
		if BrowsersBlock(int(port)) {
			return 0, fmt.Errorf("TABWIRE_PORT is %d, and browsers refuse to connect to that port", port)
		}
		return int(port), nil
	}
	if chosen < 1 || chosen > 65535 {
		return 0, fmt.Errorf("%d is not a port from 1 to 65535", chosen)
	}
	if BrowsersBlock(chosen) {
		return 0, fmt.Errorf("browsers refuse to connect to port %d", chosen)
	}
	return chosen, nil
}
