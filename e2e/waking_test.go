package e2e

import (
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// untilBack tries while the browser is away. Any other failure, such as a new card, fails the test.
func untilBack(r *rig.Rig, client *bridge.Client, url string) (result rig.Result) {
	r.Until("the browser to come back", func() bool {
		result = r.Get(client, url)
		return result.Code() != bridge.CodeNoBrowser
	})
	return result.Want(200)
}

func TestWakingNeedsNoClickAndNoCard(t *testing.T) {
	r := rig.New(t)
	site := r.Serve("shop.test", nil)
	b := r.Browser()
	client := b.Pair(heldShop, rig.Allow)
	b.ClosePopup()
	for _, interrupt := range []func(){b.StopWorker, b.ReloadExtension, b.StopWorker, b.Restart, b.StopWorker} {
		interrupt()
		untilBack(r, client, site.URL("/"))
	}

	settings := b.Open(b.ExtensionURL("dashboard.html#settings"))
	settings.WaitText("with 1 program.")
	client.Close()
	settings.WaitText("No program is on port")
	untilBack(r, r.Client(heldShop), site.URL("/"))
	settings.WaitText("Connected on port")
}

// switchStayAwake clicks the dashboard's switch, and waits for the alarm to follow.
func switchStayAwake(b *rig.Browser, alarms int) {
	dashboard := b.Open(b.ExtensionURL("dashboard.html#settings"))
	dashboard.WaitText("cannot reach this browser until you open the popup")
	dashboard.Click("", "Stay awake")
	dashboard.Wait(`async (count) => (await chrome.alarms.getAll()).length === count`, alarms)
	dashboard.Close()
}

func TestWithStayAwakeOffOnlyThePopupWakesTheExtension(t *testing.T) {
	r := rig.New(t)
	site, b := r.Serve("shop.test", nil), r.Browser()
	client := b.Pair(heldShop, rig.Allow)
	switchStayAwake(b, 0)
	b.StopWorker()
	r.Get(r.Client(heldShop), site.URL("/")).WantError(bridge.CodeNoBrowser)
	b.WaitConnected()
	untilBack(r, client, site.URL("/"))

	// The setting has outlasted the worker, so this click switches it on.
	switchStayAwake(b, 1)
	b.StopWorker()
	untilBack(r, client, site.URL("/"))
}
