// Package layout decides in which order the parts of a page are read.
//
// It trusts landmarks such as <main> and role="navigation" first, then the names
// of classes, and only then how much of a block is links. A wrong guess changes
// the order of the text and loses none of it.
package layout

import (
	"unicode"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
)

// Facts describe what is visible in an element, or what would be if it were not hidden itself.
type Facts struct {
	// Text counts characters other than spaces. LinkText is the part of it that is in links, labels and buttons.
	Text, LinkText int
	Links, Fields  int
	Images, Tables int
	// DataTables counts the tables that have header cells.
	DataTables int
	// Titles counts h1 elements, and Headings those of any level.
	Titles, Headings int
	Hidden           bool
	headerCells      int
}

func (f *Facts) add(child *Facts) {
	f.Text += child.Text
	f.LinkText += child.LinkText
	f.Links += child.Links
	f.Fields += child.Fields
	f.Images += child.Images
	f.Tables += child.Tables
	f.DataTables += child.DataTables
	f.Titles += child.Titles
	f.Headings += child.Headings
	f.headerCells += child.headerCells
}

// A Page is a document whose elements have been measured.
type Page struct {
	*dom.Document
	facts map[*html.Node]*Facts
	// hidden has the hidden elements that are for a reader, with each before those that it holds.
	hidden []*html.Node
}

// Measure visits each node once.
func Measure(doc *dom.Document) *Page {
	p := &Page{Document: doc, facts: map[*html.Node]*Facts{}}
	p.measure(doc.Root)
	return p
}

// Facts returns those of an element. One that is never shown, such as a script, counts as hidden.
func (p *Page) Facts(node *html.Node) *Facts {
	if facts := p.facts[node]; facts != nil {
		return facts
	}
	return &neverShown
}

var neverShown = Facts{Hidden: true}

// IsVisible reports whether neither the element nor any ancestor is hidden.
func (p *Page) IsVisible(node *html.Node) bool {
	for node != nil && !p.Facts(node).Hidden {
		node = node.Parent
	}
	return node == nil
}

func (p *Page) measure(node *html.Node) *Facts {
	facts, tag := &Facts{Hidden: p.IsHidden(node)}, dom.Tag(node)
	p.facts[node] = facts
	if facts.Hidden && !p.IsHiddenData(node) {
		p.hidden = append(p.hidden, node)
	}
	for child := node.FirstChild; child != nil; child = child.NextSibling {
		switch {
		case child.Type == html.TextNode:
			for _, r := range child.Data {
				if r > ' ' && !unicode.IsSpace(r) {
					facts.Text++
				}
			}
		case child.Type == html.ElementNode && !dom.IsUnseen(child):
			if below := p.measure(child); !below.Hidden {
				facts.add(below)
			}
		}
	}
	switch tag {
	case atom.A:
		if dom.Has(node, "href") {
			facts.Links, facts.LinkText = facts.Links+1, facts.Text
		}
	case atom.Label:
		facts.LinkText = facts.Text
	case atom.Button:
		facts.Fields, facts.LinkText = facts.Fields+1, facts.Text
	case atom.Input, atom.Select, atom.Textarea:
		facts.Text, facts.LinkText = 0, 0
		if dom.Keyword(node, "type") != "hidden" {
			facts.Fields++
		}
	case atom.Iframe:
		facts.Text = 0
	case atom.Img:
		facts.Images++
	case atom.Th:
		facts.headerCells++
	case atom.Table:
		facts.DataTables += min(1, facts.headerCells)
		facts.Tables, facts.headerCells = facts.Tables+1, 0
	case atom.H1:
		facts.Titles++
		facts.Headings++
	case atom.H2, atom.H3, atom.H4, atom.H5, atom.H6:
		facts.Headings++
	}
	return facts
}

// visit calls enter for each visible element below parent, and goes into those for which it returns true.
func (p *Page) visit(parent *html.Node, enter func(*html.Node, *Facts) bool) {
	for node := parent.FirstChild; node != nil; node = node.NextSibling {
		if node.Type != html.ElementNode {
			continue
		}
		if facts := p.Facts(node); !facts.Hidden && enter(node, facts) {
			p.visit(node, enter)
		}
	}
}
