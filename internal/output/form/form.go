// Package form reads a page's forms, and builds the request that a browser would send for one.
//
// [Read] turns the elements into plain data, in a worker. [Form.Submission] needs
// only that data, so a form can be kept and sent later without loading the page again.
package form

import (
	"strconv"
	"strings"
)

// MaxLabel is the number of characters of a label that are kept.
const MaxLabel = 120

// A Form is a form as the page delivered it.
type Form struct {
	Number int // from 1, in the page's order
	Target
	// Charsets are the labels in accept-charset.
	Charsets []string
	// PageCharset is the page's own encoding. [Read] leaves it to its caller.
	PageCharset string
	Fields      []*Field
}

// A Target says where and how a form is sent. In a button's, an empty part is the form's.
type Target struct {
	Method   string // GET, POST or DIALOG
	Action   string // an absolute URL, or ScriptAction
	Encoding string // a media type
}

// ScriptAction stands for an action that is not a web address, such as javascript:void(0).
const ScriptAction = "(script)"

// A Field is an input, a select, a textarea or a button.
type Field struct {
	// Type is that of an input, or "select" or "textarea". A button has the type of the input that acts like it.
	Type        string
	Name, Value string
	Label       string
	Options     []Option
	Target      Target // of a submit button
	// DirName names a further field, which carries Direction.
	DirName, Direction string

	Checked, Multiple, Disabled, ReadOnly, Required bool
	// Secret is true for a hidden field, and for a password or a one-time code, even one that is revealed.
	Secret bool
}

// An Option is a choice in a select.
type Option struct {
	Value, Label       string
	Selected, Disabled bool
}

// IsSubmit reports whether pressing the field sends its form.
func (f *Field) IsSubmit() bool { return f.Type == "submit" || f.Type == "image" }

// IsButton reports whether the field is a button of any kind.
func (f *Field) IsButton() bool { return f.IsSubmit() || f.Type == "button" || f.Type == "reset" }

// IsBox reports whether the field is a checkbox or a radio button.
func (f *Field) IsBox() bool { return f.Type == "checkbox" || f.Type == "radio" }

func (f *Field) isTyped() bool { return !f.IsBox() && !f.IsButton() && f.Type != "select" }

// Shown returns what a reader of the page sees in the field, and "" for a secret one.
func (f *Field) Shown() string {
	switch {
	case f.Secret:
		return ""
	case f.IsBox():
		return strconv.FormatBool(f.Checked)
	case f.IsButton():
		return f.Label
	case f.Type != "select":
		return f.Value
	}
	var labels []string
	for _, option := range f.Options {
		if option.Selected {
			labels = append(labels, option.Label)
		}
	}
	return strings.Join(labels, ", ")
}
