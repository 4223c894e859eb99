package setup

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
)

// A format edits settings in place, so that every other byte stays as it is.
// The text that it is given has no byte order mark.
type format interface {
	decode(text []byte) (map[string]any, error)
	// set makes value the value at path. Only the last key of path may be missing.
	set(text []byte, path []string, value any) []byte
	// add puts word at the end of the list at path, which is not empty.
	add(text []byte, path []string, word string) []byte
}

// An editor makes each change both to the text and to its decoded value, so that the two can be compared at the end.
type editor struct {
	format   format
	text     []byte
	settings map[string]any
}

// withEntry returns a client's settings with an entry for s, and that entry's arguments. An entry
// that is there already gains the sites that it lacks, and keeps whatever else the user has put in it.
func (c mcpClient) withEntry(text []byte, s server) (edited []byte, args []any, err error) {
	if bytes.HasPrefix(text, []byte("\xff\xfe")) || bytes.HasPrefix(text, []byte("\xfe\xff")) {
		return nil, nil, errors.New("it is saved as UTF-16, and not as UTF-8")
	}
	content := bytes.TrimPrefix(text, []byte("\ufeff"))
	e := editor{format: c.format, text: content}
	if e.settings, err = c.format.decode(content); err != nil {
		return nil, nil, err
	}
	path := []string{c.section, serverName}
	if section := e.get(path[:1]); section != nil && !isTable(section) {
		return nil, nil, fmt.Errorf("its %s does not hold servers by name", c.section)
	}
	if e.get(path) == nil {
		e.set(path, c.newEntry(s))
	} else if err := e.update(path, s); err != nil {
		return nil, nil, err
	}
	if reread, err := c.format.decode(e.text); err != nil || !reflect.DeepEqual(reread, e.settings) {
		return nil, nil, errors.New("it is laid out in a way that tabwire cannot edit safely")
	}
	args, _ = e.get(append(path, "args")).([]any)
	return slices.Concat(text[:len(text)-len(content)], e.text), args, nil
}

// newEntry has the types that decode gives.
func (c mcpClient) newEntry(s server) map[string]any {
	var args []any
	for _, arg := range s.Args {
		args = append(args, arg)
	}
	entry := map[string]any{"command": s.Command, "args": args}
	if c.hasType {
		entry["type"] = "stdio"
	}
	if len(s.Env) > 0 {
		env := map[string]any{}
		for name, value := range s.Env {
			env[name] = value
		}
		entry["env"] = env
	}
	return entry
}

func (e *editor) update(entry []string, s server) error {
	at := func(keys ...string) []string { return slices.Concat(entry, keys) }
	args, _ := e.get(at("args")).([]any)
	if len(args) == 0 || args[0] != s.Args[0] {
		return fmt.Errorf("it has a server named %s already, which does not run tabwire %s", serverName, s.Args[0])
	}
	e.set(at("command"), s.Command)
	for _, site := range s.Args[1:] {
		if !slices.Contains(args[1:], any(site)) {
			args = append(args, site)
			e.text = e.format.add(e.text, at("args"), site)
			e.get(entry).(map[string]any)["args"] = args
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Env)) {
		e.set(at("env", name), s.Env[name])
	}
	return nil
}

func isTable(value any) bool {
	_, is := value.(map[string]any)
	return is
}

func (e *editor) get(path []string) (value any) {
	value = e.settings
	for _, key := range path {
		table, _ := value.(map[string]any)
		value = table[key]
	}
	return value
}

func (e *editor) set(path []string, value any) {
	last := len(path) - 1
	parent, exists := e.get(path[:last]).(map[string]any)
	if !exists {
		e.set(path[:last], map[string]any{path[last]: value})
	} else if !reflect.DeepEqual(parent[path[last]], value) {
		e.text, parent[path[last]] = e.format.set(e.text, path, value), value
	}
}

// lineBreak is the one that text uses.
func lineBreak(text []byte) string {
	if bytes.Contains(text, []byte("\r\n")) {
		return "\r\n"
	}
	return "\n"
}

func withFinalLineBreak(text []byte) []byte {
	if len(text) == 0 || bytes.HasSuffix(text, []byte("\n")) {
		return text
	}
	return slices.Concat(text, []byte(lineBreak(text)))
}
