package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/protocol"
)

// hostileScene is a real client and a real browser, with a hostile host between them.
type hostileScene struct {
	*rig.Rig
	t      *testing.T
	host   *hostileHost
	site   *holdingSite
	client *bridge.Client // has a session already
}

func pairedThroughHostileHost(t *testing.T) (*rig.Rig, *hostileHost) {
	r := rig.New(t)
	h := startHostileHost(t, r)
	b := r.Browser()
	b.Pair(heldShop, rig.Allow)
	b.ClosePopup()
	return r, h
}

func TestHostileHost(t *testing.T) {
	parent, h := pairedThroughHostileHost(t)
	for name, attack := range map[string]func(hostileScene){
		"reads":                        hostReads,
		"drops, reorders and repeats":  hostShuffles,
		"replays a whole session":      hostReplays,
		"reflects":                     hostReflects,
		"misroutes":                    hostMisroutes,
		"forges acknowledgements":      hostForgesAcknowledgements,
		"says that a session was lost": hostFakesALoss,
		"flips the handshake's bytes":  func(s hostileScene) { hostFlipsTheHandshake(s, 7) },
	} {
		t.Run(name, func(t *testing.T) {
			r := parent.For(t)
			s := hostileScene{r, t, h, serveHolding(r), r.Client(heldShop)}
			h.with(relayed.pass)
			r.Get(s.client, s.site.URL("/before")).Want(200)
			attack(s)
			h.with(relayed.pass)
			r.Get(s.client, s.site.URL("/after")).Want(200)
		})
	}
}

func (s hostileScene) post(path string) *rig.Call {
	return s.Go(s.client, "POST", s.site.URL(path), "tea")
}

// wantHonest takes any outcome that is true to what the site saw.
func (s hostileScene) wantHonest(path string, result rig.Result) {
	s.t.Helper()
	count := s.site.Count(path)
	e, _ := errors.AsType[*bridge.Error](result.Err)
	switch {
	case result.Err == nil && count == 1 && result.Body == path+" tea":
	case e != nil && e.Sent && count <= 1:
	case e != nil && count == 0:
	default:
		s.t.Errorf("%s ran %d times, and its caller got %v", path, count, result)
	}
}

func hostReads(s hostileScene) {
	s.host.with(relayed.pass)
	body := strings.Repeat("secret-body", 20_000)
	s.Do(s.Client(heldShop), "POST", s.site.URL("/secret-path?secret-query"), body, "X-Secret: secret-header").Want(200)
	var transcript []byte
	for _, f := range s.host.frames() {
		transcript = append(transcript, f.Frame...)
	}
	if len(transcript) < 2*len(body) {
		s.t.Errorf("the host saw only %d bytes", len(transcript))
	}
	for _, word := range []string{"secret-", "shop.test", "application/json", "declaration"} {
		if bytes.Contains(transcript, []byte(word)) {
			s.t.Errorf("the host read %q", word)
		}
	}
}

func hostShuffles(s hostileScene) {
	random := rand.New(rand.NewPCG(3, 0))
	var late []relayed
	tried, faults := map[string]bool{}, map[int]int{}
	s.host.with(func(f relayed) {
		// No frame is lost twice and no request for a resend is lost, so every request must get through.
		fault := random.IntN(5)
		if f.Kind() != protocol.KindSealed || tried[string(f.Frame)] {
			fault = 2
		}
		tried[string(f.Frame)] = true
		faults[fault]++
		switch fault {
		case 0:
		case 1:
			late = append(late, f)
		default:
			f.pass()
			for _, earlier := range slices.Backward(late) {
				earlier.pass()
			}
			late = nil
			s.host.seen[random.IntN(len(s.host.seen))].pass()
		}
	})
	for round := range 3 {
		body := strings.Repeat("tea", 100_000*round)
		calls := map[string]*rig.Call{}
		for i := range 10 {
			path := fmt.Sprint("/order/", round, "/", i)
			calls[path] = s.Go(s.client, "POST", s.site.URL(path), body)
		}
		for path, call := range calls {
			if call.Wait().Want(200).Body != path+" "+body {
				s.t.Errorf("%s got another's answer", path)
			}
			s.site.WantCount(path, 1)
		}
	}
	if s.host.with(relayed.pass); faults[0] == 0 || faults[1] == 0 {
		s.t.Errorf("the host did too little harm: %v", faults)
	}
}

func hostReplays(s hostileScene) {
	s.host.with(relayed.pass)
	victim := s.Client(heldShop)
	s.Do(victim, "POST", s.site.URL("/order"), "tea").Want(200)
	recorded := slices.DeleteFunc(s.host.frames(), func(f relayed) bool { return !f.toBrowser })
	id := recorded[slices.IndexFunc(recorded, func(f relayed) bool { return f.Kind() == protocol.KindHandshake1 })].Session()
	browserSent := func(kind protocol.Kind) bool {
		return slices.ContainsFunc(s.host.frames(), func(f relayed) bool { return !f.toBrowser && f.Session() == id && f.Kind() == kind })
	}
	replay := func() {
		s.host.with(relayed.pass)
		for _, f := range recorded {
			f.pass()
		}
	}

	replay()
	s.Get(victim, s.site.URL("/live")).Want(200)
	victim.Close()
	s.Until("the session to end", func() bool { return browserSent(protocol.KindClose) })
	replay()
	s.Until("the browser to refuse the handshake", func() bool {
		return browserSent(protocol.KindHandshake2) && browserSent(protocol.KindClose)
	})
	s.site.WantCount("/order", 1)
}

func hostReflects(s hostileScene) {
	for _, toBrowser := range []bool{true, false} {
		for _, instead := range []bool{true, false} {
			s.host.with(func(f relayed) {
				reflected := f.toBrowser == toBrowser && f.Kind() != protocol.KindClose
				if reflected {
					f.answer(f.Frame)
				}
				if !reflected || !instead {
					f.pass()
				}
			})
			path := fmt.Sprint("/order/", toBrowser, "/", instead)
			s.wantHonest(path, s.post(path).Wait())
			s.host.with(relayed.pass)
			s.Get(s.client, s.site.URL("/between")).Want(200)
		}
	}
}

// hostMisroutes swaps two clients' requests, then their answers, in sessions that have reached the same seq.
func hostMisroutes(s hostileScene) {
	for _, toBrowser := range []bool{true, false} {
		s.host.with(relayed.pass)
		clients := []*bridge.Client{s.Client(heldShop), s.Client(heldShop)}
		for _, client := range clients {
			s.Get(client, s.site.URL("/before")).Want(200)
		}
		var held []relayed
		s.host.with(func(f relayed) {
			if f.Kind() != protocol.KindSealed || f.toBrowser != toBrowser || len(held) == 2 {
				f.pass()
			} else if len(held) == 0 || held[0].Session() != f.Session() {
				held = append(held, f)
				for i := range len(held) / 2 * 2 {
					held[i].passAs(protocol.NewFrame(f.Kind(), held[i].Session(), held[1-i].Body()))
				}
			}
		})
		paths := []string{fmt.Sprint("/ada/", toBrowser), fmt.Sprint("/bob/", toBrowser)}
		calls := []*rig.Call{s.Go(clients[0], "POST", s.site.URL(paths[0]), "tea"), s.Go(clients[1], "POST", s.site.URL(paths[1]), "tea")}
		for i, call := range calls {
			s.wantHonest(paths[i], call.Wait())
		}
	}
}

func hostForgesAcknowledgements(s hostileScene) {
	s.host.with(func(f relayed) {
		if f.Kind() != protocol.KindSealed || !f.toBrowser {
			f.pass()
			return
		}
		const counter, expected = "\x00\x00\x00\x00\x00\x00\x01\x00", "\x00\x00\x00\x00\x00\x00\x00\x03"
		f.answer(protocol.NewFrame(protocol.KindControl, f.Session(), []byte(counter+expected+"\x01"+strings.Repeat("t", protocol.TagSize))))
	})
	// A client that believed it would fall silent instead, and say so.
	wantSent(s.t, s.post("/order").Wait(), bridge.CodeOutcomeUnknown, true, "malformed")
	s.site.WantCount("/order", 0)
}

// hostFakesALoss keeps a write, hopes that the client sends it again, and then delivers its own copy.
func hostFakesALoss(s hostileScene) {
	kept := make(chan relayed, 1)
	var victim protocol.SessionID
	s.host.with(func(f relayed) {
		if victim == (protocol.SessionID{}) && f.toBrowser && f.Kind() == protocol.KindSealed {
			victim = f.Session()
			kept <- f
			f.answer(protocol.NewFrame(protocol.KindClose, victim, nil))
		} else if f.Session() != victim {
			f.pass()
		}
	})
	result := s.post("/order").Wait()
	(<-kept).pass()
	s.site.Last("/order")
	wantSent(s.t, result, bridge.CodeOutcomeUnknown, true)
	s.site.WantCount("/order", 1)
}

// hostFlipsTheHandshake flips bytes that are step apart. No key or tag is shorter than 16 bytes.
func hostFlipsTheHandshake(s hostileScene, step int) {
	s.host.with(relayed.pass)
	raw := dialRaw(s.t, s.Rig)
	works := func() bool {
		view, _ := raw.link.Watch()
		opened, err := session.Dial(s.Context(), raw.link, view, view.Browsers[0], raw.keys.Exchange)
		if err != nil {
			return false
		}
		defer opened.End(session.ErrLost)
		// Even a refusal has come through the session.
		return refusalCode(opened.Call(s.Context(), protocol.Head{Op: protocol.OpStatus}, new(any), nil)) != ""
	}
	if !works() {
		s.t.Fatal("an untouched handshake failed")
	}
	sizes := map[protocol.Kind]int{}
	for _, f := range s.host.frames() {
		sizes[f.Kind()] = len(f.Frame)
	}
	for kind := protocol.KindHandshake1; kind <= protocol.KindHandshake3; kind++ {
		for i := 0; i < sizes[kind]; i += step {
			inID := i > 0 && i < protocol.HeaderSize
			if inID && kind != protocol.KindHandshake1 {
				continue
			}
			s.host.with(func(f relayed) {
				// A flip in one frame's session id only loses that frame, so the host renames the whole session.
				if inID && f.toBrowser {
					s.host.routes[f.flipped(i).Session()] = f
				}
				if inID || f.Kind() == kind {
					f.Frame = f.flipped(i)
				}
				f.pass()
			})
			if works() {
				s.t.Errorf("message %#x was taken with byte %d flipped", kind, i)
			}
		}
	}
	if s.host.with(relayed.pass); !works() {
		s.t.Error("an untouched handshake failed afterwards")
	}
}
