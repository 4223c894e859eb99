package form

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
)

// A Set is a page's forms and fields, with the elements that they came from.
type Set struct {
	Forms []*Form
	// FormAt has the form of each form element, and of each field that belongs to one.
	FormAt  map[*html.Node]*Form
	FieldAt map[*html.Node]*Field
	NodeOf  map[*Field]*html.Node
	// Labelled has the field that took its label from each label element.
	Labelled map[*html.Node]*html.Node
}

// Read finds every form and field of a page, even hidden ones.
func Read(doc *dom.Document) *Set {
	s := &Set{
		FormAt: map[*html.Node]*Form{}, FieldAt: map[*html.Node]*Field{},
		NodeOf: map[*Field]*html.Node{}, Labelled: map[*html.Node]*html.Node{},
	}
	var fields []*html.Node
	labels := map[*html.Node]*html.Node{}
	for node := range dom.Elements(doc.Root) {
		switch {
		case dom.IsField(node):
			fields = append(fields, node)
		case dom.Tag(node) == atom.Label:
			if field := labelledField(doc, node); field != nil && labels[field] == nil {
				labels[field] = node
			}
		case dom.Tag(node) == atom.Form:
			form := &Form{Number: len(s.Forms) + 1, Target: readTarget(doc, node, "")}
			form.Target = form.or(Target{Method: http.MethodGet, Action: doc.Address, Encoding: urlEncoded})
			form.Charsets = strings.Fields(strings.ReplaceAll(dom.Attr(node, "accept-charset"), ",", " "))
			s.Forms, s.FormAt[node] = append(s.Forms, form), form
		}
	}
	type group struct {
		form *Form
		name string
	}
	checked := map[group]*Field{}
	for _, node := range fields {
		field, form := readField(doc, node), s.FormAt[doc.FormOf(node)]
		if label := labels[node]; label != nil && !field.IsButton() {
			if text := doc.Text(label, MaxLabel); text != "" {
				field.Label, s.Labelled[label] = text, node
			}
		}
		field.Secret = field.Type == "hidden" || field.isTyped() && doc.HoldsSecret(node, field.Label)
		s.FieldAt[node], s.NodeOf[field] = field, node
		if form != nil {
			s.FormAt[node], form.Fields = form, append(form.Fields, field)
		}
		if key := (group{form, field.Name}); field.Type == "radio" && field.Checked && field.Name != "" {
			if earlier := checked[key]; earlier != nil {
				earlier.Checked = false
			}
			checked[key] = field
		}
	}
	return s
}

func labelledField(doc *dom.Document, label *html.Node) *html.Node {
	if id, has := dom.Lookup(label, "for"); has {
		return doc.ByID(id)
	}
	for node := range dom.Elements(label) {
		if dom.IsField(node) && dom.Keyword(node, "type") != "hidden" {
			return node
		}
	}
	return nil
}

// readTarget reads a form's attributes, or with the prefix "form" those of a button.
func readTarget(doc *dom.Document, node *html.Node, prefix string) (t Target) {
	if method, has := dom.Lookup(node, prefix+"method"); has {
		if t.Method = strings.ToUpper(method); t.Method != http.MethodPost && t.Method != "DIALOG" {
			t.Method = http.MethodGet
		}
	}
	if encoding, has := dom.Lookup(node, prefix+"enctype"); has {
		if t.Encoding = strings.ToLower(encoding); t.Encoding != multipartData && t.Encoding != plainText {
			t.Encoding = urlEncoded
		}
	}
	if action, has := dom.Lookup(node, prefix+"action"); has {
		t.Action = doc.Resolve(action)
		if strings.TrimSpace(action) == "" {
			t.Action = doc.Address
		} else if !dom.IsWebURL(t.Action) {
			t.Action = ScriptAction
		}
	}
	return t
}

func (t Target) or(usual Target) Target {
	return Target{cmp.Or(t.Method, usual.Method), cmp.Or(t.Action, usual.Action), cmp.Or(t.Encoding, usual.Encoding)}
}

var inputTypes = dom.NewWordSet(`hidden text search tel url email password date month week time datetime-local number range
	color checkbox radio file submit image reset button`)

func readField(doc *dom.Document, node *html.Node) *Field {
	f := &Field{
		Disabled: isDisabled(node), ReadOnly: dom.Has(node, "readonly"), Required: dom.Has(node, "required"),
		Multiple: dom.Has(node, "multiple"), Label: cmp.Or(doc.OwnName(node, MaxLabel), dom.Clip(dom.Collapse(dom.Attr(node, "placeholder")), MaxLabel)),
	}
	f.Name, _ = dom.Lookup(node, "name")
	f.Value, _ = dom.Lookup(node, "value")
	f.Type, _ = dom.Lookup(node, "type")
	f.Type = strings.ToLower(f.Type)
	switch dom.Tag(node) {
	case atom.Select:
		f.Type, f.Value, f.Options = "select", "", readOptions(node, f.Multiple)
	case atom.Textarea:
		f.Type, f.Value = "textarea", dom.RawText(node)
	case atom.Button:
		if f.Type != "button" && f.Type != "reset" {
			f.Type = "submit"
		}
		if f.Label = cmp.Or(doc.Text(node, MaxLabel), f.Label); f.Label == "" {
			f.Label = doc.Name(node, MaxLabel)
		}
	default:
		f.readInput(node)
	}
	if f.IsSubmit() {
		f.Target = readTarget(doc, node, "form")
	}
	if f.DirName, _ = dom.Lookup(node, "dirname"); f.DirName != "" {
		f.Direction = direction(node)
	}
	return f
}

func (f *Field) readInput(node *html.Node) {
	if !inputTypes[f.Type] {
		f.Type = "text"
	}
	switch hasValue := dom.Has(node, "value"); {
	case f.IsBox():
		f.Checked = dom.Has(node, "checked")
		if !hasValue {
			f.Value = "on"
		}
	case f.Type == "submit" && !hasValue:
		f.Value, f.Label = "Submit", "Submit"
	case f.IsButton():
		f.Label = cmp.Or(dom.Clip(dom.Collapse(f.Value), MaxLabel), f.Label)
	case f.Type == "range":
		f.Value = rangeValue(node)
	default:
		f.Value = f.sanitize(f.Value)
	}
}

// isDisabled also looks for a disabled fieldset, whose first legend stays enabled.
func isDisabled(field *html.Node) bool {
	for child, parent := field, field.Parent; parent != nil; child, parent = parent, parent.Parent {
		if dom.Tag(parent) == atom.Fieldset && dom.Has(parent, "disabled") && !isFirstLegend(child) {
			return true
		}
	}
	return dom.Has(field, "disabled")
}

func isFirstLegend(node *html.Node) bool {
	if dom.Tag(node) != atom.Legend {
		return false
	}
	for node = node.PrevSibling; node != nil && dom.Tag(node) != atom.Legend; {
		node = node.PrevSibling
	}
	return node == nil
}

func direction(node *html.Node) string {
	for ; node != nil; node = node.Parent {
		if dir := dom.Keyword(node, "dir"); dir == "ltr" || dir == "rtl" || dir == "auto" {
			return dir
		}
	}
	return "ltr"
}

func readOptions(menu *html.Node, multiple bool) (options []Option) {
	chosen, firstEnabled := -1, -1
	for node := range dom.Elements(menu) {
		if dom.Tag(node) != atom.Option {
			continue
		}
		text := strings.Join(strings.FieldsFunc(dom.RawText(node), isASCIISpace), " ")
		option := Option{Value: text, Label: dom.Clip(dom.Collapse(cmp.Or(dom.Attr(node, "label"), text)), MaxLabel)}
		if value, has := dom.Lookup(node, "value"); has {
			option.Value = value
		}
		option.Disabled = dom.Has(node, "disabled") || dom.Tag(node.Parent) == atom.Optgroup && dom.Has(node.Parent, "disabled")
		if dom.Has(node, "selected") {
			option.Selected, chosen = multiple, len(options)
		}
		if firstEnabled < 0 && !option.Disabled {
			firstEnabled = len(options)
		}
		options = append(options, option)
	}
	// A drop-down always has a choice, and a list box need not.
	if rows, _ := strconv.Atoi(dom.Attr(menu, "size")); chosen < 0 && !multiple && rows <= 1 {
		chosen = firstEnabled
	}
	if chosen >= 0 {
		options[chosen].Selected = true
	}
	return options
}

func isASCIISpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\f' || r == '\r' }
