//go:build slow

package e2e

import (
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestSlowUploadOf100MiBWithAToken(t *testing.T) { checkUploadWithAToken(t, 100<<20) }

func TestSlowInTabBodiesOf128MiB(t *testing.T) { checkInTabBodies(t, 128<<20) }

func TestSlowIdleTabCloses(t *testing.T) {
	r, b := rig.Shared(t)
	site := serveRotating(r, "shop.test")
	r.Get(b.Pair(siteWithPage(site.Server, csrfMeta), rig.Allow), site.URL("/api")).Want(200)
	site.WantCount("/page", 1)
	r.Until("the idle tab to close", func() bool { return tabsAt(b, site.URL("/page")) == 0 })
}
