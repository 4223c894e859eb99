package config

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tabwire/tabwire/internal/site/spelling"
)

// checkShape compares a decoded value with the type that is to hold it, and
// finds the first unknown key or value of the wrong type.
func (f *file) checkShape(k key, value any, want reflect.Type) *problem {
	if want == reflect.TypeFor[Duration]() {
		text, _ := value.(string)
		if length, err := time.ParseDuration(text); err != nil || length < 0 {
			return problemAt(k, "this is not a length of time").advise(`Write it in quotes with a unit, like "30s" or "5m".`)
		}
		return nil
	}
	if want == reflect.TypeFor[Values]() {
		return checkValues(k, value)
	}
	if _, isText := value.(string); want == reflect.TypeFor[Argument]() && !isText {
		if p := expect[map[string]any](k, value, "a description or a table", `Write it like args.id = "The ID", or args.id = { type = "integer" }.`); p != nil {
			return p
		}
		want = reflect.TypeFor[ArgumentTable]()
	}
	switch want.Kind() {
	case reflect.Interface:
		return nil
	case reflect.Pointer:
		return f.checkShape(k, value, want.Elem())
	case reflect.Struct, reflect.Map:
		return f.checkTable(k, value, want)
	case reflect.Slice:
		return f.checkList(k, value, want.Elem())
	case reflect.Bool:
		return expect[bool](k, value, "true or false", "Write true or false, without quotes.")
	case reflect.Int:
		return expect[int64](k, value, "a whole number", "Write the number without quotes.")
	default:
		return expect[string](k, value, "text", `Write one value in quotes: "like this".`)
	}
}

func expect[T any](k key, value any, wanted, remedy string) *problem {
	if _, is := value.(T); is {
		return nil
	}
	return problemAt(k, "expected %s, found %s", wanted, describe(value)).advise("%s", remedy)
}

func describe(value any) string {
	switch value.(type) {
	case string:
		return "text"
	case bool:
		return "true or false"
	case int64, float64:
		return "a number"
	case []any:
		return "a list"
	case map[string]any:
		return "a table"
	}
	return "a date or time"
}

func (f *file) checkList(k key, value any, entry reflect.Type) *problem {
	remedy := `Put it in square brackets: ["like", "this"].`
	if entry.Kind() == reflect.Struct {
		remedy = "Start each entry with double brackets: [[" + k.String() + "]]."
	}
	if p := expect[[]any](k, value, "a list", remedy); p != nil {
		return p
	}
	list, _ := value.([]any)
	for i, item := range list {
		if p := f.checkShape(k.with(i), item, entry); p != nil {
			return p
		}
	}
	return nil
}

func (f *file) checkTable(k key, value any, want reflect.Type) *problem {
	remedy := "Start it with a heading in single brackets: [" + k.String() + "]."
	list, _ := value.([]any)
	doubleBrackets := len(list) > 0 && describe(list[0]) == "a table"
	switch {
	case want == reflect.TypeFor[map[string]string]():
		remedy = fmt.Sprintf(`Write it like %s = { Name = "value" }.`, k[len(k)-1:])
	case want == reflect.TypeFor[map[string]*Tool]():
		remedy = "Give each tool a heading with its name: [" + k.String() + ".NAME]."
	case !f.isSiteFile && (len(k) == 1 || len(k) == 2 && !doubleBrackets):
		remedy = "Give each entry a heading with its name: [" + k[:1].String() + ".NAME]."
	}
	if p := expect[map[string]any](k, value, "a table", remedy); p != nil {
		return p
	}
	table, _ := value.(map[string]any)
	for _, name := range slices.Sorted(maps.Keys(table)) {
		held := typeOfKey(want, name)
		if held == nil {
			return f.unknownKey(k, name, table[name], want)
		}
		if p := f.checkShape(k.with(name), table[name], held); p != nil {
			return p
		}
	}
	return nil
}

// typeOfKey is nil if the table has no such key.
func typeOfKey(table reflect.Type, name string) reflect.Type {
	if table.Kind() == reflect.Map {
		return table.Elem()
	}
	return fieldsOf(table)[name].Type
}

// knownFields spares a file of many tools from having the same struct looked through for each key.
var knownFields sync.Map

func fieldsOf(table reflect.Type) map[string]reflect.StructField {
	if known, found := knownFields.Load(table); found {
		fields, _ := known.(map[string]reflect.StructField)
		return fields
	}
	fields := map[string]reflect.StructField{}
	for field := range table.Fields() {
		if name := field.Tag.Get("toml"); name != "" && name != "-" {
			fields[name] = field
		}
	}
	knownFields.Store(table, fields)
	return fields
}

var headings = []struct {
	table   reflect.Type
	heading string
}{
	{reflect.TypeFor[Site](), "[sites.NAME], above that site's other headings"},
	{reflect.TypeFor[Token](), "[[sites.NAME.tokens]]"},
	{reflect.TypeFor[Rule](), "[[sites.NAME.rules]]"},
	{reflect.TypeFor[Tool](), "[sites.NAME.tools.TOOL]"},
	{reflect.TypeFor[Credential](), "[[sites.NAME.credentials]]"},
	{reflect.TypeFor[Policy](), "[sites.NAME.policy]"},
	{reflect.TypeFor[Server](), "[servers.NAME]"},
}

// placeOfKey says where a key of that name belongs, or is empty if there is no such key.
func (f *file) placeOfKey(name string) string {
	if f.isSiteFile && name == "servers" {
		return "in config.toml"
	}
	for _, other := range headings {
		switch {
		case typeOfKey(other.table, name) == nil:
		case !f.isSiteFile:
			return "under " + other.heading
		case other.table == reflect.TypeFor[Site]():
			return "at the top of the file, above every heading"
		case other.table != reflect.TypeFor[Server]():
			return "under " + f.heading(other.heading)
		}
	}
	return ""
}

func (f *file) unknownKey(k key, name string, value any, table reflect.Type) *problem {
	p := problemAt(k.with(name), "unknown key")
	known := slices.Sorted(maps.Keys(fieldsOf(table)))
	// [sites.shop.example] is far more likely a name with a dot than a tool's example.
	mayBeDotted := !f.isSiteFile && len(k) == 2 && describe(value) == "a table"
	if place := f.placeOfKey(name); place != "" && (!mayBeDotted || typeOfKey(reflect.TypeFor[Tool](), name) == nil) {
		return p.advise("That key belongs %s. The keys here are %s.", place, strings.Join(known, ", "))
	}
	if f.isSiteFile && len(k) == 0 && name == "sites" {
		return p.advise("A site file takes its name from the file's own. Remove the heading [sites.NAME], and write [[tokens]] for [[sites.NAME.tokens]].")
	}
	if nearest := spelling.Nearest(name, known); nearest != "" {
		return p.advise("Did you mean %q?", nearest)
	}
	if mayBeDotted {
		return p.advise(`A name with dots needs quotes: [%s."%s.%s"].`, k[0], k[1], name)
	}
	return p.advise("The keys here are %s.", strings.Join(known, ", "))
}
