package e2e

import (
	"fmt"
	"io"
	"net"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// forward does what `ssh -R` does, between two loopback ports.
func forward(t *testing.T, from, to int) {
	listener, err := net.Listen("tcp4", fmt.Sprint("127.0.0.1:", from))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			far, err := net.Dial("tcp4", fmt.Sprint("127.0.0.1:", to))
			if err != nil {
				near.Close()
				continue
			}
			go func() { _, _ = io.Copy(far, near); far.Close() }()
			go func() { _, _ = io.Copy(near, far); near.Close() }()
		}
	}()
}

func TestAClientWorksThroughAForwardedPort(t *testing.T) {
	r := rig.New(t)
	server, site, port := r.Serve("shop.test", nil), bridge.Site{Name: "shop", Domains: []string{"shop.test"}}, r.FreePort()
	forward(t, port, r.Port)
	r.Get(r.Client(site, bridge.WithPort(port)), server.URL("/")).WantError(bridge.CodePortTaken)

	r.Host()
	b := r.Browser()
	remote := b.Pair(site, rig.Allow, bridge.WithPort(port))
	r.Do(remote, "POST", server.URL("/orders"), "tea").Want(200)
	server.WantCount("", 1)
}
