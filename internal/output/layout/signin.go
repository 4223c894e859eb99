package layout

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
)

// A page with more text than this beside its form is about something other than signing in.
const maxSignInText = 1500

var (
	signInPhrases  = strings.Fields("login logon signin signon")
	signOutPhrases = strings.Fields("logout logoff signout")
	otherPurposes  = dom.NewWordSet(`save update change settings profile delete remove register signup create reset confirm new add
		generate apply preferences`)
)

// mentions finds "login" in "Log in", "wp-login.php" and "loginForm", but not in "blog index".
func mentions(text string, phrases []string) bool {
	var previous string
	for word := range dom.Words(text) {
		if slices.Contains(phrases, word) || slices.Contains(phrases, previous+word) || strings.HasPrefix(word, phrases[0]) {
			return true
		}
		previous = word
	}
	return false
}

// signInFields sums up the visible fields of one form.
type signInFields struct {
	passwords, names, others int
	asksForAccount           bool // it has a field for a user name or an email address
	button                   string
}

// AsksToSignIn reports whether the page's content is a form for signing in. A page that only
// has such a form beside its content is not, and neither is one that changes a password.
func (p *Page) AsksToSignIn(order Order) bool {
	if text, _ := p.contentSize(order); text > maxSignInText || p.Facts(p.Body()).DataTables > 0 && text > maxShellText {
		return false
	}
	var canSignOut bool
	forms := map[*html.Node]*signInFields{}
	for node := range dom.Elements(p.Root) { // The way out is often in a closed menu.
		canSignOut = canSignOut || mentions(dom.Attr(node, "href")+" "+dom.Attr(node, "action"), signOutPhrases) ||
			(dom.Tag(node) == atom.A || dom.Tag(node) == atom.Button) && mentions(p.Text(node, 30), signOutPhrases)
	}
	for _, main := range order.Main {
		p.visit(main, func(node *html.Node, _ *Facts) bool {
			if dom.IsField(node) {
				owner := p.FormOf(node)
				if forms[owner] == nil {
					forms[owner] = &signInFields{}
				}
				p.count(node, forms[owner])
			}
			// A form without a method is still content here, since a script may send it.
			isForm := dom.Tag(node) == atom.Form
			return isForm || p.Facts(node).Fields > 0 && !slices.Contains(order.Navigation, node)
		})
	}
	for owner, fields := range forms {
		saysSo := mentions(fields.button, signInPhrases)
		if owner != nil {
			action, _, _ := strings.Cut(dom.Attr(owner, "action"), "?")
			saysSo = saysSo || mentions(action+" "+dom.Attr(owner, "id")+" "+dom.Attr(owner, "class"), signInPhrases)
		}
		hasOtherPurpose := otherPurposes.In(fields.button)
		switch {
		case fields.others > 0 || fields.passwords > 1 || fields.names > 3 || hasOtherPurpose && !mentions(fields.button, signInPhrases):
		case fields.passwords == 1 && mentions(fields.button, signInPhrases):
			return true
		case canSignOut:
		case fields.passwords == 1 && (saysSo || mentions(p.Title, signInPhrases) || fields.names == 1 && !otherPurposes.In(p.Title)):
			return true
		case fields.names == 1 && fields.asksForAccount && (saysSo || mentions(p.Title, signInPhrases)): // The password comes on the next page.
			return true
		}
	}
	return false
}

func (p *Page) count(field *html.Node, fields *signInFields) {
	kind, purpose := dom.Keyword(field, "type"), dom.Keyword(field, "autocomplete")
	switch tag := dom.Tag(field); {
	case kind == "hidden" || kind == "checkbox" || kind == "radio" || kind == "reset" || tag == atom.Select:
	case tag == atom.Button || kind == "submit" || kind == "image" || kind == "button":
		if fields.button == "" && (kind != "button" || mentions(p.Text(field, 50), signInPhrases)) {
			fields.button = p.Text(field, 50) + " " + dom.Attr(field, "value")
		}
	case kind == "password":
		fields.passwords++
	case tag == atom.Textarea || kind == "file":
		fields.others++
	default:
		fields.names++
		fields.asksForAccount = fields.asksForAccount || kind == "email" || strings.Contains(purpose, "username")
	}
}
