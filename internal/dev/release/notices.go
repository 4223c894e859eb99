package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

var noticeName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents)(-[\w.-]+|\.txt|\.md)?$`)

// A component is Go itself or a module.
type component struct {
	Path, Version, Dir string
	Main               bool
}

// noticesFor gathers the licences and notices of all that is linked into the target's program.
func noticesFor(t target) ([]byte, error) {
	toolchain, err := t.goCommand("env", "GOVERSION", "GOROOT")
	if err != nil {
		return nil, err
	}
	goVersion, goRoot, _ := strings.Cut(strings.TrimSpace(string(toolchain)), "\n")
	listing, err := t.goCommand("list", "-deps", "-json=Dir,Module", mainPackage)
	if err != nil {
		return nil, err
	}
	found := files{}
	for packages := json.NewDecoder(bytes.NewReader(listing)); packages.More(); {
		var linked struct {
			Dir    string
			Module *component
		}
		if err := packages.Decode(&linked); err != nil {
			return nil, err
		}
		if linked.Module == nil {
			linked.Module = &component{Path: "Go", Version: goVersion, Dir: goRoot}
		}
		if linked.Module.Main {
			continue
		}
		if err := linked.Module.collect(linked.Dir, found); err != nil {
			return nil, err
		}
	}
	if err := collectSuffixList(found); err != nil {
		return nil, err
	}
	return joinNotices(suffixListNotice+pdfiumNotice, found), nil
}

func extensionNotices() ([]byte, error) {
	found := files{}
	err := collectSuffixList(found)
	return joinNotices(suffixListNotice, found), err
}

// joinNotices writes each text under its title.
func joinNotices(introduction string, found files) []byte {
	text := []byte(introduction)
	for _, title := range found.names() {
		text = fmt.Appendf(text, "\n======== %s ========\n\n%s\n", title, bytes.TrimSpace(found[title]))
	}
	return text
}

// collect looks from a package's folder up to the component's, since code
// that a module took from elsewhere has its licence beside it.
func (c *component) collect(packageDir string, found files) error {
	relative, err := filepath.Rel(c.Dir, packageDir)
	if err != nil {
		return err
	}
	count := 0
	for dir := relative; ; dir = filepath.Dir(dir) {
		entries, err := os.ReadDir(filepath.Join(c.Dir, dir))
		if err != nil {
			return err
		}
		for _, entry := range entries {
			if entry.IsDir() || !noticeName.MatchString(entry.Name()) {
				continue
			}
			name := filepath.Join(dir, entry.Name())
			title := fmt.Sprintf("%s %s: %s", c.Path, c.Version, filepath.ToSlash(name))
			if found[title], err = os.ReadFile(filepath.Join(c.Dir, name)); err != nil {
				return err
			}
			count++
		}
		if dir == "." {
			break
		}
	}
	if count == 0 {
		return fmt.Errorf("%s has no licence file in %s, and a release must carry one; for Go, use a build from https://go.dev/dl/", c.Path, c.Dir)
	}
	if c.Path == pdfiumModule {
		return collectPDFium(c.Version, found)
	}
	return nil
}
