// Package config reads and checks config.toml, and the site files in the folder sites beside it.
//
// Both kinds of file take the same steps. The bytes become UTF-8 text (text.go), the keys and
// their types are compared (shape.go) with the structs in tables.go, and then each site's values
// are checked and its defaults filled in (site.go). A mistake at any step is a problem, which is
// reported with its file, line and key.
package config

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"

	"github.com/tabwire/tabwire/internal/base/home"
)

// Values of Site.Via.
const (
	ViaBrowser = "browser"
	ViaDirect  = "direct"
)

// AnyPublicName, among a direct site's domains, stands for every public name.
const AnyPublicName = "*"

// Config is the checked content of config.toml and of the site files.
type Config struct {
	Sites   map[string]*Site   `toml:"sites"`
	Servers map[string]*Server `toml:"servers"`

	// Broken holds the site files that cannot be used. None of their names is in Sites.
	Broken map[string]*BrokenSite `toml:"-"`
	// Path is where config.toml is, or would be.
	Path string `toml:"-"`

	file   *file
	tables map[string]*Site // the sites of config.toml itself
}

// Load reads config.toml and the site files beside it. A missing config.toml is an empty
// one, and a site file with a mistake goes into Broken. Any other failure is a
// *bridge.Error with the code bad_config.
func Load(dirs home.Dirs) (*Config, error) {
	path := filepath.Join(dirs.Config, "config.toml")
	data, err := readFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	c, err := parse(path, data)
	if err != nil {
		return nil, err
	}
	if err := c.addSiteFiles(); err != nil {
		return nil, err
	}
	return c, nil
}

func parse(path string, data []byte) (*Config, error) {
	c := &Config{Sites: map[string]*Site{}, Broken: map[string]*BrokenSite{}, Path: path, file: &file{path: path}}
	if p := c.read(data); p != nil {
		return nil, c.file.report(p)
	}
	c.tables = maps.Clone(c.Sites)
	return c, nil
}

func (c *Config) read(data []byte) *problem {
	if p := c.file.decode(data, c); p != nil {
		return p
	}
	for _, name := range c.SiteNames() {
		k := key{"sites", name}
		if p := cmp.Or(checkName(k, name), c.file.checkSite(k, c.Sites[name])); p != nil {
			return p
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.Servers)) {
		if p := c.file.checkServer(name, c.Servers[name]); p != nil {
			return p
		}
	}
	return nil
}

// SiteNames lists the sites that can be used, in order of name.
func (c *Config) SiteNames() []string { return slices.Sorted(maps.Keys(c.Sites)) }

// AllSiteNames is SiteNames with the broken sites too.
func (c *Config) AllSiteNames() []string {
	names := slices.AppendSeq(c.SiteNames(), maps.Keys(c.Broken))
	slices.Sort(names)
	return names
}

// Has reports whether a site has that name, even a broken one.
func (c *Config) Has(name string) bool { return c.Sites[name] != nil || c.Broken[name] != nil }

// Site returns the site of a name that the config [Config.Has], or what is wrong with it.
func (c *Config) Site(name string) (*Site, error) {
	if broken := c.Broken[name]; broken != nil {
		return nil, broken.Err
	}
	return c.Sites[name], nil
}
