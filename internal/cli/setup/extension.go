package setup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/tabwire/tabwire/internal/base/version"
	"github.com/tabwire/tabwire/internal/client/link"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/client/install"
	"github.com/tabwire/tabwire/internal/output/terminal"
)

const browserWait = 10 * time.Minute

// An Extension is a copy of the extension, on disk or to be written.
type Extension struct {
	Dir     string // "" is the default folder
	Port    int
	Firefox bool
}

// Install writes the extension, says how to load it, and returns its folder.
func (e Extension) Install(dirs home.Dirs, guide io.Writer) (string, error) {
	dir, err := filepath.Abs(cmp.Or(e.Dir, install.DefaultDir(dirs, e.Firefox)))
	if err != nil {
		return "", err
	}
	manifest := filepath.Join(dir, "manifest.json")
	_, missing := os.Stat(manifest)
	var copies []install.Copy
	if options := (install.Options{Port: e.Port, Firefox: e.Firefox}); e.Dir == "" {
		copies, err = install.Copies(dirs, e.Firefox), install.WriteDefault(dirs, options)
	} else {
		err = install.Write(dir, options)
	}
	if _, isNewer := errors.AsType[*home.FormatError](err); isNewer {
		return "", err
	}
	if err != nil {
		return "", &bridge.Error{Code: bridge.CodeBadRequest, Message: err.Error(), Remedy: "Give --dir a new or empty folder that you may write to."}
	}
	terminal.Say(guide, "Wrote the extension, set to port %d.", e.Port)
	if missing == nil {
		terminal.Say(guide, "If your browser has it loaded already, press its Reload button there. Its pairings are kept.")
	}
	if e.Firefox {
		terminal.Say(guide, "To load it in Firefox:")
		terminal.Say(guide, "  1. Open about:debugging#/runtime/this-firefox")
		terminal.Say(guide, `  2. Click "Load Temporary Add-on..."`)
		sayWhich(guide, "  3. Choose the file", manifest, copies)
		terminal.Say(guide, "Release Firefox removes an unsigned add-on when it quits, so load it again after a restart.")
		return dir, nil
	}
	terminal.Say(guide, "To load it in Chrome, Chromium, Edge or Brave (for Firefox, add --firefox):")
	terminal.Say(guide, "  1. Open chrome://extensions")
	terminal.Say(guide, `  2. Turn on "Developer mode"`)
	sayWhich(guide, `  3. Click "Load unpacked", and choose the folder`, dir, copies)
	if runtime.GOOS == "darwin" {
		terminal.Say(guide, "     (The dialog hides Library. Press Shift-Command-G there, and paste the path.)")
	}
	terminal.Say(guide, "  4. Pin tabwire from the toolbar's puzzle-piece menu, to keep its popup one click away")
	return dir, nil
}

// sayWhich ends a step with the path to choose, which depends on the browser if one is sandboxed.
func sayWhich(guide io.Writer, step, usual string, copies []install.Copy) {
	if len(copies) == 0 {
		terminal.Say(guide, "%s %s", step, usual)
		return
	}
	terminal.Say(guide, "%s that your browser can read:", step)
	for _, c := range copies {
		terminal.Say(guide, "     In %s: %s", c.Browser, c.Path)
	}
	terminal.Say(guide, "     In any other: %s", usual)
}

func (g Guide) loadExtension(ctx context.Context, wait bool) error {
	if _, err := g.Extension.Install(g.Dirs, g.Stderr); err != nil || !wait {
		return err
	}
	return g.awaitBrowser(ctx)
}

func (g Guide) awaitBrowser(ctx context.Context) error {
	l := link.New(g.Extension.Port, slog.New(slog.DiscardHandler))
	defer l.Close()
	if _, err := l.Connect(ctx); err != nil {
		return err
	}
	terminal.Say(g.Stderr, "")
	terminal.Say(g.Stderr, "Waiting for the extension to connect...")
	giveUp := time.After(browserWait)
	for {
		view, changed := l.Watch()
		for _, browser := range view.Browsers {
			terminal.Say(g.Stderr, "Connected: %s, with extension %s.", browser.Name, browser.Version)
			if browser.Version != version.Number {
				terminal.Say(g.Stderr, "Reload the extension in that browser to bring it to %s.", version.Number)
			}
		}
		if len(view.Browsers) > 0 {
			return nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return ctx.Err()
		case <-giveUp:
			return &bridge.Error{
				Code:    bridge.CodeNoBrowser,
				Message: fmt.Sprintf("no browser connected to port %d in %.0f minutes", g.Extension.Port, browserWait.Minutes()),
				Remedy:  `Load the extension as described above, and run "tabwire setup" again.`,
			}
		}
	}
}
