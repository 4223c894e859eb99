// Bench measures tabwire against the page's own fetch, a bare extension, its own
// first release and two general automation tools. It reads /proc, so it needs
// Linux. docs/explanation/performance.md describes the method.
package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"regexp"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

var (
	rounds  = flag.Int("rounds", 5, "how often each measurement is repeated")
	only    = flag.String("only", "", "run only the parts whose names match this regular expression")
	profile = flag.Bool("profile", false, "also say where the time goes, which slows everything down")
)

var shop = bridge.Site{Name: "shop", Domains: []string{"shop.test"}}

// bench is one browser, a host in a process of its own, and a paired client.
type bench struct {
	*rig.Rig
	t       rig.T
	browser *rig.Browser
	bare    *bare
	page    *rig.Tab // in the bare extension's browser
	site    *rig.Server
	host    *rig.Process
	client  *bridge.Client
	costs   []*cost
}

func main() {
	flag.Parse()
	rig.Program(func(t rig.T) {
		b := setUp(t)
		wanted, err := regexp.Compile(*only)
		b.must(err)
		fmt.Println("| Work | tabwire | Compared with | Ratio |\n|---|---|---|---|")
		for _, part := range []struct {
			name string
			run  func()
		}{
			{"small", b.smallRequests},
			{"download", b.download},
			{"contention", b.contention},
			{"upload", b.upload},
			{"classing", b.classing},
			{"size", b.size},
			{"clients", b.manyClients},
			{"in_tab", b.inTab},
			{"exec", b.proxy},
			{"tools", b.tools},
			{"one-off", b.oneOff},
			{"pages", b.pages},
			{"mcp", b.mcp}, // last, since the peers put debuggers on the page
		} {
			if wanted.MatchString(part.name) {
				b.profiled(part.run)
			}
		}
		b.printCosts()
	})
}

func setUp(t rig.T) *bench {
	b := &bench{Rig: rig.New(t), t: t}
	b.site = b.ServeTLS("shop.test", newSite())
	b.browser = b.Chromium("--remote-debugging-port=0")
	b.startHost()
	b.browser.Pair(shop, rig.Allow).Close()
	b.browser.PairCommand(rig.Allow, "shop.test")
	b.browser.ClosePopup()
	b.bare = b.startBare("")
	b.page = b.bare.browser.Open(b.site.URL("/"))
	if proto := b.site.Last("/").Proto; proto != "HTTP/2.0" {
		t.Fatalf("the site was reached over %s", proto)
	}
	return b
}

func (b *bench) startHost() {
	b.host = b.Host()
	b.browser.ClosePopup()
	b.client = b.Client(shop)
}

// stopHost closes the client first, which would otherwise take over.
func (b *bench) stopHost() {
	b.client.Close()
	b.host.Kill()
}

// classing needs no browser, so a script does it and prints its own rows.
func (b *bench) classing() {
	script := exec.Command("node", "e2e/bench/classing.js")
	script.Stdout, script.Stderr = os.Stdout, os.Stderr
	b.must(script.Run())
}

func (b *bench) must(err error) {
	if err != nil {
		b.t.Fatalf("%v", err)
	}
}
