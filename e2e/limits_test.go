package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/protocol"
)

func TestLimitsOnMessages(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", nil)
	client := b.Pair(heldShop, rig.Allow)
	r.Do(client, "GET", site.URL("/fits"), "", "X-Large: "+strings.Repeat("a", 200<<10)).Want(200)
	wantSent(t, r.Do(client, "GET", site.URL("/"), "", "X-Large: "+strings.Repeat("a", 256<<10)), bridge.CodeTooLarge, false)

	raw := dialRaw(t, r)
	for _, count := range []int{65, 64} {
		domains := make([]string, count)
		for i := range domains {
			domains[i] = fmt.Sprintf("shop%d.test", i)
		}
		declaration, _ := json.Marshal(map[string]any{"name": "wide", "domains": domains, "capabilities": []string{"fetch"}})
		_, libraryErr := bridge.New(bridge.Site{Name: "wide", Domains: domains})
		if err := raw.introduce(string(declaration)); (err == nil) != (count == 64) || (libraryErr == nil) != (count == 64) {
			t.Errorf("%d domains: the extension said %v, and the library %v", count, err, libraryErr)
		}
	}
	for depth, want := range map[int]string{32: "", 33: "bad_request"} {
		head := `{"op": "status", "x": ` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + `}`
		if err := raw.call(json.RawMessage(head), new(any)); refusalCode(err) != want {
			t.Errorf("JSON %d deep: got %v, want %q", depth, err, want)
		}
	}
	for _, size := range []int{256 << 10, 256<<10 + 1} {
		_, err := raw.Open(r.Context(), protocol.Head{Op: protocol.OpStatus}, make([]byte, size), true)
		raw.must(err)
		if err := raw.call(protocol.Head{Op: protocol.OpStatus}, new(any)); (err == nil) != (size == 256<<10) {
			t.Errorf("after a chunk of %d bytes: %v", size, err)
		}
	}
	r.Get(client, site.URL("/")).Want(200)
}

func TestLimitOnAllRequestBodies(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", nil)
	var sites [3]*rawClient
	for i := range sites {
		sites[i] = pairRaw(t, r, b, shopDeclaration, rig.Allow)
	}
	over, stop := context.WithCancel(t.Context())
	stop()
	// hasCredit comes after an exchange with the extension, which would have sent any credit by then.
	hasCredit := func(c *rawClient, stream *session.Stream) bool {
		c.must(c.call(protocol.Head{Op: protocol.OpStatus}, new(any)))
		return stream.Write(over, []byte{0}) == nil
	}
	announce := func(c *rawClient, size int64, wantCredit bool) *session.Stream {
		t.Helper()
		stream, err := c.Open(r.Context(), protocol.Head{Op: protocol.OpFetch, Method: "POST", URL: site.URL("/"), Size: size}, nil, false)
		c.must(err)
		if hasCredit(c, stream) != wantCredit {
			t.Fatalf("an upload of %d bytes: want credit %v", size, wantCredit)
		}
		return stream
	}
	if err := announce(sites[0], 128<<20+1, false).Answer(r.Context(), new(any), nil); refusalCode(err) != "too_large" {
		t.Errorf("got %v, want too_large", err)
	}
	first := announce(sites[0], 128<<20, true)
	announce(sites[0], 1<<20, false).Close() // one site may not take all the room
	announce(sites[1], 128<<20, true)
	waiting := announce(sites[2], 1<<20, false)
	if _, _, err := sites[2].fetch(protocol.Head{Method: "POST", URL: site.URL("/small")}, "tea"); err != nil {
		t.Errorf("a small body waited too: %v", err)
	}
	first.Close()
	r.Until("the waiting upload to get room", func() bool { return hasCredit(sites[2], waiting) })
}

func TestLimitsOnASitesRequests(t *testing.T) {
	parent, b := rig.Shared(t)
	bystander := b.Pair(bridge.Site{Name: "bystander", Domains: heldShop.Domains}, rig.Allow)
	b.Pair(heldShop, rig.Allow)
	for name, limit := range map[string]struct {
		path              string
		maxInFlight, want int
	}{
		"awaiting headers": {"/hold/", 0, 6},
		"max_in_flight":    {"/hold/", 9, 9},
		"open streams":     {"/trickle/", 0, 64},
	} {
		t.Run(name, func(t *testing.T) {
			r := parent.For(t)
			site := serveHolding(r)
			declared := heldShop
			declared.MaxInFlight = limit.maxInFlight
			// The limit is the site's, however many clients it has.
			clients := []*bridge.Client{r.Client(declared), r.Client(declared)}
			var calls []*rig.Call
			for i := range limit.want + 10 {
				calls = append(calls, r.Go(clients[i%2], "GET", site.URL(limit.path), ""))
			}
			r.Until("the site to be full", func() bool { return site.Count(limit.path) >= limit.want })
			for range 10 {
				r.Get(bystander, site.URL("/")).Want(200)
			}
			site.WantCount(limit.path, limit.want)
			site.release()
			for _, call := range calls {
				call.Wait().Want(200)
			}
		})
	}
}
