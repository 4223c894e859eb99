package e2e

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

var heldShop = bridge.Site{Name: "shop", Domains: []string{"shop.test"}}

// holdingSite answers each request with its path and body. Until release, it holds
// those under /hold/, and the rest of the answer to those under /trickle/.
type holdingSite struct {
	*rig.Server
	release   func()
	abandoned chan string // paths that the browser gave up on
}

func serveHolding(r *rig.Rig) *holdingSite {
	released := make(chan struct{})
	s := &holdingSite{release: sync.OnceFunc(func() { close(released) }), abandoned: make(chan string, 1000)}
	s.Server = r.ServeTLS("shop.test", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		body, _ := io.ReadAll(req.Body)
		w.Header().Set("Content-Type", "application/json") // so that the browser does not wait for more to sniff
		trickles := strings.HasPrefix(req.URL.Path, "/trickle/")
		if trickles {
			fmt.Fprint(w, " ")
			w.(http.Flusher).Flush()
		}
		if trickles || strings.HasPrefix(req.URL.Path, "/hold/") {
			select {
			case <-released:
			case <-req.Context().Done():
				s.abandoned <- req.URL.Path
				return
			}
		}
		fmt.Fprintf(w, "%s %s", req.URL.Path, body)
	}))
	return s
}

func wantSent(t *testing.T, result rig.Result, code string, sent bool, names ...string) {
	t.Helper()
	e := result.WantError(code)
	if e.Sent != sent {
		t.Errorf("%v: Sent is %v", e, e.Sent)
	}
	wantNamed(t, e, names...)
}

// lateContext lets a test choose the moment at which a deadline passes.
type lateContext struct{ context.Context }

func (c lateContext) Value(any) any { return nil }

func (c lateContext) Err() error {
	if c.Context.Err() != nil {
		return context.DeadlineExceeded
	}
	return nil
}

func goWithDeadline(r *rig.Rig, client *bridge.Client, method, url string) (call *rig.Call, pass func()) {
	ctx, pass := context.WithCancel(r.Context())
	req, _ := http.NewRequestWithContext(lateContext{ctx}, method, url, nil)
	return r.Send(client, req), pass
}

func TestOutcomeWhenTheDeadlinePasses(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveHolding(r)
	single := heldShop
	single.MaxInFlight = 1
	client := b.Pair(single, rig.Allow)

	read, pass := goWithDeadline(r, client, "GET", site.URL("/hold/read"))
	site.Last("/hold/read")
	pass()
	wantSent(t, read.Wait(), bridge.CodeTimeout, true)

	held, passHeld := goWithDeadline(r, client, "POST", site.URL("/hold/write"))
	site.Last("/hold/write")
	queued, passQueued := goWithDeadline(r, client, "POST", site.URL("/queued"))
	if _, err := client.Status(r.Context()); err != nil {
		t.Fatal(err)
	}
	passQueued()
	wantSent(t, queued.Wait(), bridge.CodeTimeout, false)
	passHeld()
	if e := held.Wait().WantError(bridge.CodeOutcomeUnknown); !e.Sent || e.Timeout() || !errors.Is(e, context.DeadlineExceeded) {
		t.Errorf("%v must have the deadline as its cause, and not invite a retry", e)
	}

	hasty := r.Client(heldShop, bridge.WithHeaderTimeout(1))
	wantSent(t, r.Do(hasty, "POST", site.URL("/hold/headers"), ""), bridge.CodeOutcomeUnknown, true)

	r.Get(client, site.URL("/after")).Want(200)
	site.WantCount("/hold/write", 1)
	site.WantCount("/queued", 0)
}

func TestOutcomeWhenTheWorkerIsStopped(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveHolding(r)
	searching := heldShop
	searching.Reads = []string{"POST /hold/search*"}
	client := b.Pair(searching, rig.AllowAll)

	begun, err := client.HTTPClient().Get(site.URL("/trickle/body"))
	if err != nil {
		t.Fatal(err)
	}
	defer begun.Body.Close()
	write := r.Go(client, "POST", site.URL("/hold/write"), "tea")
	read := r.Go(client, "GET", site.URL("/hold/read"), "")
	search := r.Go(client, "POST", site.URL("/hold/search"), "tea")
	disguised := r.Go(client, "POST", site.URL("/hold/search/1"), "_method=DELETE", "Content-Type: application/x-www-form-urlencoded")
	r.Until("the site to hold them all", func() bool { return site.Count("") == 5 })
	b.StopWorker()

	wantSent(t, write.Wait(), bridge.CodeOutcomeUnknown, true)
	wantSent(t, disguised.Wait(), bridge.CodeOutcomeUnknown, true)
	if _, err := io.ReadAll(begun.Body); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a body cut short ended with %v", err)
	}
	site.release()
	read.Wait().Want(200)
	if got := search.Wait().Want(200).Body; got != "/hold/search tea" {
		t.Errorf("the search was sent again as %q", got)
	}
	for path, want := range map[string]int{"/hold/write": 1, "/hold/search/1": 1, "/trickle/body": 1, "/hold/read": 2, "/hold/search": 2} {
		site.WantCount(path, want)
	}
}

func TestOutcomeWhenTheBrowserIsKilled(t *testing.T) {
	r := rig.New(t)
	site := serveHolding(r)
	b := r.Browser()
	client := b.Pair(heldShop, rig.Allow)
	b.Restart() // so that its access to the site is saved
	b.WaitConnected()

	write := r.Go(client, "POST", site.URL("/hold/write"), "tea")
	read := r.Go(client, "GET", site.URL("/hold/read"), "")
	r.Until("the site to hold both", func() bool { return site.Count("") == 2 })
	b.Kill()
	wantSent(t, write.Wait(), bridge.CodeOutcomeUnknown, true)
	wantSent(t, read.Wait(), bridge.CodeNoBrowser, true)
	wantSent(t, r.Do(client, "POST", site.URL("/unsent"), ""), bridge.CodeNoBrowser, false)

	b.Start()
	b.WaitConnected()
	r.Do(client, "POST", site.URL("/after"), "").Want(200)
	site.WantCount("/hold/write", 1)
	site.WantCount("/unsent", 0)
}
