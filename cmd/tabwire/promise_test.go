package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/dev/goapi"
	"github.com/tabwire/tabwire/internal/dev/mcptest"
	"github.com/tabwire/tabwire/internal/dev/testkit"
	"github.com/tabwire/tabwire/internal/mcp/mcpserver"
	"github.com/tabwire/tabwire/internal/mcp/toolcall"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/sites"
)

var update = flag.Bool("update", false, "add what is new to api.txt, and rewrite the command reference")

// TestAPI compares api.txt, one fact to a line, with the code. Even -update removes no line.
func TestAPI(t *testing.T) {
	exported := goapi.List(t, testkit.Root(t))
	actual := slices.Concat(exported, listCommands(), listCodes(exported), listKeys("", reflect.TypeFor[config.Config]()), listTools(t))
	promised := strings.FieldsFunc(readProjectFile(t, "api.txt"), func(r rune) bool { return r == '\n' })
	for _, line := range promised {
		if !slices.Contains(actual, line) && !takesAnyMember(actual, line) {
			t.Errorf("programs rely on this, and it is gone or changed: %s", line)
		}
	}
	if *update {
		all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(promised, actual))))
		if err := os.WriteFile(filepath.Join(testkit.Root(t), "api.txt"), []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range actual {
		if !slices.Contains(promised, line) {
			t.Errorf("this is new: %s\nTo keep it for ever, run: go test ./cmd/tabwire -run TestAPI -update", line)
		}
	}
}

// takesAnyMember reports whether line promises a type for the members of a tool's object
// argument, and that object's schema now sets no limit on them.
func takesAnyMember(actual []string, line string) bool {
	object, _, isMember := strings.Cut(line, ".NAME ")
	limits := func(other string) bool { return strings.HasPrefix(other, object+".NAME ") }
	return isMember && strings.HasPrefix(line, "tool ") && slices.Contains(actual, object+" object") && !slices.ContainsFunc(actual, limits)
}

func listCommands() (lines []string) {
	root := newRootCommand()
	root.InitDefaultVersionFlag()
	eachCommand(root, func(cmd *cobra.Command) {
		name := "command " + cmd.CommandPath()
		lines = append(lines, name)
		for _, alias := range cmd.Aliases {
			lines = append(lines, name+" is also "+alias)
		}
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			lines = append(lines, fmt.Sprintf("%s --%s %s, default %q", name, f.Name, f.Value.Type(), f.DefValue))
			if f.Shorthand != "" {
				lines = append(lines, fmt.Sprintf("%s --%s is also -%s", name, f.Name, f.Shorthand))
			}
		})
	})
	return lines
}

func listCodes(exported []string) []string {
	lines := []string{fmt.Sprintf("exit %d on an interrupt", exitInterrupted)}
	var codes []string
	for _, line := range exported {
		if strings.HasPrefix(line, "go bridge.Code") {
			codes = append(codes, strings.Split(line, `"`)[1])
		}
	}
	for _, code := range codes {
		lines = append(lines, fmt.Sprintf("exit %d on %s", failure.HandlingOf(code).Exit, code))
	}
	return lines
}

func listKeys(key string, holder reflect.Type) (lines []string) {
	switch kind := holder.Kind(); {
	case holder == reflect.TypeFor[config.Duration]():
		return []string{"config " + key[1:] + " duration"}
	case holder == reflect.TypeFor[config.Argument]():
		return append(listKeys(key, reflect.TypeFor[config.ArgumentTable]()), "config "+key[1:]+" string")
	case kind == reflect.Pointer:
		return listKeys(key, holder.Elem())
	case kind == reflect.Map:
		return listKeys(key+".NAME", holder.Elem())
	case kind == reflect.Slice:
		return listKeys(key+"[]", holder.Elem())
	case kind != reflect.Struct:
		return []string{"config " + key[1:] + " " + kind.String()}
	}
	for field := range holder.Fields() {
		if name := field.Tag.Get("toml"); name != "" && name != "-" {
			lines = append(lines, listKeys(key+"."+name, field.Type)...)
		}
	}
	return lines
}

func listTools(t *testing.T) (lines []string) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "config.toml"), []byte(`sites.shop = {domains = ["shop.test"], capabilities = ["fetch", "read_cookies"]}`), 0o600); err != nil {
		t.Fatal(err)
	}
	set, err := sites.Open(home.Locate(dir))
	if err != nil {
		t.Fatal(err)
	}
	defer set.Close()
	shop, err := set.Named("shop")
	if err != nil {
		t.Fatal(err)
	}
	server, err := mcpserver.New(mcpserver.Options{Sites: []*sites.Site{shop}, PairCodes: new(toolcall.PairCodes), DownloadDir: dir})
	if err != nil {
		t.Fatal(err)
	}
	var list struct {
		Tools []struct {
			Name        string
			InputSchema schema
		}
	}
	if err := json.Unmarshal(mcptest.PortableTools(t, server.MCP), &list); err != nil {
		t.Fatal(err)
	}
	for _, tool := range list.Tools {
		lines = append(lines, tool.InputSchema.list("tool "+tool.Name)...)
	}
	return lines
}

// A schema has each keyword that mcptest.PortableTools allows, but the description.
type schema struct {
	Type                        string
	Required, Enum              []string
	Properties                  map[string]*schema
	Items, AdditionalProperties *schema
}

// list puts what is required on one line, so that requiring more changes a line rather than adds one.
func (s *schema) list(place string) []string {
	if s == nil {
		return nil
	}
	lines := []string{place + " " + s.Type}
	if len(s.Required) > 0 {
		lines[0] += ", requires " + strings.Join(slices.Sorted(slices.Values(s.Required)), " ")
	}
	for _, value := range s.Enum {
		lines = append(lines, place+" may be "+value)
	}
	for name, property := range s.Properties {
		lines = append(lines, property.list(place+"."+name)...)
	}
	return slices.Concat(lines, s.Items.list(place+"[]"), s.AdditionalProperties.list(place+".NAME"))
}
