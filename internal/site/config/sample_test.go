package config

import (
	"fmt"
	"os"
	"reflect"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/tabwire/tabwire/internal/base/home"
)

func TestTheFirstReleasesConfigOpensWhole(t *testing.T) {
	c, err := Load(home.Locate("testdata/v1"))
	if err != nil {
		t.Fatal(err)
	}
	var written map[string]any
	text, _ := os.ReadFile(c.Path)
	if err := toml.Unmarshal(text, &written); err != nil || len(written) == 0 {
		t.Fatalf("the sample holds %v, %v", written, err)
	}
	wantKept(t, "config", written, reflect.ValueOf(c))
}

func TestTheFirstSiteFileOpensWhole(t *testing.T) {
	c, err := Load(home.Locate("testdata/site-files-1"))
	if err != nil || c.Sites["wiki"] == nil {
		t.Fatalf("got %+v, %v", c, err)
	}
	var written map[string]any
	text, _ := os.ReadFile(c.Sites["wiki"].Path())
	if err := toml.Unmarshal(text, &written); err != nil || len(written) == 0 {
		t.Fatalf("the sample holds %v, %v", written, err)
	}
	wantKept(t, "wiki", written, reflect.ValueOf(c.Sites["wiki"]))
}

// wantKept checks that each value that was written is in the place that its key names.
func wantKept(t *testing.T, place string, written any, loaded reflect.Value) {
	if loaded = reflect.Indirect(loaded); loaded.Kind() == reflect.Interface {
		loaded = loaded.Elem()
	}
	switch written := written.(type) {
	case map[string]any:
		for name, value := range written {
			if loaded.Kind() == reflect.Map {
				wantKept(t, place+"."+name, value, loaded.MapIndex(reflect.ValueOf(name)))
			} else {
				wantKept(t, place+"."+name, value, loaded.FieldByIndex(fieldsOf(loaded.Type())[name].Index))
			}
		}
	case []any:
		for i, value := range written {
			wantKept(t, fmt.Sprintf("%s[%d]", place, i), value, loaded.Index(i))
		}
	default:
		if fmt.Sprint(loaded) != fmt.Sprint(written) {
			t.Errorf("%s is %v, want %v", place, loaded, written)
		}
	}
}
