package markdown

import (
	"cmp"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
)

const (
	maxName = 200
	// maxIconSize is the width or height, in pixels, up to which an image is an icon.
	maxIconSize = 48
)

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
		if c.children(node); target != "" {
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

// isWithinPage is false for a route of a script's own, such as #/orders.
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

var iconWords = dom.NewWordSet("icon icons avatar gravatar emoji emoticon smiley spacer spinner")

func (c *converter) image(node *html.Node) {
	alt, hasAlt := dom.Lookup(node, "alt")
	name, target := cmp.Or(strings.TrimSpace(alt), c.page.OwnName(node, maxName)), c.imageSource(node)
	isIcon := isSmall(node, "width") || isSmall(node, "height") || iconWords.Names(node) || iconWords.In(target[strings.LastIndexByte(target, '/')+1:])
	switch {
	case hasAlt && name == "" && c.inLink:
	case isIcon && c.inLink && c.hasTextBeside(node):
		c.separate(spaceGap)
	case target == "" || isIcon || c.shownTargets[target]:
		c.text(" " + name + " ")
	default:
		c.shownTargets[target] = true
		c.raw("!" + linkTo(target, name))
	}
}

func (c *converter) hasTextBeside(icon *html.Node) bool {
	return c.page.Facts(icon.Parent).Text > 0 && iconWords.Names(icon) && !dom.HasClass(icon, "emoji")
}

func isSmall(image *html.Node, side string) bool {
	pixels, err := strconv.Atoi(strings.TrimSuffix(dom.Attr(image, side), "px"))
	return err == nil && pixels <= maxIconSize
}

// imageSource prefers the attributes that a script copies into src, which until then holds a placeholder.
func (c *converter) imageSource(image *html.Node) string {
	candidates := []*html.Node{image}
	if dom.Tag(image.Parent) == atom.Picture {
		for node := range image.Parent.ChildNodes() {
			if dom.Tag(node) == atom.Source {
				candidates = append(candidates, node)
				break
			}
		}
	}
	for _, node := range candidates {
		for _, key := range [...]string{"data-src", "data-lazy-src", "data-original", "data-lazy", "data-srcset", "data-lazy-srcset", "src", "srcset"} {
			source := dom.Attr(node, key)
			if strings.HasSuffix(key, "srcset") {
				source, _, _ = strings.Cut(dom.Collapse(source), " ")
				source = strings.TrimSuffix(source, ",")
			}
			if source != "" && c.page.Resolve(source) != "" {
				return c.page.Resolve(source)
			}
		}
	}
	return ""
}

// icon writes what an icon is called, since that may be a state such as "Failed".
func (c *converter) icon(node *html.Node) {
	name := c.page.OwnName(node, maxName)
	if name != "" && dom.Keyword(node, "aria-hidden") != "true" {
		c.text(" " + name + " ")
	} else if node.FirstChild != nil {
		c.separate(spaceGap)
	}
}

// embedded writes a frame or a recording as a link, since its content is at another URL.
func (c *converter) embedded(node *html.Node) {
	source := cmp.Or(dom.Attr(node, "data-src"), dom.Attr(node, "src"))
	for child := range node.ChildNodes() {
		if dom.Tag(child) == atom.Source {
			source = cmp.Or(source, dom.Attr(child, "src"))
		}
	}
	target := c.page.Resolve(source)
	if source == "" || target == "" || c.inLink || isSmall(node, "width") || isSmall(node, "height") {
		return
	}
	c.separate(spaceGap)
	c.raw(linkTo(target, strings.TrimSuffix(node.Data+": "+c.page.OwnName(node, maxName), ": ")))
	c.separate(spaceGap)
}
