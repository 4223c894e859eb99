package markdown

import (
	"cmp"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
)

func (c *converter) children(parent *html.Node) {
	for node := parent.FirstChild; node != nil; node = node.NextSibling {
		switch {
		case node.Type == html.TextNode && c.keepsLines:
			for line := range strings.Lines(node.Data) {
				c.text(line)
				if strings.HasSuffix(line, "\n") {
					c.separate(lineGap)
				}
			}
		case node.Type == html.TextNode:
			c.text(node.Data)
		case c.shows(node):
			c.element(node)
		case c.elsewhere[node]:
			c.separate(spaceGap)
		}
	}
}

func (c *converter) element(node *html.Node) {
	gap := gapAround(node)
	if gap == paragraphGap && len(c.indents) > 0 && c.indents[len(c.indents)-1].rest != quoteMarker {
		gap = lineGap // Blank lines would make a long list much longer.
	}
	c.separate(gap)
	if gap == noGap && dom.StartsNewWord(node) {
		c.separate(spaceGap)
	}
	outer := c.keepsLines
	if whiteSpace := dom.Style(node, "white-space"); whiteSpace != "" {
		c.keepsLines = strings.HasPrefix(whiteSpace, "pre") || whiteSpace == "break-spaces"
	}
	c.content(node)
	c.keepsLines = outer
	c.separate(gap)
}

func gapAround(node *html.Node) int {
	switch dom.Tag(node) {
	case atom.P, atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6, atom.Ul, atom.Ol, atom.Menu, atom.Dl, atom.Blockquote,
		atom.Form, atom.Fieldset, atom.Article, atom.Section, atom.Figure, atom.Hr:
		return paragraphGap
	case atom.Br:
		return lineGap
	case atom.Td, atom.Th, atom.Label, atom.Option, atom.Time:
		return spaceGap
	}
	switch {
	case dom.IsBlock(node):
		return lineGap
	case node.Parent != nil && (strings.HasSuffix(dom.Style(node.Parent, "display"), "flex") || dom.Style(node.Parent, "display") == "grid"),
		dom.HasClass(node, "sr-only", "visually-hidden", "screen-reader-text", "badge", "label", "block"):
		return spaceGap
	}
	return noGap
}

const quoteMarker = "> "

func (c *converter) content(node *html.Node) {
	inside := func() { c.children(node) }
	switch tag := dom.Tag(node); tag {
	case atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6:
		c.heading(node)
	case atom.B, atom.Strong:
		c.marked("**", "**", inside)
	case atom.Em:
		c.marked("*", "*", inside)
	case atom.Del, atom.S, atom.Strike:
		c.marked("~~", "~~", inside)
	case atom.Sup, atom.Sub:
		c.marked("<"+node.Data+">", "</"+node.Data+">", inside)
	case atom.Q:
		c.marked("“", "”", inside)
	case atom.Rt:
		c.marked("(", ")", inside)
	case atom.Blockquote:
		c.indented(quoteMarker, quoteMarker, inside)
	case atom.Ol:
		c.numberedList(node)
	case atom.Li:
		c.item(node, "- ")
	case atom.Dd:
		c.indented(": ", "  ", inside)
	case atom.Hr:
		if c.lineBreak == "" {
			c.lines("---")
		}
	case atom.A:
		c.link(node)
	case atom.Img:
		c.image(node)
	case atom.Iframe, atom.Frame, atom.Video, atom.Audio, atom.Embed:
		c.embedded(node)
	case atom.Pre, atom.Listing, atom.Xmp:
		c.preformatted(node)
	case atom.Code, atom.Kbd, atom.Samp, atom.Tt:
		c.code(node)
	case atom.Table, atom.Thead, atom.Tbody, atom.Tfoot:
		c.table(node)
	case atom.Form:
		c.form(node)
	case atom.Input, atom.Select, atom.Textarea, atom.Button:
		c.field(node)
	case atom.Label:
		c.label(node)
	case atom.Progress, atom.Meter:
		if value := dom.Attr(node, "value"); value != "" {
			c.text(" " + value + " of " + cmp.Or(dom.Attr(node, "max"), "1") + " ")
		}
	case atom.Script, atom.Style:
		c.codeBlock(strings.TrimSpace(dom.RawText(node)), "") // Only a selector leads here.
	default:
		c.other(node)
	}
}

func (c *converter) other(node *html.Node) {
	switch role := dom.Keyword(node, "role"); {
	case node.DataAtom == atom.Svg || dom.IsIconFont(node):
		c.icon(node)
	case node.Namespace == "math":
		c.formula(node)
	case role == "table" || role == "grid" || role == "treegrid":
		c.table(node)
	case role == "checkbox" || role == "switch" || role == "radio":
		c.box(dom.Keyword(node, "aria-checked") == "true")
		c.children(node)
	case role == "button" || role == "tab" || role == "option" || role == "menuitem":
		c.separate(spaceGap)
		c.children(node)
		c.separate(spaceGap)
	case node.FirstChild == nil && (role == "img" || dom.Tag(node) == atom.I || dom.Tag(node) == atom.Span):
		c.icon(node)
	case strings.Contains(dom.Style(node, "text-decoration"), "line-through"):
		c.marked("~~", "~~", func() { c.children(node) })
	case dom.Style(node, "vertical-align") == "super":
		c.marked("<sup>", "</sup>", func() { c.children(node) })
	case dom.Style(node, "vertical-align") == "sub":
		c.marked("<sub>", "</sub>", func() { c.children(node) })
	case dom.Tag(node) == atom.I:
		c.marked("*", "*", func() { c.children(node) })
	default:
		c.children(node)
	}
}

// maxOneLine is the most text that is put on one line for a heading or a link. An element
// with more than this has usually lost its end tag.
const maxOneLine = 400

func (c *converter) heading(node *html.Node) {
	switch {
	case c.lineBreak == " " || c.page.Facts(node).Text > maxOneLine:
		c.children(node)
	case c.lineBreak != "":
		c.marked("**", "**", func() { c.children(node) })
	default:
		if line := c.aside(&writer{lineBreak: " "}, node); line != "" {
			c.raw(strings.Repeat("#", int(node.Data[1]-'0')) + " " + line)
		}
	}
}

// aside writes a node's children with another writer, and returns the result.
func (c *converter) aside(other *writer, node *html.Node) string {
	outer := c.writer
	c.writer = other
	c.children(node)
	c.writer = outer
	return string(other.out)
}

func isItem(node *html.Node) bool { return dom.Tag(node) == atom.Li }

func (c *converter) item(node *html.Node, marker string) {
	c.indented(marker, strings.Repeat(" ", len(marker)), func() { c.children(node) })
}

func (c *converter) numberedList(list *html.Node) {
	number, step := 1, 1
	if dom.Has(list, "reversed") {
		number, step = 0, -1
		for node := range list.ChildNodes() {
			if isItem(node) && c.shows(node) {
				number++
			}
		}
	}
	if start, err := strconv.Atoi(dom.Attr(list, "start")); err == nil {
		number = start
	}
	for node := range list.ChildNodes() {
		switch {
		case node.Type == html.TextNode:
			c.text(node.Data)
		case !c.shows(node):
		case isItem(node):
			if value, err := strconv.Atoi(dom.Attr(node, "value")); err == nil {
				number = value
			}
			c.item(node, strconv.Itoa(number)+". ")
			number += step
		default:
			c.element(node)
		}
	}
}

var formulaOperators = map[string]string{"msup": "^", "msub": "_", "mfrac": "/"}

// formula keeps the parts of MathML apart.
func (c *converter) formula(node *html.Node) {
	if text := dom.Attr(node, "alttext"); text != "" {
		c.codeSpan(text)
		return
	}
	if strings.HasPrefix(node.Data, "annotation") {
		return
	}
	operator := formulaOperators[node.Data]
	if node.Data == "msqrt" {
		c.raw("√")
	} else if operator == "" {
		c.children(node)
		c.separate(spaceGap)
		return
	}
	var before string
	for part := range node.ChildNodes() {
		if part.Type == html.ElementNode {
			c.raw(before + "(")
			c.formula(part)
			c.gap, before = noGap, operator
			c.raw(")")
		}
	}
	c.separate(spaceGap)
}
