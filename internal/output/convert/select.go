package convert

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/output/jsontext"
	"github.com/tabwire/tabwire/internal/output/layout"
	"github.com/tabwire/tabwire/internal/output/markdown"
)

// The forms in which selected elements are written.
const (
	asMarkdown = iota
	asHTML
	asJSON
	asFields
	asVisibleText
)

type selectInput struct {
	Page     pageInput
	Selector string
	Fields   map[string]string
	As       int
}

func (b *Body) selected(ctx context.Context, q Query) (Result, error) {
	in := selectInput{Page: b.page(), Selector: q.Select, Fields: q.Fields}
	switch {
	case len(q.Fields) > 0:
		in.As = asFields
	case q.JQ != "":
		in.As = asJSON
	case q.RawHTML:
		in.As = asHTML
	}
	result, err := selectJob.Run(ctx, b.limits(), in)
	if err != nil {
		err = failed("the selector", err)
	}
	return result, err
}

func selectInPage(in selectInput) (result Result, err error) {
	page, err := in.Page.measure()
	if err != nil {
		return result, err
	}
	selector, err := dom.ParseSelector(in.Selector)
	if err != nil {
		return result, err
	}
	matches := selector.All(page.Root)
	if len(matches) == 0 {
		hint := fmt.Sprintf("The selector %.100q matched nothing.", in.Selector)
		return Result{NoMatch: true, NeedsScript: page.NeedsScript(page.Order()), Hints: append([]string{hint}, embeddedHints(page.Document)...)}, nil
	}
	// Data and markup are wanted wherever they are, but text only where it is on show.
	if selector.Attribute == "" && in.As != asJSON && in.As != asHTML {
		if shown := visible(page, matches); len(shown) > 0 || in.As == asVisibleText {
			matches = shown
		} else if slices.ContainsFunc(matches, func(node *html.Node) bool { return !isMetadata(node) }) {
			result.Hints = []string{"The selected elements are hidden on the page, so they may not apply."}
		}
	}
	if in.As != asFields && selector.Attribute == "" {
		matches = dom.Outermost(matches)
	}
	reader := valueReader{page, form.Read(page.Document)}
	switch {
	case in.As == asFields:
		result.Text, err = reader.records(matches, in.Fields)
	case in.As == asMarkdown && selector.Attribute == "" && !isMetadata(matches[0]):
		result.Text = markdown.Elements(page, reader.forms, matches)
	default:
		result.Text, err = reader.lines(matches, selector.Attribute, in.As)
	}
	if result.Text == "" && err == nil {
		result.Hints = append(result.Hints, fmt.Sprintf("The selector matched %d of the page's elements, but none has any text.", len(matches)))
		result.NeedsScript = page.NeedsScript(page.Order())
	}
	return result, err
}

func isMetadata(node *html.Node) bool { return dom.IsUnseen(node) || dom.Tag(node) == atom.Meta }

func visible(page *layout.Page, nodes []*html.Node) []*html.Node {
	return slices.DeleteFunc(slices.Clone(nodes), func(node *html.Node) bool { return !page.IsVisible(node) })
}

// A valueReader takes plain values from elements.
type valueReader struct {
	page  *layout.Page
	forms *form.Set
}

func (r valueReader) lines(nodes []*html.Node, attribute string, as int) (string, error) {
	var text strings.Builder
	for _, node := range nodes {
		switch {
		case as == asJSON && attribute == "":
			text.WriteString(jsontext.Unwrap(dom.RawText(node)))
		case as == asHTML && attribute == "":
			if err := html.Render(&text, node); err != nil {
				return "", err
			}
		default:
			text.WriteString(r.value(node, attribute))
		}
		text.WriteByte('\n')
	}
	return strings.TrimSpace(text.String()), nil
}

var linkAttributes = dom.NewWordSet("href src action formaction poster cite data-src data-href data-url")

func (r valueReader) value(node *html.Node, attribute string) string {
	switch field := r.forms.FieldAt[node]; {
	case linkAttributes[attribute]:
		return r.page.Resolve(dom.Attr(node, attribute))
	case attribute != "":
		value, _ := dom.Lookup(node, attribute)
		return value
	case field != nil:
		return field.Shown()
	case dom.Tag(node) == atom.Meta:
		return dom.Attr(node, "content")
	case dom.IsUnseen(node) && dom.Tag(node) != atom.Head:
		return strings.TrimSpace(dom.RawText(node))
	}
	if text := r.page.Lines(node); text != "" {
		return text
	}
	return r.page.Name(node, form.MaxLabel)
}

// records writes a line of JSON for each element. A field that matches nothing is null.
func (r valueReader) records(nodes []*html.Node, fields map[string]string) (string, error) {
	selectors := map[string]dom.Selector{}
	for key, text := range fields {
		var err error
		if selectors[key], err = dom.ParseSelector(text); err != nil {
			return "", err
		}
	}
	lines := make([]string, len(nodes))
	for i, node := range nodes {
		record := map[string]*string{}
		for key, selector := range selectors {
			record[key] = r.field(node, selector)
		}
		lines[i], _ = jsontext.Marshal(record) // Text always has a JSON form.
	}
	return strings.Join(lines, "\n"), nil
}

// field returns the value of the first match within an element, or nil. A visible match comes before a hidden one.
// Hidden text within a visible element does not count, since it is mostly a state that does not apply.
func (r valueReader) field(element *html.Node, selector dom.Selector) *string {
	found := selector.Within(element)
	wantsShownText := selector.Attribute == "" && r.page.IsVisible(element) && !slices.ContainsFunc(found, isMetadata)
	if shown := visible(r.page, found); len(shown) > 0 || wantsShownText {
		found = shown
	}
	if len(found) == 0 {
		return nil
	}
	return new(r.value(found[0], selector.Attribute))
}
