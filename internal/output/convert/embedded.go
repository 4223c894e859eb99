package convert

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
	"github.com/tabwire/tabwire/internal/output/jsontext"
	"github.com/tabwire/tabwire/internal/output/layout"
)

const (
	maxEmbeddedHints = 3
	// minEmbeddedCode is the size from which JSON in code or in an attribute is likely to be the page's data.
	minEmbeddedCode = 1000
)

type embedded struct {
	selector string
	size     int
}

// embeddedHints says where a page holds JSON. It never shows any, since that often holds tokens.
func embeddedHints(doc *dom.Document) []string {
	sizes := map[string]int{}
	for _, script := range doc.Scripts {
		if selector, size := embeddedInScript(script); selector != "" {
			sizes[selector] += size
		}
	}
	for node := range dom.Elements(doc.Root) {
		if selector := selectorOfData(doc, node); selector != "" {
			sizes[selector] += len(node.FirstChild.Data)
		}
		for _, a := range node.Attr {
			if len(a.Val) >= minEmbeddedCode && isPlainName(a.Key) && dom.Tag(node) != atom.Input && jsontext.IsDocument(a.Val) {
				sizes["["+a.Key+"]@"+a.Key] += len(a.Val)
			}
		}
	}
	var found []embedded
	for selector, size := range sizes {
		found = append(found, embedded{selector, size})
	}
	if len(found) == 0 {
		return nil
	}
	slices.SortFunc(found, func(a, b embedded) int { return cmp.Or(b.size-a.size, strings.Compare(a.selector, b.selector)) })
	var places []string
	for _, e := range found[:min(len(found), maxEmbeddedHints)] {
		places = append(places, fmt.Sprintf("`%s` (%d bytes)", e.selector, e.size))
	}
	return []string{"The page embeds JSON, which select and jq can read: " + strings.Join(places, ", ") + "."}
}

// selectorOfData names a hidden element that holds only JSON, by its id or its first class.
func selectorOfData(doc *dom.Document, node *html.Node) string {
	class, _, _ := strings.Cut(dom.Attr(node, "class"), " ")
	switch id := dom.Attr(node, "id"); {
	case node.FirstChild != node.LastChild || dom.IsUnseen(node) || !doc.IsHiddenData(node):
	case isPlainName(id):
		return "#" + id
	case isPlainName(class):
		return "." + class
	}
	return ""
}

func embeddedInScript(script *html.Node) (selector string, size int) {
	text, kind := strings.TrimSpace(dom.RawText(script)), dom.Keyword(script, "type")
	isCode := layout.IsProgram(script)
	if isCode && len(text) < minEmbeddedCode || kind == "importmap" || kind == "speculationrules" {
		return "", 0
	}
	data := jsontext.Unwrap(text)
	if isCode && len(data) < minEmbeddedCode || len(data) <= len("{}") || !jsontext.IsDocument(data) {
		return "", 0
	}
	id := dom.Attr(script, "id")
	variable, _, _ := strings.Cut(text, "=")
	variable = strings.TrimSpace(variable)
	variable = variable[strings.LastIndexAny(variable, ". ")+1:]
	switch {
	case isPlainName(id):
		return "script#" + id, len(data)
	case isCode && isPlainName(variable):
		return `script:matches(^\s*[\w. ]*\b` + variable + `\s*=)`, len(data)
	case !isCode && isPlainName(strings.NewReplacer("/", "", "+", "").Replace(kind)):
		return "script[type='" + dom.Attr(script, "type") + "']", len(data)
	}
	return "", 0
}

// isPlainName keeps a site from writing a sentence into a hint, which is tabwire's own voice.
func isPlainName(name string) bool {
	const letters, maxName = "abcdefghijklmnopqrstuvwxyz_", 40
	name = strings.ToLower(name)
	return name != "" && len(name) <= maxName && strings.Contains(letters, name[:1]) && strings.Trim(name, letters+"0123456789-") == ""
}
