package config

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/site/spelling"
)

// A key is the way to a value: a string for each name, an int for each place in a list.
type key []any

func (k key) with(steps ...any) key { return append(slices.Clip(k), steps...) }

var bareName = regexp.MustCompile(`^[\w-]+$`)

// String spells the key as TOML does. The line number tells a list's entries apart.
func (k key) String() string {
	var names []string
	for _, step := range k {
		if name, isName := step.(string); isName {
			if !bareName.MatchString(name) {
				name = strconv.Quote(name)
			}
			names = append(names, name)
		}
	}
	return strings.Join(names, ".")
}

// A problem is one mistake in the file, found by its key or else its line.
type problem struct {
	key     key
	line    int
	message string
	remedy  string
}

func problemAt(k key, format string, args ...any) *problem {
	return &problem{key: k, message: fmt.Sprintf(format, args...)}
}

func (p *problem) advise(format string, args ...any) *problem {
	p.remedy = fmt.Sprintf(format, args...)
	return p
}

// checkChoice refuses a value that is none of the choices.
func checkChoice(k key, value string, choices ...string) *problem {
	if slices.Contains(choices, value) {
		return nil
	}
	if value == "" {
		return problemAt(k, "this key is needed").advise("Set it to one of %s.", strings.Join(choices, ", "))
	}
	p := problemAt(k, "%q is not one of %s", value, strings.Join(choices, ", "))
	if nearest := spelling.Nearest(value, choices); nearest != "" {
		p.advise("Did you mean %q?", nearest)
	}
	return p
}

func (f *file) report(p *problem) *bridge.Error {
	place := f.path
	if line := cmp.Or(p.line, f.lines.nearest(p.key)); line > 0 {
		place += ":" + strconv.Itoa(line)
	}
	if len(p.key) > 0 {
		place += ": " + p.key.String()
	}
	return &bridge.Error{
		Code:    bridge.CodeBadConfig,
		Message: place + ": " + p.message,
		Remedy:  cmp.Or(p.remedy, "Correct that line and try again."),
	}
}

// ErrorAt is a bad_config error that names config.toml, a line and a key, for a mistake that only
// shows later. Each step of the key is a name, or an int for a place in a list: "servers", "notes", "command".
func (c *Config) ErrorAt(message, remedy string, steps ...any) *bridge.Error {
	return c.file.report(&problem{key: steps, message: message, remedy: remedy})
}

// ErrorAt is [Config.ErrorAt] in whichever file defines the site. The steps start within the site: "credentials", 0, "host".
func (s *Site) ErrorAt(message, remedy string, steps ...any) *bridge.Error {
	return s.file.report(&problem{key: s.key.with(steps...), message: message, remedy: remedy})
}

// Path is the file that defines the site. It is empty for a site that was made from a bare domain.
func (s *Site) Path() string {
	if s.file == nil {
		return ""
	}
	return s.file.path
}
