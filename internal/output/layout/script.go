package layout

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
)

// A page with less text than this shows nothing but its frame.
const maxShellText = 300

var mountIDs = []string{"root", "app", "__next", "__nuxt", "___gatsby", "svelte", "react-root", "app-root", "application", "main-app", "q-app"}

// NeedsScript reports whether the page has next to no content until its script has run.
func (p *Page) NeedsScript(order Order) bool {
	if !slices.ContainsFunc(p.Scripts, IsProgram) {
		return false
	}
	text, others := p.contentSize(order)
	if text+others == 0 || text < maxShellText/10 && strings.Contains(strings.ToLower(p.Text(order.Main[0], maxShellText)), "loading") {
		return true
	}
	for node := range dom.Elements(p.Root) {
		if dom.Has(node, "ng-app") || dom.Has(node, "data-ng-app") || dom.Has(node, "v-cloak") {
			return strings.Contains(dom.RawText(node), "{{") || text < maxShellText
		}
		isMount := slices.Contains(mountIDs, dom.Attr(node, "id")) || node.Data == "app-root" || node.Data == "router-outlet"
		// A list that waits for its items is the same, on a page that leads nowhere else.
		isMount = isMount || (dom.Tag(node) == atom.Ul || dom.Tag(node) == atom.Tbody) && dom.Has(node, "id") && p.Facts(order.Main[0]).Links == 0 && p.IsVisible(node)
		if facts := p.Facts(node); isMount && facts.Text < maxShellText/10 && facts.Fields+facts.Links == 0 && text < maxShellText {
			return true
		}
	}
	return false
}

// IsProgram reports whether a script element holds code, and not data or a template.
func IsProgram(script *html.Node) bool {
	kind := dom.Keyword(script, "type")
	return kind == "" || kind == "module" || strings.HasSuffix(kind, "script")
}

// contentSize counts the characters of the content, and its fields and images.
func (p *Page) contentSize(order Order) (text, others int) {
	for _, node := range order.Main {
		facts := p.Facts(node)
		text, others = text+facts.Text, others+facts.Fields+facts.Images
	}
	for _, node := range order.Navigation {
		text -= p.Facts(node).Text
	}
	return text, others
}
