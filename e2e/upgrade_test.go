package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/base/version"
)

// olderVersion must have the major number of version.Number.
const olderVersion = "0.0.1"

// An installation is a browser whose extension folder goes from one version to another.
type installation struct {
	*rig.Browser
	t   *testing.T
	rig *rig.Rig
}

func newInstallation(t *testing.T) installation {
	r := rig.New(t)
	return installation{r.Chromium(), t, r}
}

// become loads the extension under another version number.
func (i installation) become(number string) {
	i.t.Helper()
	i.EditExtension("manifest.json", `"version": *"[^"]*"`, `"version": "`+number+`"`)
	i.ReloadExtension()
}

// statusAt waits until the client has reached the extension of that version.
func (i installation) statusAt(client *bridge.Client, number string) (status bridge.Status) {
	i.t.Helper()
	i.rig.Until("version "+number+" to connect", func() bool {
		var err error
		status, err = client.Status(i.rig.Context())
		return err == nil && status.Browser.Version == number
	})
	return status
}

func TestAnUpgradeKeepsTheIDTheKeyAndThePairings(t *testing.T) {
	i := newInstallation(t)
	server := i.rig.Serve("shop.test", nil)
	const whoAmI = `() => chrome.runtime.id + (globalThis.isOlder ? ' older' : '')`
	i.EditExtension("ui/popup.js", `\z`, "globalThis.isOlder = true;\n")
	i.become(olderVersion)
	client := i.Pair(heldShop, rig.AllowAll)
	before, was := i.statusAt(client, olderVersion), i.Popup().Eval(whoAmI).String()

	i.Reinstall()
	after, is := i.statusAt(client, version.Number), i.Popup().Eval(whoAmI).String()
	if was != is+" older" || after.Browser.ID != before.Browser.ID {
		t.Errorf("%s with the key %s became %s with %s", was, before.Browser.ID, is, after.Browser.ID)
	}
	i.rig.Do(client, "DELETE", server.URL("/orders/7"), "").Want(200)
}

func TestANewMajorVersionKeepsTheRecordsButAsksAgain(t *testing.T) {
	i := newInstallation(t)
	server := i.rig.Serve("shop.test", nil)
	client := i.Pair(heldShop, rig.AllowAll)
	before := i.statusAt(client, version.Number)

	i.become("99.0.0")
	if after := i.statusAt(client, "99.0.0"); after.Browser.ID != before.Browser.ID {
		t.Errorf("the key %s became %s", before.Browser.ID, after.Browser.ID)
	}
	i.Popup().WaitText("The extension has a new major version")
	if view := i.View().String(); !strings.Contains(view, `"allow_all"`) {
		t.Errorf("the record is gone from %s", view)
	}
	refusal := i.rig.Get(client, server.URL("/")).WantError(bridge.CodePairingRequired)
	server.WantCount("", 0)
	i.Approve(refusal.PairCode, rig.Ask)
	i.rig.Until("a fetch", func() bool { return i.rig.Get(client, server.URL("/")).Status == 200 })

	err := bridge.InstallExtension(i.Extension)
	if !strings.Contains(fmt.Sprint(err), "bad_config: "+i.Extension+" was written by a newer tabwire (extension 99.0.0") {
		t.Errorf("installing the older version over it gave %v", err)
	}
}
