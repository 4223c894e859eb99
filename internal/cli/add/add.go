// Package add writes a site file from a recipe. It treats the recipe as a stranger's: it shows
// what the site would get, and asks before it gives a site anything that no card would show.
package add

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/shell"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/spelling"
	"github.com/tabwire/tabwire/internal/tools/named"
	"github.com/tabwire/tabwire/internal/tools/recipes"
)

// A Job is one site to add.
type Job struct {
	// Source is the name of a built-in recipe, or a file.
	Source, URL, Name string
	Force             bool

	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// Run writes the site's file, and says what to do next.
func (j Job) Run(ctx context.Context, cfg *config.Config) error {
	recipe, err := j.read()
	if err != nil {
		return err
	}
	parsed, text, err := config.FromRecipe(j.Source, recipe, j.URL)
	if err != nil {
		return err
	}
	// This names a mistake by its line in the recipe.
	if _, err := named.Load(parsed); err != nil {
		return err
	}
	name, err := j.name()
	if err != nil {
		return err
	}
	path, err := cfg.PathForNewSite(name, j.Force)
	if err != nil {
		return err
	}
	// What is shown comes from the text as it will be read, from its new folder.
	site, err := config.ParseSite(path, text)
	if err != nil {
		return err
	}
	tools, err := named.Load(site)
	if err != nil {
		return err
	}
	Describe(j.Stdout, name, site, tools)
	if err := j.confirm(ctx, j.powers(site, cfg.Sites[name])); err != nil {
		return err
	}
	if err := home.WriteFile(path, text); err != nil {
		return err
	}
	terminal.Say(j.Stdout, "")
	terminal.Say(j.Stdout, "Wrote %s. Next:", path)
	terminal.Say(j.Stdout, "  %s    connects your browser and your MCP client", shell.Command("tabwire", "setup", name))
	terminal.Say(j.Stdout, "  %s    tries the tools that only read", shell.Command("tabwire", "check", name))
	return nil
}

func (j Job) read() ([]byte, error) {
	if text := recipes.Text(j.Source); text != nil {
		return text, nil
	}
	text, err := config.ReadRecipe(j.Source)
	if !errors.Is(err, fs.ErrNotExist) {
		return text, err
	}
	remedy := `Run "tabwire add --list" for the recipes. Download a file first, and read it.`
	if nearest := spelling.Nearest(j.Source, recipes.Names()); nearest != "" {
		remedy = fmt.Sprintf("Did you mean %q?", nearest)
	}
	return nil, failure.BadRequest(fmt.Sprintf("%q is neither a recipe nor a file", j.Source), remedy)
}

// The length is checked apart, because a counted repeat of these classes takes megabytes in every tabwire process.
var siteName = regexp.MustCompile(`^[\pL\pN][\pL\pN_.-]*$`)

const longestSiteName = 64

func (j Job) name() (string, error) {
	name := strings.TrimSuffix(filepath.Base(j.Source), ".toml")
	if u, err := url.Parse(strings.TrimSpace(j.URL)); err == nil && j.Source == recipes.Generic {
		name = strings.ToLower(u.Hostname())
	}
	name = cmp.Or(j.Name, name)
	return name, CheckName(name)
}

// CheckName refuses a name that a new site's file cannot have.
func CheckName(name string) error {
	if !siteName.MatchString(name) || utf8.RuneCountInString(name) > longestSiteName {
		return failure.BadRequest(fmt.Sprintf("%q cannot be the name of a site's file", name), "Give --name a name of up to 64 letters, digits, dots, _ and -.")
	}
	return nil
}
