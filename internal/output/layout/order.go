package layout

import (
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/dom"
)

// An Order says which parts of a page are read when. Whatever it does not name follows Navigation.
type Order struct {
	// Alerts are messages such as "Saved" or "Name cannot be blank". They may be inside Main.
	Alerts []*html.Node
	// Main is the content. It is the whole body if the page marks none.
	Main []*html.Node
	// Navigation has the menus, sidebars and search forms that are inside Main.
	Navigation []*html.Node
	// Hidden has the hidden parts that may be worth opening: a form, a tab or a long text.
	Hidden []*html.Node
}

// minHiddenText is how long hidden text must be to be kept. Shorter text is mostly a
// state that does not apply, such as "Overdue" beside "Paid".
const minHiddenText = 200

// Order arranges the page.
func (p *Page) Order() Order {
	order := Order{Main: p.findMain()}
	for _, main := range order.Main {
		order.Navigation = append(order.Navigation, p.findNavigation(main)...)
	}
	order.Alerts = p.findAlerts(order.Main)
	showsNothing := p.Facts(p.Body()).Text == 0
	for _, node := range p.hidden {
		facts := p.Facts(node)
		if facts.Text-facts.LinkText >= minHiddenText || facts.DataTables > 0 || dom.Keyword(node, "role") == "tabpanel" ||
			facts.Fields > 0 && !dom.IsField(node) && dom.Closest(node, atom.Form) == nil && p.hasVisibleForm(node) ||
			facts.Text > 0 && showsNothing || facts.Links >= minMenuLinks && facts.Text > 0 {
			order.Hidden = append(order.Hidden, node)
		}
	}
	return order
}

func (p *Page) hasVisibleForm(node *html.Node) bool {
	found := dom.Tag(node) == atom.Form
	p.visit(node, func(below *html.Node, facts *Facts) bool {
		found = found || dom.Tag(below) == atom.Form
		return !found && facts.Fields > 0
	})
	return found
}

var mainIDs = []string{"main-content", "maincontent", "main_content", "mainContent", "content", "main"}

func (p *Page) findMain() []*html.Node {
	var marked []*html.Node
	var skipTarget *html.Node
	p.visit(p.Body(), func(node *html.Node, facts *Facts) bool {
		if dom.Tag(node) == atom.Main || dom.Keyword(node, "role") == "main" {
			if facts.Text+facts.Fields > 0 {
				marked = append(marked, node)
			}
			return false
		}
		if id, isLocal := strings.CutPrefix(dom.Attr(node, "href"), "#"); isLocal && skipTarget == nil {
			if text := strings.ToLower(p.Text(node, 50)); strings.HasPrefix(text, "skip") && strings.Contains(text, "content") {
				skipTarget = p.ByID(id)
			}
		}
		return true
	})
	if len(marked) > 0 {
		return marked
	}
	named := []*html.Node{skipTarget}
	for _, id := range mainIDs {
		named = append(named, p.ByID(id))
	}
	// A name is only a hint, so the element must also hold a fair part of the text that is not links.
	body := p.Facts(p.Body())
	for _, node := range named {
		if facts := p.Facts(node); node != nil && dom.IsBlock(node) && p.IsVisible(node) && facts.Text+facts.Fields > 0 &&
			(facts.Text-facts.LinkText)*4 >= body.Text-body.LinkText {
			return []*html.Node{node}
		}
	}
	return []*html.Node{p.Body()}
}

var (
	navigationRoles = dom.NewWordSet("navigation menu menubar toolbar tablist search banner contentinfo complementary")
	navigationWords = dom.NewWordSet(`nav navbar navigation subnav topnav sidenav tablenav menu menus menubar mainmenu topmenu submenu
		sidebar toolbar topbar masthead breadcrumb breadcrumbs tabs dropdown toc filter filters actions contextual`)
	frameWords = dom.NewWordSet("header footer sidebar cookie cookies consent")
)

const (
	minMenuLinks = 5
	// maxMenuLabel is the average length beyond which links are titles and not a menu.
	maxMenuLabel = 20
	// minProse is the length from which a paragraph shows that the content has begun.
	minProse = 150
)

func (p *Page) findNavigation(main *html.Node) (found []*html.Node) {
	whole, isUnmarked := p.Facts(main), main == p.Body()
	beforeContent := isUnmarked || whole.Titles > 0
	p.visit(main, func(node *html.Node, facts *Facts) bool {
		tag := dom.Tag(node)
		holdsContent := facts.Titles > 0 || facts.DataTables > 0
		isMinor := !holdsContent && (whole.DataTables > 0 || facts.Text*3 < whole.Text*2)
		isMostlyLinks := facts.LinkText*2 >= facts.Text && facts.Links+facts.Fields >= 2
		switch {
		case facts.Text+facts.Links+facts.Fields == 0:
			return false
		case isMinor && isDropDown(node) && !p.hasFieldToPost(node):
			found = append(found, node)
			return false
		case facts.Fields > 0 && isPosted(dom.Closest(node, atom.Form)):
			return true // The fields of a form stay together.
		case (tag == atom.Nav || tag == atom.Search || navigationRoles[dom.Keyword(node, "role")]) && !holdsContent,
			isMinor && isMostlyLinks && navigationWords.Names(node),
			isMinor && tag == atom.Form && !isPosted(node),
			isMinor && tag == atom.Aside && dom.Closest(node, atom.Article) == nil,
			isMinor && tag == atom.Fieldset && (facts.Links >= minMenuLinks || isMostlyLinks && dom.Closest(node, atom.Form) != nil),
			isMinor && isUnmarked && isFrame(node),
			isMinor && beforeContent && dom.IsBlock(node) && isMenu(facts):
			found = append(found, node)
			return false
		case tag == atom.H1 || tag == atom.P && facts.Text-facts.LinkText >= minProse:
			beforeContent = false
		case tag == atom.Table && facts.DataTables > 0 && facts.Tables == 1:
			beforeContent = false
			return false
		}
		// A menu in an item is about that item, and would mean nothing elsewhere.
		return tag != atom.Li && tag != atom.P && tag != atom.Pre && tag != atom.A
	})
	return found
}

// isDropDown recognises the part of a menu that shows only while it is open.
func isDropDown(node *html.Node) bool {
	return dom.HasClass(node, "dropdown-menu") || dom.HasClass(node, "menu") && dom.HasClass(node.Parent, "dropdown")
}

func (p *Page) hasFieldToPost(node *html.Node) bool {
	for below := range dom.Elements(node) {
		if dom.IsField(below) && dom.Has(below, "name") && isPosted(p.FormOf(below)) {
			return true
		}
	}
	return false
}

func isPosted(form *html.Node) bool { return form != nil && dom.Keyword(form, "method") == "post" }

func isMenu(facts *Facts) bool {
	return facts.Links >= minMenuLinks && facts.LinkText*10 >= facts.Text*8 && facts.LinkText <= facts.Links*maxMenuLabel
}

// isFrame recognises what a site puts around each of its pages. An article's own header is not that.
func isFrame(node *html.Node) bool {
	if tag := dom.Tag(node); tag != atom.Header && tag != atom.Footer && !frameWords.In(dom.Attr(node, "id")) &&
		!dom.HasClass(node, "site-header", "site-footer", "footer", "sidebar") {
		return false
	}
	return dom.Closest(node, atom.Article) == nil && dom.Closest(node, atom.Section) == nil
}

var (
	errorWords  = dom.NewWordSet("error errors errornote errorlist errorbox flash messagelist invalid")
	noticeWords = dom.NewWordSet("alert notice success toast")
)

const (
	maxAlerts    = 8
	maxAlertText = 500
)

func (p *Page) findAlerts(mains []*html.Node) (alerts []*html.Node) {
	isMain := map[*html.Node]bool{}
	for _, main := range mains {
		isMain[main] = true
	}
	var hasProse bool
	p.visit(p.Body(), func(node *html.Node, facts *Facts) bool {
		tag, role := dom.Tag(node), dom.Keyword(node, "role")
		switch {
		case len(alerts) == maxAlerts || facts.Text == 0 || tag == atom.Pre || tag == atom.Code || tag == atom.A || dom.IsField(node):
			return false
		case facts.Text > maxAlertText || isMain[node] || facts.Titles > 0:
		case role == "alert" || role == "alertdialog" || tag == atom.Dialog,
			// Among an article's paragraphs, a box with such a name is a part of the text.
			facts.Fields <= 1 && facts.LinkText < facts.Text && !hasProse && (errorWords.Names(node) || dom.IsBlock(node) && noticeWords.Names(node)):
			alerts = append(alerts, node)
			return false
		}
		hasProse = hasProse || tag == atom.P && facts.Text-facts.LinkText >= minProse && dom.Closest(node, atom.Form) == nil
		// A row's "error" is the state of that row.
		isList := tag == atom.Table && facts.DataTables > 0 && facts.Tables == 1
		return !isList && (tag != atom.Li || facts.Fields > 0)
	})
	return alerts
}
