package e2e

import (
	"context"
	"io"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/protocol"
)

const bulkSize = 4 << 20

// bulkSite has /endless, whose bytes it counts, and /bulk.
type bulkSite struct {
	*rig.Server
	poured, abandoned atomic.Int64
}

func serveBulk(r *rig.Rig) *bulkSite {
	s := new(bulkSite)
	chunk := make([]byte, 64<<10)
	s.Server = r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		if req.URL.Path == "/bulk" {
			for range bulkSize / len(chunk) {
				w.Write(chunk)
			}
			return
		}
		w.Header().Set("Cache-Control", "private, max-age=5")
		for _, err := w.Write(chunk); err == nil; _, err = w.Write(chunk) {
			s.poured.Add(int64(len(chunk)))
		}
		s.abandoned.Add(1)
	}))
	return s
}

func startEndlessFetch(r *rig.Rig, site *bulkSite) *rig.Process {
	cmd := r.Command("fetch", site.URL("/endless"))
	output := new(noticingWriter)
	cmd.Stdout = output
	process := r.StartCommand(cmd)
	r.Until("the body to begin", output.written.Load)
	return process
}

type noticingWriter struct{ written atomic.Bool }

func (w *noticingWriter) Write(p []byte) (int, error) {
	w.written.Store(true)
	return len(p), nil
}

// wantStalledDuringADownload shows that what nobody reads of /endless piles up nowhere: once the
// buffers on its way are full, the site can write none of it while a whole download goes by.
func (s *bulkSite) wantStalledDuringADownload(t *testing.T, r *rig.Rig, client *bridge.Client) {
	t.Helper()
	const buffers = 24 << 20 // The system's own socket buffers take several MiB.
	start := s.poured.Load()
	for before := int64(-1); before != s.poured.Load(); {
		before = s.poured.Load()
		bulk := r.Get(client, s.URL("/bulk")).Want(200)
		if len(bulk.Body) != bulkSize || bulk.Header["Cache-Control"] != nil {
			t.Errorf("the download has %d bytes and the headers %v", len(bulk.Body), bulk.Header)
		}
		if unread := s.poured.Load() - start; unread > buffers {
			t.Fatalf("the site wrote %d MiB that nobody read", unread>>20)
		}
	}
}

func TestUnreadBodyStallsOnlyItsOwnStream(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveBulk(r)
	client := b.Pair(heldShop, rig.Allow)
	unread, err := client.HTTPClient().Get(site.URL("/endless"))
	if err != nil {
		t.Fatal(err)
	}
	if got := unread.Header["Cache-Control"]; !slices.Equal(got, []string{"private, max-age=5"}) {
		t.Errorf("Cache-Control came as %q", got)
	}
	site.wantStalledDuringADownload(t, r, client)
	if _, err := io.CopyN(io.Discard, unread.Body, site.poured.Load()+bulkSize/4); err != nil {
		t.Errorf("reading on: %v", err)
	}
	unread.Body.Close()
	r.Until("the site to see the reader leave", func() bool { return site.abandoned.Load() == 1 })
}

// Each flood is one step, which its goroutines repeat as fast as they can. It has
// so many steps that it lasts ten seconds or more when tabwire holds it back.
var floods = map[string]struct {
	goroutines, steps int
	step              func(context.Context, *rawClient)
}{
	"operations": {200, 7500, func(ctx context.Context, c *rawClient) {
		_ = c.Call(ctx, protocol.Head{Op: protocol.OpStatus}, new(any), nil)
	}},
	"refused requests": {200, 7500, func(ctx context.Context, c *rawClient) {
		_ = c.Call(ctx, protocol.Head{Op: protocol.OpFetch, URL: "http://shop.test/"}, new(any), nil)
	}},
	"requests canceled at once": {1, 7500, func(ctx context.Context, c *rawClient) {
		if stream, err := c.Open(ctx, protocol.Head{Op: protocol.OpStatus}, nil, true); err == nil {
			stream.Close()
		}
	}},
	"handshakes": {3, 510, func(ctx context.Context, c *rawClient) {
		if view, _ := c.link.Watch(); len(view.Browsers) > 0 {
			if s, err := session.Dial(ctx, c.link, view, view.Browsers[0], c.keys.Exchange); err == nil {
				s.End(session.ErrLost)
			}
		}
	}},
	"forged frames": {1, 75_000, func(_ context.Context, c *rawClient) {
		if view, _ := c.link.Watch(); len(view.Browsers) > 0 {
			view.Wire.Send(protocol.RouteFrame(protocol.SessionID{1}, view.Browsers[0].Link))
			view.Wire.Send(protocol.NewFrame(protocol.KindSealed, protocol.SessionID{1}, make([]byte, 64)))
		}
	}},
}

// The flood starts first, and ends with one ordinary request. Another client's
// writes start later and go one at a time, yet all are served before that request.
func TestFloodingClientHoldsUpNobody(t *testing.T) {
	const writes = 30
	parent, b := rig.Shared(t)
	site := parent.Serve("shop.test", nil)
	victim := b.Pair(heldShop, rig.Allow)
	b.ClosePopup()
	for name, flood := range floods {
		t.Run(name, func(t *testing.T) {
			r := parent.For(t)
			raw := dialRaw(t, r)
			raw.must(raw.introduce(shopDeclaration))
			ctx, stop := context.WithCancel(t.Context())
			var flooding, ending sync.WaitGroup
			defer ending.Wait()
			defer raw.link.Close()
			defer stop()
			var steps atomic.Int64
			for range flood.goroutines {
				flooding.Go(func() {
					for ctx.Err() == nil && steps.Add(1) <= int64(flood.steps) {
						flood.step(ctx, raw)
					}
				})
			}
			var floodServed atomic.Bool
			ending.Go(func() {
				flooding.Wait()
				floodServed.Store(raw.Call(ctx, protocol.Head{Op: protocol.OpStatus}, new(any), nil) == nil)
			})
			r.Until("the flood to be under way", func() bool { return steps.Load() > int64(flood.goroutines) })
			for served := range writes {
				r.Do(victim, "POST", site.URL("/"), "tea").Want(200)
				if floodServed.Load() {
					t.Fatalf("the whole flood was served before write %d of %d", served+1, writes)
				}
			}
			if err := raw.Err(); err != nil {
				t.Errorf("the flood ended early, so it shows nothing: %v", err)
			}
		})
	}
}
