package doctor

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/shell"
	"github.com/tabwire/tabwire/internal/client/install"
)

const (
	othersMayRead  = 0o044
	othersMayWrite = 0o022
)

// checkFiles looks for keys that others can read, and for anything that others can change.
func (e *examination) checkFiles() {
	before := len(e.Checks)
	if _, err := identity.NewStore(e.dirs).Browsers(); err != nil {
		e.fail("files", err)
	}
	if runtime.GOOS == "windows" { // where access lists decide, and modes mean nothing
		e.skip("files", "modes are not checked on Windows")
		return
	}
	for _, dir := range slices.Compact([]string{e.dirs.Config, e.dirs.Data, e.dirs.State}) {
		e.checkMode(dir, false)
	}
	e.checkMode(filepath.Join(e.dirs.Config, "config.toml"), false)
	if e.set != nil {
		e.checkMode(e.set.Config.SitesDir(), false)
		for _, name := range e.set.Config.SiteNames() {
			if path := e.set.Config.Sites[name].Path(); path != e.set.Config.Path {
				e.checkMode(path, false)
			}
		}
	}
	e.checkMode(install.DefaultDir(e.dirs, false), false)
	e.checkMode(install.DefaultDir(e.dirs, true), false)
	records, _ := fs.Glob(os.DirFS(e.dirs.Data), "*.json")
	for _, name := range records {
		e.checkMode(filepath.Join(e.dirs.Data, name), true)
	}
	_ = filepath.WalkDir(identity.NewStore(e.dirs).KeysDir(), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && (entry.IsDir() || strings.HasSuffix(path, ".json")) {
			e.checkMode(path, !entry.IsDir())
		}
		return nil
	})
	if len(e.Checks) == before {
		e.pass("files", "no other user can read your keys or change your settings")
	}
}

func (e *examination) checkMode(path string, secret bool) {
	info, err := os.Stat(path)
	if err != nil {
		if !errors.Is(err, fs.ErrNotExist) {
			e.fail("files", err)
		}
		return
	}
	mode := info.Mode().Perm()
	remedy := "Run: " + shell.Command("chmod", "go-rwx", path)
	switch {
	case secret && mode&othersMayRead != 0:
		e.fail("files", broken(bridge.CodeBadConfig, remedy, "other users can read %s (mode %04o)", path, mode))
	case mode&othersMayWrite != 0:
		// Many systems give each user a group of their own, and make files writable by it.
		e.failIf(mode&0o002 != 0, "files", broken(bridge.CodeBadConfig, remedy, "other users may be able to change %s (mode %04o)", path, mode))
	}
}
