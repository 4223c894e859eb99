//go:build slow && unix

package e2e

import (
	"io"
	"syscall"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/protocol"
)

func TestSlowFetchAfterFiveIdleMinutes(t *testing.T) {
	r := rig.New(t)
	site := r.Serve("shop.test", nil)
	b := r.Browser()
	b.Pair(heldShop, rig.Allow).Close()
	b.ClosePopup()
	time.Sleep(5 * time.Minute)

	started := time.Now()
	r.Get(r.Client(heldShop), site.URL("/")).Want(200)
	took := time.Since(started)
	t.Logf("the fetch took %v", took)
	if took > 2*time.Second {
		t.Error("want it within 2 s")
	}
}

func TestSlowWithStayAwakeOffTheExtensionSleepsOnlyWithoutAHost(t *testing.T) {
	const longerThanABrowserWaits = 50 * time.Second
	r := rig.New(t)
	site, b := r.Serve("shop.test", nil), r.Browser()
	client := b.Pair(heldShop, rig.Allow)
	switchStayAwake(b, 0)
	b.ClosePopup()
	time.Sleep(longerThanABrowserWaits)
	r.Get(client, site.URL("/")).Want(200)

	client.Close()
	time.Sleep(longerThanABrowserWaits)
	r.Get(r.Client(heldShop), site.URL("/")).WantError(bridge.CodeNoBrowser)
}

func TestSlowLimitsOnWaiting(t *testing.T) {
	r := rig.New(t)
	holding, unreadSite, frozenSite := serveHolding(r), serveBulk(r), serveBulk(r)
	b := r.Browser()
	client := b.Pair(heldShop, rig.Allow)
	b.PairCommand(rig.Allow, "shop.test")

	started := time.Now()
	unread, err := client.HTTPClient().Get(unreadSite.URL("/endless"))
	if err != nil {
		t.Fatal(err)
	}
	defer unread.Body.Close()
	held := r.Go(client, "GET", holding.URL("/hold/"), "")
	frozen := startEndlessFetch(r, frozenSite)
	frozen.Signal(syscall.SIGSTOP)

	r.Until("the frozen client's request to be aborted", func() bool { return frozenSite.abandoned.Load() == 1 })
	frozen.Signal(syscall.SIGCONT)
	if outcome := frozen.Wait(); outcome.Exit == 0 {
		t.Errorf("a body cut short ended cleanly: %+v", outcome)
	}
	wantNamed(t, held.Wait().WantError(bridge.CodeTimeout), "30 s")
	r.Until("the unread body to be aborted", func() bool { return unreadSite.abandoned.Load() == 1 })
	if _, err := io.Copy(io.Discard, unread.Body); (rig.Result{Err: err}).Code() != bridge.CodeTimeout || time.Since(started) < time.Minute {
		t.Errorf("the unread body ended with %v after %v", err, time.Since(started))
	}
}

func TestSlowSleepForLongerThanTheLinkMayBeSilent(t *testing.T) {
	checkSleep(t, (protocol.SilentBeats+1)*protocol.Heartbeat+time.Second)
}

func TestSlowFrozenHostIsNoticedOverAnOpenLink(t *testing.T) {
	r := rig.New(t)
	site, host, b := r.Serve("shop.test", nil), r.Host(), r.Browser()
	linked := b.Pair(heldShop, rig.Allow)

	host.Signal(syscall.SIGSTOP)
	r.Get(linked, site.URL("/")).WantError(bridge.CodeHostStuck)
	b.Popup().WaitText("does not answer")

	host.Kill()
	untilBack(r, linked, site.URL("/"))
	b.WaitConnected()
}

func TestSlowMCPGivesUpWaitingBeforeItsClientDoes(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", nil)
	c := mcpclient.Start(t, r, "shop.test")
	write := mcpclient.Args{"url": site.URL("/orders"), "method": "POST", "body": "tea"}
	c.Pair(b, rig.Ask, "http_request", write)

	c.Failure(c.Start("http_request", write), "approval_required")
	b.Popup().Click("/orders", "Allow once")
	b.Popup().WaitGone("Allow once")
	site.WantCount("POST", 0)
	c.Page(c.Start("http_request", write))
	site.WantCount("POST", 1)
}
