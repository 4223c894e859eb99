package draft

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/tools/named"
)

var (
	// A page adds the time to a request to get past a cache.
	isTimestamp = regexp.MustCompile(`^1\d{9}(\d{3})?$`)
	idSegment   = regexp.MustCompile(`^(\d+|[A-Z][A-Z\d]+-\d+)(\.[a-z]+)?$`)

	idWords       = strings.Fields(`id ids uuid guid slug`)
	revisionWords = strings.Fields(`rev revision etag`)
	textWords     = strings.Fields(`q query search term keyword keywords title name text content body message description comment summary subject label`)
	pagingWords   = strings.Fields(`page limit offset size count start sort order`)
)

// A need says whether a call must give an argument.
type need int

const (
	fixed need = iota // It is no argument.
	withDefault
	optional
	required
)

// isVariable reports whether a segment of the request's path is an ID or a name, and not a fixed part.
func (r *request) isVariable(index int, segment string) bool {
	label := "path " + strconv.Itoa(index)
	followsAPI := index > 0 && len(segment) == 1 && strings.HasSuffix(strings.Join(strings.Split(r.Address.Path, "/")[:index], "/"), "api")
	return isHidden(segment) || strings.Contains(segment, "%") || idSegment.MatchString(segment) && !followsAPI ||
		slices.Contains(r.Typed, label) || slices.Contains(r.Varying, label)
}

// arguments collects one tool's arguments while its request is turned into templates.
type arguments struct {
	request  *request
	declared dotted
	example  table
	// lacksExample is true if the value of a required argument is not known.
	lacksExample bool
}

// declare adds an argument under a name that is free, and returns its hole.
func (a *arguments) declare(words []string, seen any, how need) string {
	name := nameFrom(words, "value", func(name string) bool {
		return slices.ContainsFunc(a.declared, func(e entry) bool { return e.key == name })
	})
	a.declareAs(name, seen, how)
	return "{" + name + "}"
}

func (a *arguments) declareAs(name string, seen any, how need) {
	shown, _ := json.Marshal(seen)
	isKnown := seen != nil && !isHidden(string(shown))
	description := "The " + cmp.Or(strings.Join(wordsOf(name), " "), "value")
	if _, isFlag := seen.(bool); isFlag {
		description = "Whether to set " + name
	}
	var keys table
	if kind := typeOf(seen); kind != "string" {
		keys.add("type", kind)
	}
	switch {
	case how == withDefault && isKnown:
		keys = append(keys, entry{"default", plainValue(seen)})
	case how != required:
		keys.add("optional", true)
	case isKnown:
		a.example = append(a.example, entry{name, plainValue(seen)})
	default:
		a.lacksExample = true
	}
	if len(keys) == 0 {
		a.declared = append(a.declared, entry{name, description})
	} else {
		a.declared = append(a.declared, entry{name, append(keys, entry{"description", description})})
	}
}

func typeOf(value any) string {
	switch value := value.(type) {
	case json.Number:
		if _, err := value.Int64(); err == nil {
			return "integer"
		}
		return "number"
	case bool:
		return "boolean"
	case []any:
		return "array"
	case map[string]any:
		return "object"
	}
	return "string"
}

// plainValue turns a JSON value into one for TOML, which has no null.
func plainValue(value any) any {
	switch value := value.(type) {
	case []any:
		var list []any
		for _, item := range value {
			if item != nil {
				list = append(list, plainValue(item))
			}
		}
		return list
	case map[string]any:
		var object table
		for _, key := range sortedKeys(value) {
			if value[key] != nil {
				object = append(object, entry{key, plainValue(value[key])})
			}
		}
		return object
	}
	return value
}

// needOf decides whether a field's value becomes an argument. kind is query, form or json. In JSON, name is a
// pointer such as /issue/title and key is its last step. Elsewhere both are the field's name.
func (a *arguments) needOf(kind, name, key, value string) need {
	r, words := a.request, wordsOf(key)
	last := words[max(len(words)-1, 0):]
	isTop := kind != "json" || strings.Count(name, "/") == 1
	switch label := kind + " " + name; {
	case isTop && key == "query" && operationOf(r) != nil:
		return fixed
	case isHidden(value) && hasAny(last, revisionWords):
		return optional // Many sites check for a conflict only if they are given one.
	case isHidden(value) || slices.Contains(r.Typed, label):
		return required
	case value == "" || isTop && (class.IsActionField(key) || isOtherPathField(key) || key == "operationName"):
		return fixed
	case kind == "json" && name == "/id" && r.action() != "":
		return fixed // It numbers the calls of JSON-RPC.
	case hasAny(last, idWords):
		return required
	case hasAny(last, textWords) && kind == "query" && !r.hasReadMethod():
		return required // It names the thing to change.
	case hasAny(last, textWords) || hasAny(last, pagingWords) && kind == "query" || slices.Contains(r.Varying, label):
		return withDefault
	}
	return fixed
}

// path returns a path with holes for its IDs. owner says which segments those are.
func (a *arguments) path(owner *request) string {
	segments := strings.Split(owner.Address.Path, "/")
	drafted := make([]string, len(segments))
	for i, segment := range segments {
		drafted[i] = literal(segment)
		if i == 0 || !owner.isVariable(i, segment) {
			continue
		}
		value, ending := segment, ""
		if parts := idSegment.FindStringSubmatch(segment); parts != nil {
			value, ending = parts[1], parts[2]
		} else if plain, err := url.PathUnescape(segment); err == nil {
			value = plain
		}
		var words []string
		if !owner.isVariable(i-1, segments[i-1]) && !fillerSegment.MatchString(segments[i-1]) {
			words = wordsOf(strings.TrimSuffix(segments[i-1], "s"))
		}
		if isHidden(segment) || idSegment.MatchString(segment) {
			words = append(words, "id")
		} else {
			words = append(words, "name")
		}
		drafted[i] = a.declare(words, value, required) + ending
	}
	return strings.Join(drafted, "/")
}

// fields drafts a query or a form. The tokens are left out, since the extension adds them.
func (a *arguments) fields(kind string, pairs []pair) (fields table) {
	values, order := map[string][]any{}, []string{}
	for _, field := range pairs {
		name, value := field[0], field[1]
		isCacheBuster := kind == "query" && (isTimestamp.MatchString(name) || name == "_" || len(name) <= 2 && isTimestamp.MatchString(value))
		if value == tokenMark || isHidden(name) || isCacheBuster {
			continue
		}
		if values[name] == nil {
			order = append(order, name)
		}
		values[name] = append(values[name], value)
	}
	for _, name := range order {
		var seen any = values[name]
		if len(values[name]) == 1 {
			seen = values[name][0]
		}
		if how := a.needOf(kind, name, name, fmt.Sprint(values[name]...)); how != fixed {
			fields = append(fields, entry{name, a.declare(fieldWords(name), seen, how)})
		} else {
			fields = append(fields, entry{name, literalField(seen)})
		}
	}
	return fields
}

// literalField is [literal] for a field's value, which is a list if the field repeats.
func literalField(seen any) any {
	list, repeats := seen.([]any)
	if !repeats {
		return literal(seen.(string))
	}
	escaped := make([]any, len(list))
	for i, item := range list {
		escaped[i] = literalField(item)
	}
	return escaped
}

// fieldWords names an argument after its field, as name after project[name].
func fieldWords(name string) []string {
	name = strings.TrimSuffix(name, "[]")
	if inner := wordsOf(name[strings.LastIndex(name, "[")+1:]); len(inner) > 0 {
		return inner
	}
	return wordsOf(name)
}

// tree drafts a JSON value. Its result may hold nil.
func (a *arguments) tree(value any, pointer, key string) any {
	switch value := value.(type) {
	case nil, bool:
		return value
	case map[string]any:
		if slices.ContainsFunc(sortedKeys(value), isHidden) {
			return a.declare(wordsOf(key), value, required)
		}
		object := table{}
		for _, name := range sortedKeys(value) {
			object = append(object, entry{name, a.tree(value[name], pointer+"/"+named.EscapePointerStep(name), name)})
		}
		return object
	case []any:
		// A list of IDs or of records has another length each time.
		shown, _ := json.Marshal(value)
		isRecords := len(value) > 0 && typeOf(value[0]) == "object" && isHidden(string(shown)) && !strings.Contains(string(shown), tokenMark)
		if isRecords || slices.Contains(value, any(longMark)) || len(value) > 0 && hasAny(wordsOf(key), idWords) {
			return a.declare(wordsOf(cmp.Or(key, "items")), value, required)
		}
		list := []any{}
		for i, item := range value {
			list = append(list, a.tree(item, pointer+"/"+strconv.Itoa(i), key))
		}
		return list
	}
	if value == tokenMark {
		return "" // The token takes this place.
	}
	if how := a.needOf("json", pointer, key, fmt.Sprint(value)); how != fixed {
		return a.declare(wordsOf(key), value, how)
	}
	if text, isText := value.(string); isText {
		return literal(text)
	}
	return value
}

func encodePairs(pairs []pair) string {
	values := url.Values{}
	for _, field := range pairs {
		values.Add(field[0], field[1])
	}
	return values.Encode()
}
