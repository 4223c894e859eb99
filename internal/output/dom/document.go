// Package dom parses a page, and answers what a browser would know of it before
// any script ran: where its links lead, what is hidden or secret, and which form owns a field.
//
// A hostile page can make parsing costly, so use this package only in a worker.
package dom

import (
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// A Document is a parsed page.
type Document struct {
	Root *html.Node
	// Address is the page's own URL.
	Address string
	Title   string
	Scripts []*html.Node

	// isUnfilled is true of an AngularJS template, whose attributes stay even after its script has run.
	isUnfilled bool
	// isRendered is true of a page from the extension's tab. It holds only what the browser showed, so nothing need be guessed.
	isRendered bool
	base       location
	ids        map[string]*html.Node
	owners     map[*html.Node]*html.Node // the form that the parser gave each field
	styled     map[string]bool           // whether the page's style sheets hide ".class" or "#id"
	maskRules  []Selector                // of the rules that draw text as dots
	masked     map[*html.Node]bool       // the fields that are drawn as dots
}

// Parse parses a page as a browser with scripts does, so a noscript element holds only text.
func Parse(address, page string) (*Document, error) {
	return parse(address, page, true)
}

// ParseWithoutScripts parses the content of noscript elements too.
func ParseWithoutScripts(address, page string) (*Document, error) {
	return parse(address, page, false)
}

func parse(address, page string, hasScripts bool) (*Document, error) {
	root, err := html.ParseWithOptions(strings.NewReader(markFormOwners(page)), html.ParseOptionEnableScripting(hasScripts))
	if err != nil {
		return nil, err
	}
	d := &Document{
		Root: root, Address: address, base: locate(address),
		ids: map[string]*html.Node{}, styled: map[string]bool{}, masked: map[*html.Node]bool{},
	}
	d.takeFormOwners()
	var hasBase bool
	for node := range Elements(root) {
		if id := Attr(node, "id"); id != "" && d.ids[id] == nil {
			d.ids[id] = node
		}
		if Has(node, "ng-app") && !d.isUnfilled {
			d.isUnfilled = strings.Count(RawText(node), "{{") > 2
		}
		switch Tag(node) {
		case atom.Html:
			d.isRendered = Has(node, "data-tabwire-rendered")
		case atom.Title:
			if d.Title == "" {
				d.Title = Collapse(RawText(node))
			}
		case atom.Base:
			if href, has := Lookup(node, "href"); has && !hasBase {
				hasBase = true
				if IsWebURL(d.Resolve(href)) {
					d.base = locate(d.Resolve(href))
				}
			}
		case atom.Style:
			d.readStyleSheet(node)
		case atom.Script:
			d.Scripts = append(d.Scripts, node)
		case atom.Noscript:
			if !hasScripts {
				node.Data, node.DataAtom = "div", atom.Div
			}
		}
	}
	d.placeStreamedContent()
	d.maskText(root, false)
	return d, nil
}

// ByID returns the first element with that id, or nil.
func (d *Document) ByID(id string) *html.Node { return d.ids[id] }

// Body returns the body, or the root of a page that has frames instead.
func (d *Document) Body() *html.Node {
	for top := range d.Root.ChildNodes() {
		for node := range top.ChildNodes() {
			if Tag(node) == atom.Body {
				return node
			}
		}
	}
	return d.Root
}
