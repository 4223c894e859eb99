package markdown

import (
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
)

func (c *converter) preformatted(node *html.Node) {
	// A folder's listing or a form would lose its use in a block of code.
	if facts := c.page.Facts(node); facts.Links > 0 && facts.LinkText*5 > facts.Text && language(node) == "" || c.holdsNamedField(node) {
		c.keepsLines = true
		c.children(node)
		return
	}
	c.codeBlock(c.sourceText(node), language(node))
}

func (c *converter) holdsNamedField(node *html.Node) bool {
	if c.page.Facts(node).Fields > 0 {
		for below := range dom.Elements(node) {
			if dom.IsField(below) && dom.Has(below, "name") {
				return true
			}
		}
	}
	return false
}

func (c *converter) code(node *html.Node) {
	if c.page.Facts(node).Links+c.page.Facts(node).Fields > 0 {
		c.children(node)
		return
	}
	text := c.sourceText(node)
	if strings.Contains(strings.TrimSpace(text), "\n") && (c.keepsLines || dom.IsBlock(node) || node.FirstChild != node.LastChild) {
		c.codeBlock(text, language(node))
		return
	}
	if strings.HasPrefix(text, " ") {
		c.separate(spaceGap)
	}
	c.codeSpan(dom.Collapse(text))
	if strings.HasSuffix(text, " ") {
		c.separate(spaceGap)
	}
}

func (c *converter) codeSpan(code string) {
	if code = strings.ReplaceAll(code, "\n", " "); strings.TrimSpace(code) == "" {
		return
	}
	ticks := strings.Repeat("`", longestTicks(code)+1)
	if len(ticks) > 1 {
		code = " " + code + " "
	}
	if len(c.out) > 0 && c.out[len(c.out)-1] == '`' {
		c.separate(spaceGap)
	}
	c.raw(ticks + code + ticks)
}

func (c *converter) codeBlock(code, language string) {
	if strings.TrimSpace(code) == "" {
		return
	}
	lines := strings.Split(strings.TrimSuffix(code, "\n"), "\n")
	if c.lineBreak != "" {
		for _, line := range lines {
			c.separate(lineGap)
			c.codeSpan(line)
		}
		c.separate(lineGap)
		return
	}
	fence := strings.Repeat("`", max(3, longestTicks(code)+1))
	c.lines(append(append([]string{fence + language}, lines...), fence)...)
}

func longestTicks(code string) (longest int) {
	run := 0
	for _, c := range []byte(code) {
		run++
		if c != '`' {
			run = 0
		}
		longest = max(longest, run)
	}
	return longest
}

// sourceText undoes a syntax highlighter, which may put each line in an element and number the lines.
func (c *converter) sourceText(node *html.Node) string {
	var code []byte
	var lineEnded bool // by an element, so that a line break which follows is the same one
	endLine := func() {
		if len(code) > 0 && code[len(code)-1] != '\n' {
			code, lineEnded = append(code, '\n'), true
		}
	}
	var add func(parent *html.Node)
	add = func(parent *html.Node) {
		for child := range parent.ChildNodes() {
			switch tag := dom.Tag(child); {
			case child.Type == html.TextNode && (dom.Tag(parent) == atom.Tr || dom.Tag(parent) == atom.Tbody || dom.Tag(parent) == atom.Table):
			case child.Type == html.TextNode:
				text := strings.ReplaceAll(child.Data, "\u00a0", " ")
				if lineEnded {
					text = strings.TrimPrefix(text, "\n")
				}
				code, lineEnded = append(code, text...), false
			case !c.shows(child) || tag == atom.Button || child.DataAtom == atom.Svg || c.isLineNumber(child):
			case tag == atom.Br:
				if !lineEnded {
					code = append(code, '\n')
				}
				lineEnded = false
			case dom.IsBlock(child) || dom.HasClass(child, "line", "code-line", "token-line", "cm-line"):
				endLine()
				start := len(code)
				lineEnded = false
				add(child)
				if len(code) == start && (tag == atom.Tr || strings.Contains(dom.Attr(child, "class"), "line")) {
					code, lineEnded = append(code, '\n'), true
				}
				endLine()
			default:
				add(child)
			}
		}
	}
	add(node)
	return string(code)
}

func (c *converter) isLineNumber(node *html.Node) bool {
	return dom.HasClass(node, "lineno", "linenos", "linenumber", "line-number", "line-num", "ln", "lnt", "lines-num", "blob-num", "gutter",
		"rouge-gutter", "hljs-ln-numbers", "line-numbers-rows", "react-syntax-highlighter-line-number")
}

// isListing recognises a table that only sets line numbers beside code. A diff, which has two numbers a row, is not one.
func (c *converter) isListing(rows []row) bool {
	for _, r := range rows {
		if len(r.cells) < 2 || c.isLineNumber(r.cells[1].node) {
			return false
		}
		if first := r.cells[0].node; !c.isLineNumber(first) && !dom.HasClass(first, "lntd") {
			return false
		}
	}
	return true
}

// language looks where highlighters name it: on the code, on the pre, and on the two elements around that.
func language(node *html.Node) string {
	candidates := []*html.Node{node.FirstChild, node, node.Parent}
	if node.Parent != nil {
		candidates = append(candidates, node.Parent.Parent)
	}
	for _, candidate := range candidates {
		if candidate == nil {
			continue
		}
		for class := range strings.FieldsSeq(dom.Attr(candidate, "class")) {
			for _, prefix := range [...]string{"language-", "lang-", "highlight-source-", "highlight-"} {
				if name, found := strings.CutPrefix(class, prefix); found && len(name) <= 20 && !strings.Contains(name, "`") {
					return name
				}
			}
		}
	}
	return ""
}
