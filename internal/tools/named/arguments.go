package named

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/lenient"
	"github.com/tabwire/tabwire/internal/output/jsontext"
	"github.com/tabwire/tabwire/internal/site/config"
)

// Values are JSON values, as a decoder with UseNumber gives them, so a long number stays exact.

var (
	argumentTypes = []string{"string", "integer", "number", "boolean", "array", "object"}
	argumentName  = regexp.MustCompile(`^[A-Za-z_][\w-]*$`)
)

// An Argument is one input of a tool.
type Argument struct {
	Name, Type, Description string
	Enum                    []any
	Default                 any // nil if it has none
	Optional                bool
}

// Required reports whether a call must give the argument.
func (a *Argument) Required() bool { return !a.Optional && a.Default == nil }

func (a *Argument) mayBeAbsent() bool { return a.Optional && a.Default == nil }

// Choices returns the values of its enum as text.
func (a *Argument) Choices() (choices []string) {
	for _, choice := range a.Enum {
		choices = append(choices, textOf(choice))
	}
	return choices
}

func (t *Tool) argument(name string) *Argument {
	if i := slices.IndexFunc(t.Arguments, func(a Argument) bool { return a.Name == name }); i >= 0 {
		return &t.Arguments[i]
	}
	return nil
}

func (t *Tool) loadArguments() error {
	for _, name := range slices.Sorted(maps.Keys(t.table.Args)) {
		table := config.TableOf(t.table.Args[name])
		a := Argument{Name: name, Type: table.Type, Description: table.Description, Optional: table.Optional}
		if a.Type == "" {
			a.Type = "string"
		}
		if !argumentName.MatchString(name) {
			return t.mistake("an argument's name is letters, digits, _ and -", "Name it like order_id.", "args", name)
		}
		if !slices.Contains(argumentTypes, a.Type) {
			return t.mistake(fmt.Sprintf("%q is not a type", a.Type), "Use one of "+strings.Join(argumentTypes, ", ")+".", "args", name, "type")
		}
		for _, typed := range table.Enum {
			choice, fits := lenient.Convert(fromTOML(typed), a.Type)
			if !fits || a.Type == "array" || a.Type == "object" {
				return t.mistake("the choices must be single values of the argument's type, "+a.Type, "Correct the choices, or the type.", "args", name, "enum")
			}
			a.Enum = append(a.Enum, choice)
		}
		if table.Default != nil {
			var err error
			if a.Default, err = a.take(fromTOML(table.Default)); err != nil {
				return t.mistake(err.Error(), "Correct the default, or the type.", "args", name, "default")
			}
		}
		t.Arguments = append(t.Arguments, a)
	}
	return nil
}

// Schema is the JSON schema of the tool's arguments. It has only keywords that every common model API accepts.
func (t *Tool) Schema() map[string]any {
	properties, required := map[string]any{}, []string{}
	for _, a := range t.Arguments {
		property := map[string]any{"type": a.Type}
		switch {
		case a.Type == "array":
			property["items"] = map[string]any{}
		case a.Type == "object":
			property["properties"] = map[string]any{}
		case a.Enum != nil:
			property["enum"] = a.Enum
		}
		if a.Default != nil {
			property["default"] = a.Default
		}
		if a.Description != "" {
			property["description"] = a.Description
		}
		properties[a.Name] = property
		if a.Required() {
			required = append(required, a.Name)
		}
	}
	schema := map[string]any{"type": "object", "properties": properties}
	if len(required) > 0 {
		schema["required"] = required
	}
	return schema
}

// bind checks a call's arguments, and adds the defaults. An absent argument has no entry.
func (t *Tool) bind(given map[string]any) (map[string]any, error) {
	const nothingSent = " Nothing was sent."
	var names []string
	for _, a := range t.Arguments {
		names = append(names, a.Name)
	}
	listed := "The arguments are: " + strings.Join(names, ", ") + "."
	if len(names) == 0 {
		listed = "This tool takes no arguments."
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if t.argument(name) == nil {
			return nil, failure.BadRequest(fmt.Sprintf("there is no argument %.100q", name), suggest(name, names, listed)+nothingSent)
		}
	}
	values := map[string]any{}
	for _, a := range t.Arguments {
		value := given[a.Name]
		switch {
		case value != nil:
			var err error
			if values[a.Name], err = a.take(value); err != nil {
				return nil, failure.BadRequest(err.Error(), "Correct it."+nothingSent)
			}
		case a.Default != nil:
			values[a.Name] = a.Default
		case a.Required():
			return nil, failure.BadRequest(fmt.Sprintf("the argument %q is missing", a.Name), listed+nothingSent)
		}
	}
	return values, nil
}

func (a *Argument) take(given any) (any, error) {
	value, fits := lenient.Convert(given, a.Type)
	if !fits {
		return nil, fmt.Errorf("the argument %q must be of the type %s", a.Name, a.Type)
	}
	if a.Enum != nil && !slices.Contains(a.Enum, value) {
		return nil, fmt.Errorf("the argument %q must be one of %s", a.Name, strings.Join(a.Choices(), ", "))
	}
	return value, nil
}

// fromTOML returns a TOML value as a JSON value. A date becomes text.
func fromTOML(value any) any {
	switch value := value.(type) {
	case nil, string, bool:
		return value
	case int64:
		return json.Number(strconv.FormatInt(value, 10))
	case float64:
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Sprint(value)
		}
		return json.Number(strconv.FormatFloat(value, 'f', -1, 64))
	case time.Time:
		return value.Format(time.RFC3339Nano)
	case []any:
		list := make([]any, len(value))
		for i, item := range value {
			list[i] = fromTOML(item)
		}
		return list
	case map[string]any:
		object := make(map[string]any, len(value))
		for key, item := range value {
			object[key] = fromTOML(item)
		}
		return object
	}
	return fmt.Sprint(value)
}

// textOf returns a string as it is, nothing for an absent value, and any other value as JSON.
func textOf(value any) string {
	if text, isText := value.(string); isText || value == nil {
		return text
	}
	return string(encodeJSON(value))
}

// encodeJSON is for JSON values, which always have a JSON form.
func encodeJSON(value any) []byte {
	text, _ := jsontext.Marshal(value)
	return []byte(text)
}
