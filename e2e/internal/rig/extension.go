package rig

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/tabwire/tabwire/internal/client/install"
)

// SetTiming changes one of the waits in extension/core/base/limits.js, such as
// "HELPER_TAB_IDLE_MS", for the browsers that the rig starts afterwards. It
// rewrites their installed copy, so the extension needs no switch for tests.
// The released extension has no such file.
func (r *Rig) SetTiming(name string, wait time.Duration) {
	r.t.Helper()
	r.needOwnBrowser("SetTiming")
	timings := map[string]time.Duration{} // a copy, since Rig.For shares the old map
	maps.Copy(timings, r.timings)
	timings[name] = wait
	r.timings = timings
}

// writeExtension fills a new browser's extension folder.
func (b *Browser) writeExtension() {
	r := b.rig
	r.t.Helper()
	if r.released {
		b.runInstall()
	} else {
		// This spares the many tests that use only the library from building and starting the binary.
		r.must(install.Write(b.Extension, install.Options{Port: r.Port, Firefox: b.IsFirefox}), "writing the extension")
	}
	for name, wait := range r.timings {
		b.EditExtension("core/base/limits.js", `export const `+name+` = [\d_]+;`, fmt.Sprintf("export const %s = %d;", name, wait.Milliseconds()))
	}
}

func (b *Browser) runInstall() {
	b.rig.t.Helper()
	outcome := b.rig.Run("extension", "install", "--dir", b.Extension, fmt.Sprint("--firefox=", b.IsFirefox))
	WantOutcome(b.rig.t, outcome, 0, "", "")
}

// Reinstall runs `tabwire extension install` on the browser's folder and reloads the extension,
// as a user does after an upgrade. To upgrade a released browser, call b.With(r).Reinstall().
func (b *Browser) Reinstall() {
	b.rig.t.Helper()
	b.runInstall()
	b.ReloadExtension()
}

// EditExtension replaces each match of a regular expression in one of the installed files, and fails
// the test if there is none. A running browser sees the change after [Browser.ReloadExtension].
func (b *Browser) EditExtension(file, pattern, replacement string) {
	b.rig.t.Helper()
	b.isAltered = true
	path, expression := filepath.Join(b.Extension, file), regexp.MustCompile(pattern)
	text, err := os.ReadFile(path)
	b.rig.must(err, "reading the extension")
	if !expression.Match(text) {
		b.rig.t.Fatalf("nothing in the extension's %s matches %q", file, pattern)
	}
	b.rig.must(os.WriteFile(path, expression.ReplaceAllLiteral(text, []byte(replacement)), 0o600), "editing the extension")
}
