package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/tabwire/tabwire/bridge"
)

const siteFileEnding = ".toml"

// ParseSite checks data as a site file. It reads nothing: path is for errors, and is where the
// paths of policies start. Its error is a *bridge.Error with the code bad_config.
func ParseSite(path string, data []byte) (*Site, error) {
	f, site := &file{path: path, isSiteFile: true}, new(Site)
	p := f.decode(data, site)
	if p == nil {
		p = f.checkSite(nil, site)
	}
	if p != nil {
		return nil, f.report(p)
	}
	return site, nil
}

// SitesDir is the folder of the site files.
func (c *Config) SitesDir() string { return filepath.Join(filepath.Dir(c.Path), "sites") }

// LoadSite reads the site file of that name as it is now, and does not change c.
// If there is no such file, its error wraps [fs.ErrNotExist].
func (c *Config) LoadSite(name string) (*Site, error) {
	files, err := c.siteFiles()
	if err != nil {
		return nil, err
	}
	if len(files[name]) == 0 {
		return nil, &bridge.Error{
			Code: bridge.CodeBadConfig, Err: fs.ErrNotExist,
			Message: fmt.Sprintf("%s has no file for the site %q", c.SitesDir(), name), Remedy: `Run "tabwire sites" to list the sites.`,
		}
	}
	site, broken := c.readSite(name, files[name])
	if broken != nil {
		return nil, broken.Err
	}
	return site, nil
}

func (c *Config) addSiteFiles() error {
	files, err := c.siteFiles()
	for name, paths := range files {
		if site, broken := c.readSite(name, paths); broken == nil {
			c.Sites[name] = site
		} else {
			c.Broken[name] = broken
			delete(c.Sites, name)
		}
	}
	return err
}

// Editors and other tools keep copies such as .#wiki.toml, ~$wiki.toml, wiki~.toml and wiki.bak.toml.
// Most of theirs, such as wiki.toml~, have another ending anyway.
var backupName = regexp.MustCompile(`(?i)^$|^[.#~]|~$|\.(bak|backup|old|orig|tmp)$`)

// siteFiles returns the paths of each site's files. There are two if their endings differ in case.
func (c *Config) siteFiles() (map[string][]string, error) {
	entries, err := os.ReadDir(c.SitesDir())
	if info, statErr := os.Stat(c.SitesDir()); errors.Is(err, fs.ErrNotExist) || statErr == nil && !info.IsDir() {
		return nil, nil
	}
	if err != nil {
		return nil, &bridge.Error{Code: bridge.CodeBadConfig, Message: err.Error(), Remedy: "Make it a folder that you can read, or move it away.", Err: err}
	}
	files := map[string][]string{}
	for _, entry := range entries {
		ending := filepath.Ext(entry.Name())
		// macOS may store an accent apart from its letter, which is not how anyone types it.
		name := norm.NFC.String(strings.TrimSuffix(entry.Name(), ending))
		if strings.EqualFold(ending, siteFileEnding) && !backupName.MatchString(name) {
			files[name] = append(files[name], filepath.Join(c.SitesDir(), entry.Name()))
		}
	}
	return files, nil
}

// readSite returns either a site or a broken one.
func (c *Config) readSite(name string, paths []string) (site *Site, broken *BrokenSite) {
	stamp := stampOf(paths[0])
	data, err := readSiteFile(paths[0])
	if err == nil {
		err = c.checkSiteName(name, paths)
	}
	if err == nil {
		site, err = ParseSite(paths[0], data)
	}
	if err == nil {
		site.file.stamp = stamp
		return site, nil
	}
	broken = &BrokenSite{Path: paths[0], Err: err}
	broken.skim(data)
	if table := c.tables[name]; table != nil {
		broken.include(table)
	}
	return nil, broken
}

// readSiteFile opens only a plain file, since a pipe would hold up every command.
func readSiteFile(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, unreadable(fmt.Errorf("%s is not a plain file", path))
	}
	return readFile(path)
}

func (c *Config) checkSiteName(name string, paths []string) error {
	const keepOne = "Remove one of the two, or rename it."
	f := &file{path: paths[0]}
	if p := checkName(nil, name); p != nil {
		return f.report(p.advise("Rename the file."))
	}
	if table := c.tables[name]; table != nil {
		return table.ErrorAt("this site is also defined in "+paths[0], keepOne)
	}
	if len(paths) > 1 {
		return f.report(&problem{message: "this site is also defined in " + paths[1], remedy: keepOne})
	}
	return nil
}
