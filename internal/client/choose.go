package client

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/version"
	"github.com/tabwire/tabwire/internal/client/link"
	"github.com/tabwire/tabwire/protocol"
)

const updateExtension = "Update the extension: run `tabwire extension install`, then reload it in the browser."

// criteria decide which browser serves a site. Each browser profile may be another
// account, so a site stays with the browser that approved it, whichever others are connected.
type criteria struct {
	site    string // the identity's fingerprint
	browser string // the user's choice, by name or ID
	only    string // the ID of the browser that a request began with
	mayAdd  bool   // a browser that is not known may be offered to the user
}

// choice is a connected browser. If sure is false, one that has yet to connect could change it.
type choice struct {
	protocol.Browser
	unknown bool // not known, though others are
	sure    bool
}

func (want criteria) choose(known identity.Browsers, view link.View) (choice, error) {
	known, unknown := withConnected(known, view.Browsers)
	connected := func(b identity.Browser) bool { return indexOf(view.Browsers, b.ID) >= 0 }

	var named identity.Browsers // the one that the request began with, the user's choice, or those that approved the site
	switch {
	case want.only != "":
		// By ID alone: any browser can take another's ID as its name.
		named = slices.Concat(known, unknown).Where(func(b identity.Browser) bool { return b.ID == want.only })
		unknown = nil
	case want.browser != "":
		named = known.Matching(want.browser)
	default:
		named = known.Where(func(b identity.Browser) bool { return slices.Contains(b.Sites, want.site) })
	}
	if want.browser != "" {
		unknown = unknown.Matching(want.browser)
	}
	able := named.Where(connected)
	if len(named) == 0 && want.only == "" && want.browser == "" {
		able = known.Where(connected)
	}

	switch {
	case len(named) > 1:
		return choice{sure: true}, failure.WithRemedy(ambiguous(named),
			"Set `browser` for the site, in config.toml or its site file, to the name or ID of one. If one is gone for good, run `tabwire browsers forget NAME`.")
	case len(able) > 1:
		return choice{sure: true}, ambiguous(able)
	case len(able) == 1:
		return usable(view, able[0], choice{sure: len(named) == 1 || len(known) == 1 || view.Gathered})
	case len(unknown) == 0:
		return choice{}, want.absent(named, view)
	case len(known) > 0 && !want.mayAdd:
		return choice{}, browserUnknown(unknown)
	case len(unknown) > 1:
		return choice{sure: view.Gathered}, ambiguous(unknown)
	}
	return usable(view, unknown[0], choice{unknown: len(known) > 0, sure: view.Gathered || want.browser != "" && len(named) == 0})
}

// withConnected brings the names of known browsers up to date, and lists those that are not known.
func withConnected(known identity.Browsers, connected []protocol.Browser) (renamed, unknown identity.Browsers) {
	renamed = slices.Clone(known)
	for _, browser := range connected {
		if i := renamed.Index(browser.ID); i >= 0 {
			renamed[i].Name = browser.Name
		} else if unknown.Index(browser.ID) < 0 {
			unknown = append(unknown, identity.Browser{ID: browser.ID, Name: browser.Name})
		}
	}
	return renamed, unknown
}

// indexOf finds a browser's newest link: the host may not yet have noticed that an older one is dead.
func indexOf(browsers []protocol.Browser, id string) int {
	for i, browser := range slices.Backward(browsers) {
		if browser.ID == id {
			return i
		}
	}
	return -1
}

func usable(view link.View, browser identity.Browser, chosen choice) (choice, error) {
	chosen.Browser = view.Browsers[indexOf(view.Browsers, browser.ID)]
	if slices.Contains(chosen.Protocols, protocol.Version) {
		return chosen, nil
	}
	remedy := updateExtension
	if slices.ContainsFunc(chosen.Protocols, func(v int) bool { return v > protocol.Version }) {
		remedy = "Update this program: the extension is newer."
	}
	return chosen, &failure.Error{
		Code: failure.CodeVersionMismatch,
		Message: fmt.Sprintf("this program has tabwire %s (protocol %d), and the extension in %s is version %q (protocols %v)",
			version.Number, protocol.Version, describe(identity.Browsers{browser}), chosen.Version, chosen.Protocols),
		Remedy: remedy,
	}
}

func (want criteria) absent(named identity.Browsers, view link.View) error {
	switch {
	case len(named) > 0:
		return failure.New(failure.CodeNoBrowser, fmt.Sprintf("the browser for this site, %s, is not connected", describe(named)),
			"Open that browser profile. If it is gone for good, run `tabwire browsers forget` with its name.")
	case want.browser != "" && len(view.Browsers) > 0:
		return failure.New(failure.CodeNoBrowser, fmt.Sprintf("no connected browser is called %q", want.browser),
			"Run `tabwire browsers` to see their names. You can rename one in its tabwire popup.")
	}
	return failure.New(failure.CodeNoBrowser, "no browser with the tabwire extension is connected",
		"Open your browser. If it does not have the extension yet, run `tabwire setup`. If you have switched Stay awake off, open its popup.")
}

func ambiguous(browsers identity.Browsers) *failure.Error {
	return &failure.Error{
		Code:    failure.CodeBrowserAmbiguous,
		Message: "several browsers could serve this site: " + describe(browsers),
		Remedy:  "Choose one by name or ID: set `browser` for the site, or run `tabwire pair SITE --browser NAME`.",
	}
}

func browserUnknown(browsers identity.Browsers) error {
	return &failure.Error{
		Code:    failure.CodeBrowserUnknown,
		Message: "no known browser can serve this site, and " + describe(browsers) + " is not a known browser",
		Remedy:  "Open your usual browser. If the new one is yours, run `tabwire pair SITE` at a terminal to add it.",
	}
}

func describe(browsers identity.Browsers) string {
	var names []string
	for _, browser := range browsers {
		names = append(names, fmt.Sprintf("%q (%s)", browser.Name, strings.Trim(fmt.Sprintf("%.8q", browser.ID), `"`)))
	}
	return strings.Join(names, ", ")
}
