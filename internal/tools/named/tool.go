// Package named turns the [tools.NAME] tables of a site into tools that can be called.
//
// A tool is one request with holes in it, and a way to read the answer. [Load] finds every
// mistake that can be found without a request. [Tool.Call] then fills the holes with the
// arguments, each escaped for its place, and sends the request through the site's own client.
// So a tool can do nothing that http_request could not, and is approved in the same way.
package named

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/shell"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/spelling"
)

// MaxName is the longest name of a tool that model APIs accept.
const MaxName = 64

// maxTitle is the longest title that a card shows whole.
const maxTitle = 80

// BuiltIn are the names of the tools that `tabwire mcp` has of its own.
var BuiltIn = strings.Fields(`http_fetch http_request submit_form download read_cookies read_more status request_authority`)

var toolName = regexp.MustCompile(`^[A-Za-z][\w-]*$`)

// A Tool is a checked [tools.NAME] table. It does not change, so it is safe for concurrent use.
type Tool struct {
	Name, Description string
	Title             string     // a few words for people
	Arguments         []Argument // in order of name
	// Class is that of its request, as far as that can be told without arguments.
	Class string
	// Example is nil if the table has none.
	Example map[string]any

	site    *config.Site
	table   *config.Tool
	request request
	with    map[string]*Tool
	claim   string // the class that is claimed for its requests, or ""
}

// Load returns a site's tools in order of name. Its error is bad_config, and names the file, line and key.
func Load(site *config.Site) ([]*Tool, error) {
	rules := classingScope(site)
	tools, byName := make([]*Tool, 0, len(site.Tools)), map[string]*Tool{}
	for _, name := range slices.Sorted(maps.Keys(site.Tools)) {
		table := site.Tools[name]
		t := &Tool{Name: name, Description: strings.TrimSpace(table.Description), site: site, table: table}
		t.Title = cmp.Or(strings.Join(strings.Fields(table.Title), " "), intent.Readable(name))
		for _, step := range []func() error{t.checkName, t.loadArguments, t.loadRequest, t.checkReading, t.loadExample} {
			if err := step(); err != nil {
				return nil, err
			}
		}
		if err := t.loadClass(rules); err != nil {
			return nil, err
		}
		tools, byName[name] = append(tools, t), t
	}
	for _, t := range tools {
		if err := cmp.Or(t.loadWith(byName), t.checkUses()); err != nil {
			return nil, err
		}
	}
	return tools, nil
}

// Find returns the tool with that name, or an error that suggests one.
func Find(tools []*Tool, site, name string) (*Tool, error) {
	var names []string
	for _, t := range tools {
		if t.Name == name {
			return t, nil
		}
		names = append(names, t.Name)
	}
	return nil, failure.BadRequest(fmt.Sprintf("the site %q has no tool %.100q", site, name),
		suggest(name, names, fmt.Sprintf(`Run "%s" to list its tools.`, shell.Command("tabwire", "call", site))))
}

func suggest(typed string, known []string, otherwise string) string {
	if nearest := spelling.Nearest(typed, known); nearest != "" {
		return fmt.Sprintf("Did you mean %q?", nearest)
	}
	return otherwise
}

// mistake is an error at a key of the tool's table.
func (t *Tool) mistake(message, remedy string, key ...any) error {
	return t.site.ErrorAt(message, remedy, append([]any{"tools", t.Name}, key...)...)
}

func (t *Tool) checkName() error {
	switch {
	case len(t.Name) > MaxName || !toolName.MatchString(t.Name):
		return t.mistake(fmt.Sprintf("a tool's name is up to %d letters, digits, _ and -, and starts with a letter", MaxName), "Name it like list_orders.")
	case slices.Contains(BuiltIn, t.Name):
		return t.mistake("tabwire has a tool of its own with this name", "Rename the tool.")
	case utf8.RuneCountInString(t.Title) > maxTitle:
		return t.mistake(fmt.Sprintf("a title has up to %d characters", maxTitle), `Write a few words, like title = "Create an issue". The rest belongs in description.`, "title")
	case t.Description == "":
		return t.mistake("a tool needs a description", `Add a line like description = "List your open orders."`, "description")
	}
	return nil
}

// checkReading checks the keys that say how the answer is read.
func (t *Tool) checkReading() error {
	table := t.table
	at := func(err error, key ...any) error {
		if err == nil {
			return nil
		}
		e := failure.From(err)
		return t.mistake(e.Message, e.Remedy, key...)
	}
	if err := cmp.Or(at(convert.Query{Select: table.Select}.Check(), "select"), at(convert.Query{JQ: table.JQ}.Check(), "jq")); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(table.Fields)) {
		if err := (convert.Query{Select: table.Select, Fields: map[string]string{name: table.Fields[name]}}).Check(); err != nil {
			return at(err, "fields", name)
		}
	}
	if table.Fail == "" {
		return nil
	}
	return at(convert.CheckRefusal(table.Fail), "fail")
}

func (t *Tool) loadExample() error {
	if t.table.Example == nil {
		return nil
	}
	t.Example = map[string]any{}
	for name, value := range t.table.Example {
		t.Example[name] = fromTOML(value)
	}
	if _, err := t.bind(t.Example); err != nil {
		return t.mistake(failure.From(err).Message, "Make the example fit the tool's arguments.", "example")
	}
	return nil
}

func (t *Tool) loadWith(tools map[string]*Tool) error {
	t.with = map[string]*Tool{}
	for _, name := range slices.Sorted(maps.Keys(t.table.With)) {
		other := tools[t.table.With[name]]
		switch {
		case !argumentName.MatchString(name) || t.argument(name) != nil:
			return t.mistake("this is not a name, or an argument has it too", "Rename it.", "with", name)
		case other == nil:
			return t.mistake(fmt.Sprintf("there is no tool %q", t.table.With[name]),
				suggest(t.table.With[name], slices.Sorted(maps.Keys(tools)), "Name another tool of this site."), "with", name)
		case !other.Reads():
			return t.mistake(fmt.Sprintf("%s is not a read, so it cannot be called first", other.Name), "Name a tool that only reads.", "with", name)
		case len(other.table.With) > 0:
			return t.mistake(fmt.Sprintf("%s has a with of its own, and they do not nest", other.Name), "Name a tool that has none.", "with", name)
		}
		for _, needed := range other.Arguments {
			if shared := t.argument(needed.Name); needed.Required() && (shared == nil || shared.mayBeAbsent()) {
				return t.mistake(fmt.Sprintf("%s needs the argument %q, which this tool does not always have", other.Name, needed.Name),
					"Give this tool an argument of that name, which is required or has a default.", "with", name)
			}
		}
		t.with[name] = other
	}
	return nil
}

// In a filter, $args.NAME uses one argument, and $args alone may use any.
var filterArgument = regexp.MustCompile(`\$args\b(?:\.([A-Za-z_]\w*))?`)

// checkUses finds a name that is used and not declared, or declared and not used.
func (t *Tool) checkUses() error {
	declared := slices.Sorted(maps.Keys(t.with))
	for _, argument := range t.Arguments {
		declared = append(declared, argument.Name)
	}
	uses := slices.Clone(t.request.uses)
	for key, filter := range map[string]string{"jq": t.table.JQ, "fail": t.table.Fail} {
		for _, match := range filterArgument.FindAllStringSubmatch(filter, -1) {
			uses = append(uses, use{match[1], []any{key}})
		}
	}
	used := map[string]bool{}
	for _, u := range uses {
		used[u.name] = true
		if u.name != "" && !slices.Contains(declared, u.name) {
			return t.mistake(fmt.Sprintf("the tool has no argument %q", u.name),
				suggest(u.name, declared, fmt.Sprintf(`Declare it like args.%s = "What it is". Write {{ and }} for literal braces.`, u.name)), u.key...)
		}
	}
	for _, other := range t.with {
		for _, argument := range other.Arguments {
			used[argument.Name] = used[argument.Name] || t.with[argument.Name] == nil
		}
	}
	for _, name := range declared {
		key := "args"
		if t.with[name] != nil {
			key = "with"
		}
		if !used[name] && !used[""] {
			return t.mistake("nothing uses this", fmt.Sprintf("Put {%s} where its value goes, or remove it.", name), key, name)
		}
	}
	return nil
}
