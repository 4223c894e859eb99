package e2e

import (
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/base/version"
)

func TestVersionSkewNamesBothSides(t *testing.T) {
	r := rig.New(t)
	site := r.Serve("shop.test", nil)
	b := r.Browser()
	client := b.Pair(heldShop, rig.Allow)
	becomeRelease := func(number, protocol string) {
		b.EditExtension("manifest.json", `"version": *"[^"]*"`, `"version": "`+number+`"`)
		b.EditExtension("core/base/shared.js", `PROTOCOL = \d+`, "PROTOCOL = "+protocol)
		b.ReloadExtension()
		r.Until("the client to see "+number, func() bool {
			status, _ := client.Status(r.Context())
			return status.Browser.Version == number
		})
	}

	becomeRelease("0.0.7", "0")
	wantSent(t, r.Do(client, "POST", site.URL("/skewed"), ""), bridge.CodeVersionMismatch, false, version.Number, "0.0.7", "Update the extension")
	becomeRelease(version.Number+".9", "200")
	wantSent(t, r.Do(client, "POST", site.URL("/skewed"), ""), bridge.CodeVersionMismatch, false, "tabwire "+version.Number+" ", version.Number+".9", "Update this program")
	site.WantCount("/skewed", 0)

	becomeRelease(version.Number+".1", "1")
	r.Get(client, site.URL("/")).Want(200)
}
