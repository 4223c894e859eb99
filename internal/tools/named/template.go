package named

import (
	"errors"
	"maps"
	"slices"
	"strings"
)

// A template is text with holes. It is split once, when the site is loaded, so a value
// that holds braces is never taken for a hole.
type template []piece

// A piece is literal text, or else the name of a value.
type piece struct{ text, name string }

var errBrace = errors.New("a brace here is not part of a {name}")

func parseTemplate(text string) (t template, err error) {
	var literal strings.Builder
	endLiteral := func() {
		if literal.Len() > 0 {
			t = append(t, piece{text: literal.String()})
			literal.Reset()
		}
	}
	for {
		at := strings.IndexAny(text, "{}")
		if at < 0 {
			literal.WriteString(text)
			endLiteral()
			return t, nil
		}
		literal.WriteString(text[:at])
		if text = text[at:]; len(text) > 1 && text[1] == text[0] {
			literal.WriteByte(text[0])
			text = text[2:]
			continue
		}
		name, rest, isClosed := strings.Cut(text[1:], "}")
		if text[0] != '{' || !isClosed || !argumentName.MatchString(name) {
			return nil, errBrace
		}
		endLiteral()
		t, text = append(t, piece{name: name}), rest
	}
}

// onlyName returns the name if the template is exactly one hole, and otherwise "".
func (t template) onlyName() string {
	if len(t) != 1 {
		return ""
	}
	return t[0].name
}

// fill writes each value through escape. An absent value is empty.
func (t template) fill(values map[string]any, escape func(string) string) string {
	var text strings.Builder
	for _, p := range t {
		text.WriteString(p.text)
		if p.name != "" {
			text.WriteString(escape(textOf(values[p.name])))
		}
	}
	return text.String()
}

func asItIs(text string) string { return text }

// A use is one place that names a value. Its key is within the tool's table.
type use struct {
	name string
	key  []any
}

// parse reads the text at a key of the tool's table, and notes the names that it uses.
func (t *Tool) parse(text string, key ...any) (template, error) {
	parsed, err := parseTemplate(text)
	if err != nil {
		return nil, t.mistake(err.Error(), "Write {{ and }} for literal braces.", key...)
	}
	for _, p := range parsed {
		if p.name != "" {
			t.request.uses = append(t.request.uses, use{p.name, key})
		}
	}
	return parsed, nil
}

// parseTree turns each string in a JSON value into a template. Keys stay literal.
func (t *Tool) parseTree(value any, key ...any) (tree any, err error) {
	key = slices.Clip(key)
	switch value := value.(type) {
	case string:
		return t.parse(value, key...)
	case []any:
		for i := 0; i < len(value) && err == nil; i++ {
			value[i], err = t.parseTree(value[i], append(key, i)...)
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(value)) {
			if value[name], err = t.parseTree(value[name], append(key, name)...); err != nil {
				break
			}
		}
	}
	return value, err
}

// fillTree returns a JSON value. A template that is exactly one hole keeps the type of
// its value. If that value is absent, it is left out of its object or array.
func fillTree(tree any, values map[string]any) (filled any, isPresent bool) {
	switch tree := tree.(type) {
	case template:
		if name := tree.onlyName(); name != "" {
			filled, isPresent = values[name]
			return filled, isPresent
		}
		return tree.fill(values, asItIs), true
	case []any:
		list := []any{}
		for _, item := range tree {
			if filled, isPresent := fillTree(item, values); isPresent {
				list = append(list, filled)
			}
		}
		return list, true
	case map[string]any:
		object := map[string]any{}
		for key, item := range tree {
			if filled, isPresent := fillTree(item, values); isPresent {
				object[key] = filled
			}
		}
		return object, true
	}
	return tree, tree != nil
}
