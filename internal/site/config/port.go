package config

import (
	"fmt"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
)

// Port is where clients and browsers meet. A bad TABWIRE_PORT is bad_config.
func Port() (int, error) {
	port, err := home.Port(0)
	if err != nil {
		remedy := fmt.Sprintf("Correct it, or unset it to use port %d.", home.DefaultPort)
		return 0, &bridge.Error{Code: bridge.CodeBadConfig, Message: err.Error(), Remedy: remedy}
	}
	return port, nil
}
