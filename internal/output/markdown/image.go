package markdown

import (
	"cmp"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
)

// maxIconSize is the width or height, in pixels, up to which an image is an icon.
const maxIconSize = 48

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
