package markdown

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
)

type row struct {
	node  *html.Node
	cells []cell
}

func (r row) lastNode() *html.Node {
	if len(r.cells) == 0 {
		return r.node
	}
	return r.cells[len(r.cells)-1].node
}

type cell struct {
	node *html.Node
	text string
	// column is where the cell starts, and columns and rows are how many it spans.
	column, columns, rows int
}

func isRow(node *html.Node) bool {
	return dom.Tag(node) == atom.Tr || dom.Keyword(node, "role") == "row" && !hasOwnText(node)
}

// hasOwnText reports whether an element has text outside its children, which a table has no place for.
func hasOwnText(node *html.Node) bool {
	for child := range node.ChildNodes() {
		if child.Type == html.TextNode && strings.TrimSpace(child.Data) != "" {
			return true
		}
	}
	return false
}

func isHeader(node *html.Node) bool {
	return dom.Tag(node) == atom.Th || strings.HasSuffix(dom.Keyword(node, "role"), "header")
}

func isCell(node *html.Node) bool {
	return dom.Tag(node) == atom.Td || isHeader(node) || strings.HasSuffix(dom.Keyword(node, "role"), "cell")
}

func (c *converter) table(node *html.Node) {
	rows, others := c.readRows(node)
	switch {
	case len(rows) == 0 || c.isLayout(node, rows):
		c.children(node)
	case c.isListing(rows):
		c.codeBlock(c.sourceText(node), language(node))
	default:
		for _, other := range others {
			c.element(other)
		}
		c.writeRows(rows)
	}
}

// chosenRows writes rows that a selector chose, under their table's header.
func (c *converter) chosenRows(nodes []*html.Node) {
	var rows []row
	if table := dom.Closest(nodes[0], atom.Table); table != nil {
		for first := range dom.Elements(table) {
			if isRow(first) {
				if header, _ := c.readRow(first); first != nodes[0] && isHeader(header.lastNode()) {
					rows = append(rows, header)
				}
				break
			}
		}
	}
	for _, node := range nodes {
		r, _ := c.readRow(node)
		rows = append(rows, r)
	}
	c.writeRows(rows)
}

// readRows also returns what the table holds outside its cells, such as its caption.
func (c *converter) readRows(parent *html.Node) (rows []row, others []*html.Node) {
	if hasOwnText(parent) {
		return nil, nil
	}
	for node := range parent.ChildNodes() {
		switch {
		case !c.shows(node):
		case isRow(node):
			r, beside := c.readRow(node)
			rows, others = append(rows, r), append(others, beside...)
		case dom.Tag(node) == atom.Caption || dom.Tag(node) == atom.Table:
			others = append(others, node)
		default:
			below, beside := c.readRows(node)
			if len(below) == 0 {
				beside = []*html.Node{node}
			}
			rows, others = append(rows, below...), append(others, beside...)
		}
	}
	return rows, others
}

func (c *converter) readRow(parent *html.Node) (r row, others []*html.Node) {
	r.node = parent
	for node := range parent.ChildNodes() {
		switch {
		case !c.shows(node):
		case isCell(node) || dom.Tag(parent) != atom.Tr:
			r.cells = append(r.cells, cell{node: node, columns: span(node, "colspan", 1000), rows: span(node, "rowspan", 65534)})
		default:
			others = append(others, node)
		}
	}
	return r, others
}

func span(cell *html.Node, key string, limit int) int {
	text := dom.Attr(cell, key)
	if text == "" {
		return 1
	}
	n, err := strconv.Atoi(text)
	if err == nil && n == 0 && key == "rowspan" {
		return limit // Zero means all the remaining rows.
	}
	return min(max(n, 1), limit)
}

// isLayout recognises a table that only places the parts of a page.
func (c *converter) isLayout(table *html.Node, rows []row) bool {
	if role := dom.Keyword(table, "role"); role == "presentation" || role == "none" {
		return true
	}
	width := 0
	for _, r := range rows {
		if slices.ContainsFunc(r.cells, func(x cell) bool { return isHeader(x.node) }) {
			return false
		}
		width = max(width, len(r.cells))
	}
	facts := c.page.Facts(table)
	return width < 2 || facts.Titles+facts.DataTables > 0 || len(rows) == 1 && facts.Headings+facts.Tables > 1 ||
		facts.Tables > 1 && facts.Text > len(rows)*maxOneLine
}

func (c *converter) writeRows(rows []row) {
	if c.lineBreak != "" { // Markdown has no table within a table.
		for _, r := range rows {
			c.separate(lineGap)
			for i, x := range r.cells {
				if i > 0 && c.gap < lineGap {
					c.gap = noGap
					c.raw(";")
					c.separate(spaceGap)
				}
				c.children(x.node)
			}
		}
		c.separate(lineGap)
		return
	}
	// The links that sort a list would put a screenful of URLs before its first row.
	var sortLinks []string
	for _, r := range rows {
		isHeaderRow := len(r.cells) > 1 && isHeader(r.lastNode()) && isHeader(r.cells[len(r.cells)/2].node)
		if isHeaderRow {
			c.sortLinks = &sortLinks
		}
		for i := range r.cells {
			r.cells[i].text = c.aside(&writer{lineBreak: "<br>", inCell: true}, r.cells[i].node)
		}
		c.sortLinks = nil
	}
	grid, fits := placeCells(rows)
	if !fits {
		for _, r := range rows {
			for i := range r.cells {
				r.cells[i].columns, r.cells[i].rows = 1, 1
			}
		}
		grid, _ = placeCells(rows)
	}
	if lines := gridLines(grid); len(lines) > 0 {
		if last := len(lines) - 1; last > 2 && lines[last] == lines[0] && isHeader(rows[len(rows)-1].lastNode()) { // a footer that repeats the header
			lines, sortLinks = lines[:last], sortLinks[:len(sortLinks)/2]
		}
		c.lines(lines...)
	}
	if len(sortLinks) > 0 {
		c.lines("Links in the header: " + strings.Join(sortLinks, " "))
	}
}
