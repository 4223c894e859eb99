package intent

import (
	"context"
	"maps"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tabwire/tabwire/internal/base/weburl"
)

// Labels put a request into a person's words, for its card and for the history.
// They hold no new value: the extension takes each one from the request itself.
type Labels struct {
	Asker  string  `json:"asker,omitempty"` // such as "Claude Desktop"
	Title  string  `json:"title,omitempty"` // such as "Create an issue"
	Fields []Field `json:"fields,omitempty"`
}

// The parts of a request that a [Field] can be in.
const (
	InPath   = "path"   // Name is the segment's index, from 0
	InQuery  = "query"  // Name is the parameter
	InForm   = "form"   // Name is the field
	InJSON   = "json"   // Name is a JSON pointer
	InHeader = "header" // Name is the header
	InBody   = "body"   // the whole body
)

// A Field names a place in a request whose value the card should show.
type Field struct {
	In    string `json:"in"`
	Name  string `json:"name"`
	Label string `json:"label"`
	// Old is what the user would have seen there before, or nil if that is unknown.
	Old *string `json:"old,omitempty"`
	// Choices has a value and its label, for each option of a menu that is sent.
	Choices [][2]string `json:"choices,omitempty"`
	Secret  bool        `json:"secret,omitempty"`
}

type labelsKey struct{}

// WithLabels attaches labels to the requests that are made with the returned context.
func WithLabels(ctx context.Context, labels Labels) context.Context {
	return context.WithValue(ctx, labelsKey{}, labels)
}

// WithTitle gives requests a new title and new fields, and keeps who asks.
func WithTitle(ctx context.Context, title string, fields ...Field) context.Context {
	return WithLabels(ctx, Labels{Asker: LabelsOf(ctx).Asker, Title: title, Fields: fields})
}

// LabelsOf returns the context's labels, or the zero value if it has none.
func LabelsOf(ctx context.Context) Labels {
	labels, _ := ctx.Value(labelsKey{}).(Labels)
	return labels
}

// Readable turns a name from code into words: create_issue is "Create issue", and issue[dueDate] is "Due date".
func Readable(name string) string {
	name = strings.TrimRight(name, "[]")
	var spaced strings.Builder
	previous := ' '
	for _, r := range name[strings.LastIndexByte(name, '[')+1:] {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	words := strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	for i, word := range words {
		if word == "id" || word == "url" {
			words[i] = strings.ToUpper(word)
		} else if letters := []rune(word); i == 0 {
			words[i] = string(unicode.ToUpper(letters[0])) + string(letters[1:])
		}
	}
	return strings.Join(words, " ")
}

// FieldsInURL labels the places in u that hold a tool's arguments, which are given as text by their names.
// It goes by value, because only the tool's own code knows where it put them.
func FieldsInURL(u *url.URL, arguments map[string]string) (fields []Field) {
	var unplaced []string
	for name, value := range arguments {
		if value != "" {
			unplaced = append(unplaced, name)
		}
	}
	slices.Sort(unplaced)
	add := func(in, place, value string) {
		// A value may also be one part of a path that the query holds, or have an ending such as .json.
		parts := append(strings.Split(value, "/"), value, strings.TrimSuffix(value, path.Ext(value)))
		holds := func(name string) bool { return slices.Contains(parts, arguments[name]) }
		i := slices.Index(unplaced, place)
		if i < 0 || !holds(place) {
			i = slices.IndexFunc(unplaced, holds)
		}
		if i < 0 {
			return
		}
		field := Field{In: in, Name: place, Label: Readable(unplaced[i])}
		if argument := arguments[unplaced[i]]; argument != value {
			field.Choices = [][2]string{{value, argument}}
		}
		fields, unplaced = append(fields, field), slices.Delete(unplaced, i, i+1)
	}
	for i, segment := range strings.Split(strings.TrimPrefix(weburl.Path(u), "/"), "/") {
		value, _ := url.PathUnescape(segment)
		add(InPath, strconv.Itoa(i), value)
	}
	query := u.Query()
	for _, name := range slices.Sorted(maps.Keys(query)) {
		add(InQuery, name, query.Get(name))
	}
	return fields
}
