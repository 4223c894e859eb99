package direct

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/scope"
)

const (
	dialWait = 30 * time.Second
	// nextAddressWait is how long one address is tried alone (RFC 8305).
	nextAddressWait = 250 * time.Millisecond
)

// network is all that the route asks of the machine.
type network struct {
	lookup func(ctx context.Context, kind, host string) ([]netip.Addr, error)
	dial   func(ctx context.Context, kind, address string) (net.Conn, error)
	proxy  func(*http.Request) (*url.URL, error)
}

func realNetwork() network {
	return network{net.DefaultResolver.LookupNetIP, (&net.Dialer{Timeout: dialWait}).DialContext, http.ProxyFromEnvironment}
}

var (
	// What IANA sets aside, beyond the ranges that netip knows.
	reserved = prefixes("0.0.0.0/8", "100.64.0.0/10", "192.0.0.0/24", "198.18.0.0/15", "240.0.0.0/4",
		"::/96", "::ffff:0:0:0/96", "64:ff9b:1::/48", "2001::/32", "fec0::/10")
	nat64     = netip.MustParsePrefix("64:ff9b::/96")
	sixToFour = netip.MustParsePrefix("2002::/16")
)

func prefixes(texts ...string) (list []netip.Prefix) {
	for _, text := range texts {
		list = append(list, netip.MustParsePrefix(text))
	}
	return list
}

func isPublic(addr netip.Addr) bool {
	addr = addr.Unmap().WithZone("")
	// These carry an IPv4 address, which is where the packets end up.
	if bytes := addr.As16(); nat64.Contains(addr) {
		addr = netip.AddrFrom4([4]byte(bytes[12:]))
	} else if sixToFour.Contains(addr) {
		addr = netip.AddrFrom4([4]byte(bytes[2:]))
	}
	return addr.IsGlobalUnicast() && !addr.IsPrivate() && !slices.ContainsFunc(reserved, func(p netip.Prefix) bool { return p.Contains(addr) })
}

// dialChecked resolves a name once and dials the addresses that it checked, so
// a second answer from DNS changes nothing.
func (n network) dialChecked(ctx context.Context, address string, allowPrivate bool) (net.Conn, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	if _, err := netip.ParseAddr(host); err == nil {
		return n.dial(ctx, "tcp", address) // only an address that the config names gets this far
	}
	ctx, cancel := context.WithTimeout(ctx, dialWait)
	defer cancel()
	found, err := n.lookup(ctx, "ip", host)
	if err != nil {
		return nil, err
	}
	var addresses []string
	for _, addr := range found {
		addr = addr.Unmap()
		switch local := scope.IsLoopback(host); {
		case local && !addr.IsLoopback(): // credentials go to localhost unencrypted
			return nil, failure.New(bridge.CodeDomainDenied, fmt.Sprintf("%s resolves to %s, which is not this machine", host, addr), "Use 127.0.0.1 in its place.")
		case !local && !allowPrivate && !isPublic(addr):
			return nil, failure.New(bridge.CodeDomainDenied, fmt.Sprintf("%s resolves to %s, which is not a public address", host, addr),
				"If that is meant, set allow_private = true for the site, in config.toml or its site file.")
		}
		addresses = append(addresses, net.JoinHostPort(addr.String(), port))
	}
	if len(addresses) == 0 {
		return nil, &net.DNSError{Err: "no such host", Name: host, IsNotFound: true}
	}
	return n.dialFirst(ctx, addresses)
}

// dialFirst starts on the next address when one fails or is slow, and keeps the first connection.
func (n network) dialFirst(ctx context.Context, addresses []string) (net.Conn, error) {
	type attempt struct {
		conn net.Conn
		err  error
	}
	attempts, settled := make(chan attempt), make(chan struct{})
	defer close(settled)
	var firstErr error
	for started, failed := 0, 0; failed < len(addresses); {
		var slow <-chan time.Time
		if started < len(addresses) {
			go func(address string) {
				conn, err := n.dial(ctx, "tcp", address)
				select {
				case attempts <- attempt{conn, err}:
				case <-settled:
					if err == nil {
						_ = conn.Close()
					}
				}
			}(addresses[started])
			started++
			slow = time.After(nextAddressWait)
		}
		select {
		case result := <-attempts:
			if result.err == nil {
				return result.conn, nil
			}
			firstErr = cmp.Or(firstErr, result.err)
			failed++
		case <-slow:
		}
	}
	return nil, firstErr
}
