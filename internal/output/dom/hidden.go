package dom

import (
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// IsHidden reports whether an element hides itself and its content. It goes by
// attributes, by simple rules in the page's own style elements, and by the class
// names that the common CSS frameworks share. Linked style sheets are not loaded.
func (d *Document) IsHidden(node *html.Node) bool { return d.hidesItself(node) || d.IsHiddenData(node) }

func (d *Document) hidesItself(node *html.Node) bool {
	tag := Tag(node)
	if d.isRendered {
		return false
	}
	if tag == atom.Html || tag == atom.Body { // Pages hide these only until their script has run.
		return false
	}
	if tag == atom.Dialog && !Has(node, "open") {
		return true
	}
	if len(node.Attr) == 0 {
		return false
	}
	display, visibility := Style(node, "display"), Style(node, "visibility")
	switch {
	case display == "none" || visibility == "hidden" || visibility == "collapse":
		return true
	case display != "":
		return false
	}
	if d.isUnfilled && (Has(node, "ng-if") || Has(node, "ng-show") || Has(node, "ng-repeat")) || Has(node, "v-if") || Has(node, "x-cloak") {
		return true // A template shows this only under some condition, such as an error.
	}
	return Has(node, "hidden") && Keyword(node, "hidden") != "until-found" || Has(node, "popover") ||
		len(d.styled) > 0 && d.styled["#"+Attr(node, "id")] || d.hasHidingClass(node)
}

func (d *Document) hasHidingClass(node *html.Node) (hides bool) {
	for class := range strings.FieldsSeq(Attr(node, "class")) {
		switch class {
		case "hidden", "hide", "d-none", "is-hidden", "tw-hidden", "ng-hide", "ui-helper-hidden", "u-hidden", "js-hidden", "modal":
			hides = true
		case "show", "in", "active", "is-active", "open", "visible":
			return false
		default:
			if showsOnWideScreens(class) {
				return false
			}
			hides = hides || len(d.styled) > 0 && d.styled["."+class]
		}
	}
	return hides
}

// showsOnWideScreens recognises Tailwind's "md:block" and Bootstrap's "d-md-block".
func showsOnWideScreens(class string) bool {
	width, display, found := strings.Cut(class, ":")
	if rest, isBootstrap := strings.CutPrefix(class, "d-"); isBootstrap {
		width, display, found = strings.Cut(rest, "-")
	}
	if !found || width != "sm" && width != "md" && width != "lg" && !strings.HasSuffix(width, "xl") {
		return false
	}
	display, _, _ = strings.Cut(strings.TrimPrefix(display, "tw-"), "-")
	return display == "block" || display == "flex" || display == "grid" || display == "inline" || display == "table" || display == "contents"
}

// Style returns the value of a property in the element's style attribute, in lower case.
func Style(node *html.Node, property string) string {
	declarations, _ := Lookup(node, "style")
	if declarations == "" {
		return ""
	}
	return declared(withoutComments(declarations), property)
}

func declared(declarations, property string) (value string) {
	var wasImportant bool
	for declaration := range strings.SplitSeq(declarations, ";") {
		if name, given, _ := strings.Cut(declaration, ":"); strings.EqualFold(strings.TrimSpace(name), property) {
			if given, _, isImportant := strings.Cut(given, "!"); isImportant || !wasImportant {
				value, wasImportant = strings.ToLower(strings.TrimSpace(given)), isImportant
			}
		}
	}
	return value
}

func withoutComments(css string) string {
	if !strings.Contains(css, "/*") {
		return css
	}
	var kept strings.Builder
	for css != "" {
		before, comment, _ := strings.Cut(css, "/*")
		kept.WriteString(before)
		_, css, _ = strings.Cut(comment, "*/")
	}
	return kept.String()
}

// readStyleSheet notes each class or id that a rule such as `.old { display: none }` hides.
// One that any other rule displays, even under a condition, does not count as hidden.
func (d *Document) readStyleSheet(style *html.Node) {
	media := Keyword(style, "media")
	conditions := 0 // the open blocks, such as @media
	if media != "" && media != "all" && media != "screen" {
		conditions++
	}
	var selectors string
	for css := withoutComments(RawText(style)); ; {
		end := strings.IndexAny(css, "{}")
		if end < 0 {
			return
		}
		switch text := css[:end]; {
		case css[end] == '{':
			if selectors != "" {
				conditions++
			}
			selectors = text[strings.LastIndexByte(text, ';')+1:] + " "
		case selectors == "":
			conditions--
		default:
			d.readRule(selectors, declared(text, "display"), conditions > 0)
			d.readMaskRule(selectors, text)
			selectors = ""
		}
		css = css[end+1:]
	}
}

func (d *Document) readRule(selectors, display string, isConditional bool) {
	if display == "" {
		return
	}
	for selector := range strings.SplitSeq(selectors, ",") {
		selector = strings.TrimSpace(selector)
		for rest := selector; strings.ContainsAny(rest, ".#"); {
			rest = rest[strings.IndexAny(rest, ".#"):]
			name := rest
			if end := strings.IndexAny(rest[1:], ".#:[>+~) \t\n"); end >= 0 {
				name = rest[:1+end]
			}
			rest = rest[len(name):]
			if _, isKnown := d.styled[name]; display != "none" || !isKnown && !isConditional && name == selector && len(name) > 1 {
				d.styled[name] = display == "none"
			}
		}
	}
}
