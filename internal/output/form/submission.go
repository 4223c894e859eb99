package form

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/text/unicode/bidi"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
)

// A Submission is the request that sends a form.
type Submission struct {
	Method, URL, ContentType string
	Body                     []byte
	// Button and Labels are for the card: the text of the button that is pressed, and the fields that were changed.
	Button string
	Labels []intent.Field
}

// Submission follows the HTML standard's "form submission algorithm". It does not
// check that required fields are filled, since the site's answer says that better.
// The same form and changes always give the same bytes, as a one-shot grant needs.
func (f *Form) Submission(changes Changes) (Submission, error) {
	fields, err := f.changed(changes)
	if err != nil {
		return Submission{}, err
	}
	button, err := f.press(fields, changes.Button)
	if err != nil {
		return Submission{}, err
	}
	target := f.Target
	if button != nil {
		target = button.Target.or(target)
	}
	if target.Method == "DIALOG" || target.Action == ScriptAction {
		return Submission{}, failure.New(failure.CodeUnsupported, fmt.Sprintf("form %d sends no request by itself: the page's script handles it", f.Number),
			"Find the request that the script makes, and send that.")
	}
	if len(changes.Files) > 0 && (target.Method != http.MethodPost || target.Encoding != multipartData) {
		return Submission{}, refuse(fmt.Sprintf("form %d cannot carry a file without the page's script", f.Number), "Leave the file out.")
	}

	charsetName, encode := encoderFor(slices.Concat(f.Charsets, []string{f.PageCharset}))
	entries := entriesOf(fields, button, changes.Files, charsetName)
	for i, e := range entries {
		entries[i].name, entries[i].value = encode(withCRLF.Replace(e.name)), encode(withCRLF.Replace(e.value))
	}
	action, _, _ := strings.Cut(target.Action, "#")
	action, query, hasQuery := strings.Cut(action, "?")
	s := Submission{Method: target.Method, URL: action, Labels: f.labels(fields, changes, target.Method)}
	if button != nil {
		s.Button = button.Label
	}
	if s.Method == http.MethodGet {
		s.URL += "?" + string(encodeURL(entries))
		return s, nil
	}
	if hasQuery {
		_, encodeAsPage := encoderFor([]string{f.PageCharset})
		s.URL += "?" + escapeQuery(query, encodeAsPage)
	}
	switch s.ContentType = target.Encoding; s.ContentType {
	case multipartData:
		s.ContentType, s.Body = encodeMultipart(entries)
	case plainText:
		for _, e := range entries {
			s.Body = append(s.Body, e.name+"="+e.value+"\r\n"...)
		}
	default:
		s.Body = encodeURL(entries)
	}
	return s, nil
}

var withCRLF = strings.NewReplacer("\r\n", "\r\n", "\r", "\r\n", "\n", "\r\n")

func entriesOf(fields []*Field, button *Field, files map[string][]File, charsetName string) (entries []entry) {
	add := func(name, value string) { entries = append(entries, entry{name: name, value: value}) }
	attached := map[string]bool{}
	for _, field := range fields {
		switch {
		case field.Disabled || field.IsButton() && field != button || field.IsBox() && !field.Checked:
		case field.Type == "image" && field.Name == "":
			add("x", "0")
			add("y", "0")
		case field.Type == "image":
			add(field.Name+".x", "0")
			add(field.Name+".y", "0")
		case field.Name == "":
		case field.Type == "select":
			for _, option := range field.Options {
				if option.Selected && !option.Disabled {
					add(field.Name, option.Value)
				}
			}
		case field.Type == "file" && len(files[field.Name]) > 0 && !attached[field.Name]:
			for _, file := range files[field.Name] {
				entries = append(entries, entry{field.Name, file.Name, &file})
			}
			attached[field.Name] = true
		case field.Type == "file":
			entries = append(entries, entry{name: field.Name, file: &File{}})
		case field.Type == "hidden" && strings.EqualFold(field.Name, "_charset_"):
			add(field.Name, charsetName)
		default:
			add(field.Name, field.Value)
			if field.DirName != "" && !field.IsBox() && examples[field.Type] == "" {
				add(field.DirName, field.textDirection())
			}
		}
	}
	return entries
}

func (f *Field) textDirection() string {
	if f.Direction != "auto" {
		return f.Direction
	}
	for _, r := range f.Value {
		switch properties, _ := bidi.LookupRune(r); properties.Class() {
		case bidi.L:
			return "ltr"
		case bidi.R, bidi.AL:
			return "rtl"
		}
	}
	return "ltr"
}
