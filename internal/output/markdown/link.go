package markdown

import (
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
)

const maxName = 200

func (c *converter) link(node *html.Node) {
	href, facts := dom.Attr(node, "href"), c.page.Facts(node)
	var target string
	if dom.Has(node, "href") && !isWithinPage(href) && !c.inLink {
		target = c.page.Resolve(href)
	}
	if isWithinPage(href) && facts.Text < maxName {
		if text := strings.ToLower(c.page.Text(node, maxName)); strings.HasPrefix(text, "skip to ") || strings.HasPrefix(text, "jump to ") {
			return
		}
	}
	if target == "" || facts.Text > maxOneLine || facts.Fields > 0 {
		if before := node.PrevSibling; before != nil && dom.Tag(before) == atom.A {
			c.separate(spaceGap)
		}
		c.children(node)
		if target != "" {
			c.separate(spaceGap)
			c.raw("[link]" + destination(target))
		}
		return
	}
	// The spaces at the edges of the label belong outside the link.
	if first := node.FirstChild; first != nil && first.Type == html.TextNode && strings.TrimLeft(first.Data, " \t\n\u00a0") != first.Data {
		c.separate(spaceGap)
	}
	inner := &writer{lineBreak: " ", inLink: true}
	label := c.aside(inner, node)
	if facts.Text == 0 && c.shownTargets[target] {
		c.separate(spaceGap) // It is only an icon for a link that has been given.
		return
	}
	if label == "" {
		inner.text(c.page.Name(node, maxName))
		label = string(inner.out)
	}
	c.shownTargets[target] = true
	if dom.Tag(node.PrevSibling) == atom.A || !c.atLineStart() && c.gap == noGap && len(c.out) > 0 && c.out[len(c.out)-1] == '!' {
		c.separate(spaceGap)
	}
	if link := "[" + label + "]" + destination(target); c.sortLinks != nil && withoutQuery(target) == withoutQuery(c.page.Address) {
		*c.sortLinks = append(*c.sortLinks, link)
		c.raw(label)
	} else {
		c.raw(link)
	}
	if inner.gap >= lineGap {
		c.separate(lineGap)
	}
	c.separate(min(inner.gap, spaceGap))
}

// linkTo returns a link whose label is plain text.
func linkTo(target, text string) string {
	label := writer{lineBreak: " ", inLink: true}
	label.text(text)
	return "[" + string(label.out) + "]" + destination(target)
}

func withoutQuery(address string) string {
	address, _, _ = strings.Cut(address, "?")
	return address
}

// isWithinPage is false for a view that a script shows, such as #/orders.
func isWithinPage(href string) bool {
	return strings.HasPrefix(href, "#") && !strings.HasPrefix(href, "#/") && !strings.HasPrefix(href, "#!/")
}

// These are what a browser itself escapes in any part of a URL.
var unsafeInURL = strings.NewReplacer(" ", "%20", "<", "%3C", ">", "%3E", `"`, "%22")

func destination(target string) string {
	target = unsafeInURL.Replace(target)
	depth := 0
	for i := 0; i < len(target) && depth >= 0; i++ {
		switch target[i] {
		case '(':
			depth++
		case ')':
			depth--
		}
	}
	if depth != 0 {
		return "(<" + target + ">)"
	}
	return "(" + target + ")"
}
