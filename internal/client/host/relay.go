package host

import (
	"encoding/binary"
	"maps"
	"net"
	"os"
	"slices"
	"time"

	"github.com/tabwire/tabwire/internal/base/version"
	"github.com/tabwire/tabwire/internal/client/socket"
	"github.com/tabwire/tabwire/protocol"
)

const (
	maxClients        = 256
	maxBrowsers       = 16
	maxClientSessions = 4
)

type route struct{ client, browser *peer }

func (h *Host) serveClient(client *peer, _ protocol.Hello) error {
	if err := h.addClient(client); err != nil {
		return err
	}
	defer h.removeClient(client)
	var pace pacer
	for {
		frame, err := client.read()
		if err != nil {
			return err
		}
		if !pace.admit(frame, client.dropped) {
			return net.ErrClosed
		}
		switch kind := frame.Kind(); {
		case kind.Relayed():
			// One frame at a time from each client, so that all take turns on a browser's link.
			if browser := h.relay(client, frame, client.relayed); browser != nil {
				select {
				case <-client.relayed:
				case <-browser.dropped:
				}
			}
		case kind == protocol.KindRoute && len(frame.Body()) == 4:
			h.addRoute(client, frame.Session(), binary.BigEndian.Uint32(frame.Body()))
		case kind != protocol.KindHeartbeat:
			return protocol.ErrMalformed
		}
	}
}

func (h *Host) serveBrowser(browser *peer, hello protocol.Hello) error {
	link, err := h.addBrowser(browser, hello)
	if err != nil {
		return err
	}
	defer h.removeBrowser(link)
	for {
		frame, err := browser.read()
		if err != nil {
			return err
		}
		switch kind := frame.Kind(); {
		case kind.Relayed():
			h.relay(browser, frame, nil)
		case kind != protocol.KindHeartbeat:
			if hello, err = parseHello(frame); err != nil {
				return err
			}
			h.mu.Lock()
			browser.hello = hello
			h.announce()
			h.mu.Unlock()
		}
	}
}

// relay hands a frame over to the other end of its session, and returns that end.
// It returns nil if the session is not the sender's.
func (h *Host) relay(from *peer, frame protocol.Frame, written chan<- struct{}) *peer {
	h.mu.Lock()
	defer h.mu.Unlock()
	if _, owns := from.sessions[frame.Session()]; !owns {
		return nil
	}
	to := h.routes[frame.Session()].other(from)
	if frame.Kind() == protocol.KindClose {
		h.removeRoute(frame.Session())
	}
	to.enqueue(queuedFrame{frame: frame, written: written, isRelayed: true})
	return to
}

func (r route) other(end *peer) *peer {
	if end == r.client {
		return r.browser
	}
	return r.client
}

func (h *Host) addRoute(client *peer, session protocol.SessionID, link uint32) {
	h.mu.Lock()
	defer h.mu.Unlock()
	wanted := route{client, h.browsers[link]}
	// A browser's new link can come before its old one is seen to be dead.
	if h.routes[session].client == client && wanted.browser != nil {
		h.removeRoute(session)
	}
	switch _, live := h.routes[session]; {
	case live || wanted.browser == nil || len(client.sessions) >= maxClientSessions:
		client.send(protocol.NewFrame(protocol.KindGone, session, nil))
	default:
		h.routes[session] = wanted
		client.sessions[session] = struct{}{}
		wanted.browser.sessions[session] = struct{}{}
	}
}

func (h *Host) removeRoute(session protocol.SessionID) {
	delete(h.routes[session].client.sessions, session)
	delete(h.routes[session].browser.sessions, session)
	delete(h.routes, session)
}

func (h *Host) removeRoutesOf(leaving *peer) {
	for session := range leaving.sessions {
		h.routes[session].other(leaving).send(protocol.NewFrame(protocol.KindGone, session, nil))
		h.removeRoute(session)
	}
}

func (h *Host) addClient(client *peer) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.clients) >= maxClients {
		return socket.ErrFull
	}
	h.clients[client] = struct{}{}
	client.send(h.roster())
	return nil
}

func (h *Host) removeClient(client *peer) {
	h.mu.Lock()
	defer h.mu.Unlock()
	delete(h.clients, client)
	h.removeRoutesOf(client)
}

func (h *Host) addBrowser(browser *peer, hello protocol.Hello) (link uint32, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.browsers) >= maxBrowsers {
		return 0, socket.ErrFull
	}
	h.lastLink++
	browser.hello = hello
	h.browsers[h.lastLink] = browser
	// A browser has no need to learn of the others.
	browser.send(protocol.LinkFrame(protocol.KindRoster, protocol.Roster{Version: version.Number}))
	h.announce()
	return h.lastLink, nil
}

func (h *Host) removeBrowser(link uint32) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.removeRoutesOf(h.browsers[link])
	delete(h.browsers, link)
	h.quietSince = time.Now()
	h.announce()
}

func (h *Host) announce() {
	roster := h.roster()
	for client := range h.clients {
		client.send(roster)
	}
}

func (h *Host) roster() protocol.Frame {
	roster := protocol.Roster{Version: version.Number, PID: os.Getpid(), QuietMS: time.Since(h.quietSince).Milliseconds()}
	for _, link := range slices.Sorted(maps.Keys(h.browsers)) {
		roster.Browsers = append(roster.Browsers, protocol.Browser{Hello: h.browsers[link].hello, Link: link})
	}
	return protocol.LinkFrame(protocol.KindRoster, roster)
}
