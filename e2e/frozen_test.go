//go:build unix

package e2e

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestSleepOfTheWholeMachineLosesNothing(t *testing.T) { checkSleep(t, time.Second) }

func checkSleep(t *testing.T, duration time.Duration) {
	r := rig.New(t)
	site := serveHolding(r)
	host := r.Host()
	b := r.Browser()
	b.PairCommand(rig.Allow, "shop.test")
	b.ClosePopup()
	fetch := r.Start("fetch", site.URL("/hold/order"), "-d", "tea")
	site.Last("/hold/order")

	signalAll := func(signal syscall.Signal) {
		host.Signal(signal)
		fetch.Signal(signal)
		if err := syscall.Kill(-b.PID(), signal); err != nil {
			t.Fatal(err)
		}
	}
	signalAll(syscall.SIGSTOP)
	time.Sleep(duration)
	signalAll(syscall.SIGCONT)

	if outcome := r.Run("fetch", site.URL("/awake")); outcome.Exit != 0 {
		t.Errorf("a new request: %+v", outcome)
	}
	site.release()
	if outcome := fetch.Wait(); outcome.Exit != 0 || outcome.Stdout != "/hold/order tea" {
		t.Errorf("the request that slept: %+v", outcome)
	}
	site.WantCount("/hold/order", 1)
}

func TestFrozenHostIsNamedAndThenReplaced(t *testing.T) {
	r := rig.New(t)
	site := r.Serve("shop.test", nil)
	host := r.Host()
	linked := r.Browser().Pair(heldShop, rig.Allow)

	host.Signal(syscall.SIGSTOP)
	fresh := r.Client(heldShop)
	wantSent(t, r.Do(fresh, "POST", site.URL("/unsent"), ""), bridge.CodeHostStuck, false, fmt.Sprint("lsof -nP -iTCP:", r.Port))

	host.Kill()
	untilBack(r, linked, site.URL("/"))
	untilBack(r, fresh, site.URL("/"))
	site.WantCount("/unsent", 0)
}

func TestFrozenClientHoldsUpNobody(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveBulk(r)
	other := b.Pair(heldShop, rig.Allow)
	b.PairCommand(rig.Allow, "shop.test")
	startEndlessFetch(r, site).Signal(syscall.SIGSTOP)
	site.wantStalledDuringADownload(t, r, other)
}
