package e2e

import (
	"io"
	"net"
	"sync/atomic"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/client/host"
)

// listenCounting serves a loopback port of its own, and counts the connections to it.
func listenCounting(t *testing.T, serve func(net.Conn)) (port int, connections *atomic.Int32) {
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	connections = new(atomic.Int32)
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			connections.Add(1)
			go func() {
				defer conn.Close()
				serve(conn)
			}()
		}
	}()
	return listener.Addr().(*net.TCPAddr).Port, connections
}

func TestLinkIgnoresProxySettings(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", nil)
	proxy, connections := listenCounting(t, func(net.Conn) {})
	r.ExtraEnv = []string{"NO_PROXY=", "no_proxy="}
	for _, name := range []string{"HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "http_proxy", "https_proxy", "all_proxy"} {
		r.ExtraEnv = append(r.ExtraEnv, name+"=http://"+host.Address(proxy))
	}

	b.PairCommand(rig.Allow, "shop.test")
	if outcome := r.Run("fetch", site.URL("/")); outcome.Exit != 0 || outcome.Stdout != "ok" {
		t.Errorf("got %+v", outcome)
	}
	if got := connections.Load(); got > 0 {
		t.Errorf("the proxy saw %d connections", got)
	}
}

// forward returns a port that leads to another, as `ssh -R` makes one.
func forward(t *testing.T, to int) int {
	port, _ := listenCounting(t, func(near net.Conn) {
		far, err := net.Dial("tcp4", host.Address(to))
		if err != nil {
			return
		}
		go func() {
			defer far.Close()
			_, _ = io.Copy(far, near)
		}()
		_, _ = io.Copy(near, far)
	})
	return port
}

func TestBrowserBehindAForwardedPort(t *testing.T) {
	r := rig.New(t)
	site := r.Serve("shop.test", nil)
	laptop := r.For(t)
	laptop.Port = forward(t, r.Port)
	first := laptop.Browser().Pair(heldShop, rig.Allow, bridge.WithPort(r.Port))
	second := r.Client(heldShop)
	r.Do(second, "POST", site.URL("/"), "tea").Want(200)
	first.Close()
	untilBack(r, second, site.URL("/"))
}

func TestAClientWorksThroughAForwardedPort(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", nil)
	toNowhere := r.Client(heldShop, bridge.WithPort(forward(t, r.FreePort())))
	r.Get(toNowhere, site.URL("/")).WantError(bridge.CodePortTaken)

	remote := b.Pair(heldShop, rig.Allow, bridge.WithPort(forward(t, r.Port)))
	r.Do(remote, "POST", site.URL("/orders"), "tea").Want(200)
	site.WantCount("", 1)
}
