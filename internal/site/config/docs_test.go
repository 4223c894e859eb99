package config

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

var tomlExample = regexp.MustCompile("(?s)```toml\n(.*?)```")

var configHeading = regexp.MustCompile(`(?m)^\s*\[+(sites|servers)\.`)

func TestTheManualHasEveryKeyAndValidExamples(t *testing.T) {
	data, err := os.ReadFile("../../../docs/reference/configuration.md")
	if err != nil {
		t.Fatal(err)
	}
	manual := string(data)
	for _, table := range headings {
		for name := range fieldsOf(table.table) {
			if !strings.Contains(manual, "\n| `"+name+"` ") {
				t.Errorf("no row for %s in %s", name, table.heading)
			}
		}
	}
	example := tomlExample.FindStringSubmatch(manual)
	if c, err := parse("example", []byte(example[1])); err != nil || !reflect.DeepEqual(c.SiteNames(), []string{"shop", "tracker"}) {
		t.Errorf("the example gave %+v, %v", c, err)
	}
}

// addressIfMissing is for an example that holds only tools, which are added to a file that has its url.
func addressIfMissing(example []byte) string {
	if strings.HasPrefix(string(example), "[tools.") {
		return "https://shop.example/"
	}
	return ""
}

// Readers paste these examples into their own config.toml or, if they have no [sites.NAME] or [servers.NAME], a site file.
func TestEveryExampleInTheDocsIsAValidConfig(t *testing.T) {
	pages, err := filepath.Glob("../../../docs/*/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("found no pages: %v", err)
	}
	for _, page := range append(pages, "../../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, example := range tomlExample.FindAllSubmatch(text, -1) {
			if configHeading.Match(example[1]) {
				_, err = parse(page, example[1])
			} else {
				_, _, err = FromRecipe(page, example[1], addressIfMissing(example[1]))
			}
			if err != nil {
				t.Errorf("an example is refused: %v", err)
			}
		}
	}
}
