package config

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/tabwire/tabwire/internal/base/failure"
)

// FromRecipe makes a site file out of a recipe, which is a site file that may lack its url. If
// address is not empty, it becomes the url. The text is UTF-8, and keeps the recipe's comments.
// A mistake is reported at its line in the recipe, which source names.
func FromRecipe(source string, recipe []byte, address string) (site *Site, text []byte, err error) {
	f, site := &file{path: source, isSiteFile: true}, new(Site)
	if p := f.decode(recipe, site); p != nil {
		return nil, nil, f.report(p)
	}
	urlLine := f.lines[key{"url"}.id()]
	if address == "" && urlLine == 0 && len(site.Domains) == 0 {
		return nil, nil, failure.BadRequest(source+" needs the address of your installation", "Add it like --url https://git.example/.")
	}
	if address != "" {
		site.URL, f.lines[key{"url"}.id()] = address, max(urlLine, 1)
	}
	if p := f.checkSite(nil, site); p != nil {
		if address != "" && slices.Equal(p.key, key{"url"}) {
			return nil, nil, failure.BadRequest("--url: "+p.message, strings.ReplaceAll(p.remedy, "url = ", "--url "))
		}
		return nil, nil, f.report(p)
	}
	text, _ = decodeText(recipe) // decode has done the same.
	if address == "" {
		return site, text, nil
	}
	return site, withURL(text, site.URL), nil
}

// withURL sets the url of a valid site file, and changes nothing else.
func withURL(text []byte, address string) []byte {
	quoted := strconv.Quote(address) // A checked URL has no character that Go and TOML would escape differently.
	var parser unstable.Parser
	// The site's own keys end at the first table.
	for parser.Reset(text); parser.NextExpression() && parser.Expression().Kind == unstable.KeyValue; {
		node := parser.Expression()
		if names := node.Key(); names.Next() && string(names.Node().Data) == "url" {
			old := node.Value().Raw
			return slices.Concat(text[:old.Offset], []byte(quoted), text[old.Offset+old.Length:])
		}
	}
	lines := strings.Split(string(text), "\n")
	afterComments := slices.IndexFunc(lines, func(line string) bool { return !strings.HasPrefix(line, "#") })
	return []byte(strings.Join(slices.Insert(lines, max(afterComments, 0), "url = "+quoted), "\n"))
}

// ReadRecipe reads a file, and stops just past the size that a site file may have.
func ReadRecipe(path string) ([]byte, error) { return readFile(path) }

// PathForNewSite returns the file to write for a site of that name. It fails
// if a site has the name already, unless that is a site file and replace is true.
func (c *Config) PathForNewSite(name string, replace bool) (string, error) {
	files, err := c.siteFiles()
	switch {
	case err != nil:
		return "", err
	case backupName.MatchString(name):
		return "", failure.BadRequest(fmt.Sprintf("a file named %s%s would be taken for an editor's backup", name, siteFileEnding), "Choose another name with --name.")
	case c.tables[name] != nil:
		return "", failure.BadRequest(fmt.Sprintf("%s has a site named %q, and tabwire never edits that file", c.Path, name), "Choose another name with --name, or remove that site yourself.")
	}
	// Some file systems take two names that differ in case for one.
	for other, paths := range files {
		if strings.EqualFold(other, name) && (!replace || other != name) {
			return "", failure.BadRequest(paths[0]+" exists already", "Choose another name with --name, or replace it with --force and the same name.")
		}
	}
	if len(files[name]) > 0 {
		return files[name][0], nil
	}
	return filepath.Join(c.SitesDir(), name+siteFileEnding), nil
}
