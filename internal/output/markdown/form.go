package markdown

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
	"github.com/tabwire/tabwire/internal/output/form"
)

const (
	// maxOptions is how many options of a select are listed, besides those that are selected.
	maxOptions = 20
	// maxIdleOptions is the same for a select that no form sends.
	maxIdleOptions = 6
)

func (c *converter) form(node *html.Node) {
	f := c.forms.FormAt[node]
	if f != nil && c.page.Facts(node).Fields > 0 {
		c.announce(f)
	}
	c.children(node)
	if f != nil && node.FirstChild != nil {
		c.finishForm(f, node)
	}
}

// announce says which form the next fields belong to. The first time it also says where the form goes.
func (c *converter) announce(f *form.Form) {
	if f == nil || f == c.lastForm {
		return
	}
	text := fmt.Sprintf("[form %d continues]", f.Number)
	if !c.shownForms[f] {
		action, _, _ := strings.Cut(f.Action, "#")
		text = fmt.Sprintf("[form %d: %s %s]", f.Number, f.Method, unsafeInURL.Replace(action))
	}
	c.lastForm, c.shownForms[f] = f, true
	gap := spaceGap
	if c.atLineStart() {
		gap = lineGap
	}
	c.separate(gap)
	c.raw(text)
	c.separate(gap)
}

// finishForm lists the fields that the page hides within a form, such as a select that a
// script replaces with its own menu. With no element, it lists all that have not been written.
func (c *converter) finishForm(f *form.Form, element *html.Node) {
	if !c.shownForms[f] && (element == nil || c.page.Facts(element).Fields == 0) {
		c.announce(f)
	}
	heading := "Not on show:"
	for _, field := range f.Fields {
		if c.shownFields[field] || field.Type == "hidden" || field.Name == "" || field.Disabled || field.IsButton() && !field.IsSubmit() ||
			element != nil && !c.isHiddenWithin(c.forms.NodeOf[field], element) {
			continue
		}
		c.separate(lineGap)
		c.announce(f)
		c.raw(strings.TrimSpace(heading + " " + describe(field, true, false, maxOptions)))
		heading, c.shownFields[field] = "", true
	}
}

func (c *converter) isHiddenWithin(node, ancestor *html.Node) (isHidden bool) {
	for ; node != nil && node != ancestor; node = node.Parent {
		isHidden = isHidden || c.page.Facts(node).Hidden
	}
	return isHidden && node == ancestor
}

func (c *converter) field(node *html.Node) {
	field, owner := c.forms.FieldAt[node], c.forms.FormAt[node]
	if field == nil || field.Type == "hidden" || c.shownFields[field] {
		return
	}
	c.shownFields[field] = true
	isSent := owner != nil && (field.IsSubmit() || field.Name != "" && !field.IsButton())
	switch {
	case !isSent && field.IsButton() && c.page.Facts(node).Text > form.MaxLabel:
		c.children(node)
		return
	case !isSent && field.IsButton() && field.Label == "":
		c.separate(spaceGap)
		return
	case !isSent && field.IsBox():
		c.box(field.Checked)
		c.text(field.Label + " ")
		return
	case isSent:
		c.announce(owner)
	}
	limit := maxOptions
	if node == c.root {
		limit = len(field.Options)
	} else if !isSent {
		limit = maxIdleOptions
	}
	isLong := field.Type == "textarea" && !field.Secret && strings.Contains(strings.TrimSpace(field.Value), "\n") && c.lineBreak == ""
	c.separate(spaceGap)
	c.raw(describe(field, isSent, !isLong, limit))
	if isLong {
		c.codeBlock(field.Value, "")
	}
	c.separate(spaceGap)
}

func (c *converter) box(isChecked bool) {
	c.separate(spaceGap)
	if isChecked {
		c.raw("[x]")
	} else {
		c.raw("[ ]")
	}
	c.separate(spaceGap)
}

// label leaves out the text that its field repeats.
func (c *converter) label(node *html.Node) {
	field, facts := c.forms.Labelled[node], c.page.Facts(node)
	if field == nil || node == c.root || !dom.IsField(field) || dom.Keyword(field, "type") == "hidden" || c.page.Facts(field).Hidden ||
		facts.Links > 0 || strings.HasSuffix(c.forms.FieldAt[field].Label, "…") {
		c.children(node)
		return
	}
	var fields func(parent *html.Node)
	fields = func(parent *html.Node) {
		for child := range parent.ChildNodes() {
			switch {
			case !c.shows(child):
			case dom.IsField(child):
				c.field(child)
			case dom.Tag(child) == atom.Label:
				c.label(child)
			default:
				fields(child)
			}
		}
	}
	fields(node)
}

// describe writes a field. Only one that is sent has its name, since only that can be changed.
func describe(field *form.Field, isSent, withText bool, optionLimit int) string {
	parts := []string{field.Type}
	if field.IsButton() {
		parts[0] = "button"
		if isSent {
			parts[0] = "submit"
		}
	}
	add := func(isTrue bool, part string) {
		if isTrue {
			parts = append(parts, part)
		}
	}
	add(field.Label != "", quote(field.Label))
	add(isSent && field.Name != "", "name="+quote(field.Name))
	switch {
	case field.Secret:
		add(field.Type != "password" && field.Value != "", "(value left out)") // Otherwise it would pass for empty.
	case field.Type == "file" || field.Type == "select":
	case field.IsButton():
		add(isSent && field.Name != "" && field.Value != field.Label, "value="+quote(field.Value))
	case field.IsBox():
		add(true, "value="+quote(field.Value))
		add(field.Checked, "checked")
		add(!field.Checked, "unchecked")
	default:
		add(withText && field.Value != "", "value="+quote(field.Value))
	}
	add(field.Required, "required")
	add(field.ReadOnly, "readonly")
	add(field.Disabled, "disabled")
	add(field.Multiple, "multiple")
	add(field.Type == "select", "options: "+listOptions(field.Options, optionLimit))
	return "[" + strings.Join(parts, " ") + "]"
}

func listOptions(options []form.Option, limit int) string {
	var listed []string
	omitted := 0
	for _, option := range options {
		switch {
		case option.Selected:
			listed = append(listed, option.String()+" selected")
		case option.Disabled:
		case len(listed) < limit:
			listed = append(listed, option.String())
		default:
			omitted++
		}
	}
	if omitted > 0 {
		listed = append(listed, fmt.Sprintf("and %d more", omitted))
	}
	if len(listed) == 0 {
		return "none"
	}
	return strings.Join(listed, ", ")
}

func quote(text string) string { return strconv.QuoteToGraphic(text) }
