package doctor

import (
	"context"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shell"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/sites"
	"github.com/tabwire/tabwire/internal/tools/named"
)

func (e *examination) checkSites(ctx context.Context, connected bool) {
	if e.set == nil {
		e.skip("sites", "the config is broken")
		return
	}
	e.checkSitesFolder()
	for _, name := range append(e.set.Config.AllSiteNames(), e.bareDomains()...) {
		title := "site " + name
		site, err := e.set.Named(name)
		if err == nil {
			_, err = named.Load(site.Config)
		}
		switch {
		case err != nil:
			e.fail(title, err)
		case site.Bridge == nil:
			e.pass(title, "takes the direct route, and needs no pairing")
		case !connected:
			e.skip(title, "no browser is connected")
		default:
			status, err := site.Bridge.Status(ctx)
			if err == nil {
				err = judgePairing(name, status)
			}
			e.recordPairing(title, site, status, err)
		}
	}
}

// checkSitesFolder finds the ending that Notepad adds and Windows hides.
func (e *examination) checkSitesFolder() {
	dir := e.set.Config.SitesDir()
	misnamed, _ := fs.Glob(os.DirFS(dir), "*.toml.txt")
	for _, name := range misnamed {
		e.warn("sites", filepath.Join(dir, name)+" is not read", "Rename it to "+strings.TrimSuffix(name, ".txt")+".")
	}
}

func (e *examination) recordPairing(title string, site *sites.Site, status bridge.Status, err error) {
	switch {
	case err != nil:
		// A bare domain may have been tried once and given up, or mistyped.
		e.failIf(e.set.Config.Sites[site.Name] != nil, title, err)
	case site.Config.Via == config.ViaDirect:
		e.pass(title, "paired with %q", status.Browser.Name)
	default:
		e.pass(title, "paired with %q (reads: %s, writes: %s)", status.Browser.Name, status.Reads, status.Writes)
	}
}

// bareDomains are the sites that have an identity and are not in the config.
func (e *examination) bareDomains() (names []string) {
	files, _ := os.ReadDir(identity.NewStore(e.dirs).KeysDir())
	for _, file := range files {
		escaped, isKey := strings.CutSuffix(file.Name(), ".json")
		name, _ := url.PathUnescape(escaped)
		domain, err := scope.ParseDomain(name)
		// One word is more likely the name of a site that has left the config than an intranet host.
		isDomain := err == nil && domain.String() == name && (strings.ContainsAny(name, ".:") || name == "localhost")
		if isKey && isDomain && !e.set.Config.Has(name) {
			names = append(names, name)
		}
	}
	return names
}

func judgePairing(name string, status bridge.Status) error {
	pair := `Run "` + shell.Command("tabwire", "pair", name) + `".`
	if status.PairCode != "" {
		pair = fmt.Sprintf("Approve the card with the code %s in the browser's tabwire popup.", status.PairCode)
	}
	switch {
	case status.Pairing == bridge.PairingChanged:
		return broken(bridge.CodePairingRequired, pair, "the scope of %s has changed since it was approved", name)
	case status.Pairing != bridge.PairingDone:
		return broken(bridge.CodePairingRequired, pair, "%s is not paired", name)
	case !status.Permitted:
		return broken(bridge.CodePermissionMissing, "Open the tabwire popup, and give it access there.",
			"%q does not give the extension access to the domains of %s", status.Browser.Name, name)
	case status.Paused:
		return broken(bridge.CodePaused, "Resume it in the tabwire popup.", "tabwire is paused in %q", status.Browser.Name)
	}
	return nil
}
