package layout

import (
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/tabwire/tabwire/internal/output/dom"
)

func measured(t *testing.T, page string) *Page {
	t.Helper()
	doc, err := dom.Parse("https://s.test/", page)
	if err != nil {
		t.Fatal(err)
	}
	return Measure(doc)
}

func TestFacts(t *testing.T) {
	page := measured(t, `<h1>a b</h1><h2>c</h2><a href=/>de</a><a>f</a><button>g</button><input type=hidden><textarea>no</textarea><img>
		<table><tr><th>h<td><table><tr><td>i</table></table><p hidden id=late><b id=inner>jk</b></p><script id=code>no</script>`)
	want := Facts{Text: 9, LinkText: 3, Links: 1, Fields: 2, Images: 1, Tables: 2, DataTables: 1, Titles: 1, Headings: 2}
	if got := *page.Facts(page.Body()); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := *page.Facts(page.ByID("late")); got != (Facts{Text: 2, Hidden: true}) || page.IsVisible(page.ByID("inner")) || page.IsVisible(page.ByID("code")) {
		t.Errorf("the hidden paragraph has %+v, or what is hidden counts as visible", got)
	}
}

const (
	menu  = `<a href=/1>Home</a> <a href=/2>Shop</a> <a href=/3>Blog</a> <a href=/4>Help</a> <a href=/5>Jobs</a>`
	story = `<p>The parcel left our warehouse on Monday, and the courier will call you before it arrives.</p>`
)

// parts names the elements of an [Order] by their tags and ids.
type parts struct{ main, navigation, alerts, hidden string }

func namesOf(nodes []*html.Node) string {
	var names []string
	for _, node := range nodes {
		names = append(names, strings.TrimSuffix(node.Data+"#"+dom.Attr(node, "id"), "#"))
	}
	return strings.Join(names, " ")
}

func wantParts(t *testing.T, cases map[string]parts) {
	t.Helper()
	for page, want := range cases {
		order := measured(t, page).Order()
		if got := (parts{namesOf(order.Main), namesOf(order.Navigation), namesOf(order.Alerts), namesOf(order.Hidden)}); got != want {
			t.Errorf("%.200s\ngot  %+v\nwant %+v", page, got, want)
		}
	}
}

func TestTheContent(t *testing.T) {
	wantParts(t, map[string]parts{
		`<div>Welcome</div><main>Orders</main>`:               {main: "main"},
		`<main></main><h1>Index</h1><div>` + menu + `</div>`:  {main: "body"},
		`<p>Welcome</p><div id=content>` + story + `</div>`:   {main: "div#content"},
		story + `<div id=content>Hi</div>`:                    {main: "body"},
		`<a href=#it>Skip to content</a><div id=it>` + story:  {main: "div#it"},
		`<main hidden>Old</main><div role=main id=new>Orders`: {main: "div#new"},
	})
}

func TestNavigation(t *testing.T) {
	wantParts(t, map[string]parts{
		`<main><nav>Tabs</nav><form><input name=q></form><h1>Orders</h1>`:                            {main: "main", navigation: "nav form"},
		`<main><div class="ui dropdown">` + menu + `</div>` + story:                                  {main: "main", navigation: "div"},
		`<header>Welcome</header><div>` + menu + `</div>` + story + `<footer>Legal</footer>`:         {main: "body", navigation: "header div footer"},
		`<article><header>By Ann</header>` + story:                                                   {main: "body"},
		`<table><tr><td><div>` + menu + `</div><td><h1>Orders</h1>` + story:                          {main: "body", navigation: "div"},
		`<main><form><div class=tablenav>` + menu + `</div><table><tr><th>No<tr><td>Tea</table>`:     {main: "main", navigation: "div"},
		`<main><form method=post><div class=actions><input name=a><button>Go</button></div>` + story: {main: "main"},
	})
}

func TestAlerts(t *testing.T) {
	prose := "<p>" + strings.Repeat("word ", 50) + "</p>"
	wantParts(t, map[string]parts{
		`<main>Orders</main><p role=alert>Saved`:                                  {main: "main", alerts: "p"},
		`<main><form method=post>` + prose + `<b class=field-error>Name is blank`: {main: "main", alerts: "b"},
		`<main>` + prose + `<div class=notice>Tea is hot`:                         {main: "main"},
		`<main><table><tr><th>State<tr><td class=error>Failed</table>`:            {main: "main"},
	})
}

func TestHiddenPartsThatAreKept(t *testing.T) {
	long := strings.Repeat("word ", 50)
	wantParts(t, map[string]parts{
		`Paid<p hidden>Overdue`:                         {main: "body"},
		`Paid<p hidden>` + long:                         {main: "body", hidden: "p"},
		`Paid<p hidden>{"a": "` + long + `"}`:           {main: "body"},
		`Paid<div hidden role=tabpanel>Notes`:           {main: "body", hidden: "div"},
		`Paid<div hidden><form><input name=note>`:       {main: "body", hidden: "div"},
		`Paid<div hidden><table><tr><th>No`:             {main: "body", hidden: "div"},
		`Paid<div hidden>` + menu:                       {main: "body", hidden: "div"},
		`<div id=app style="display:none">Orders</div>`: {main: "body", hidden: "div#app"},
	})
}

func TestPagesThatNeedTheirScript(t *testing.T) {
	const script = `<script src=/app.js></script>`
	for source, want := range map[string]bool{
		`<title>App</title><div id="root"></div>` + script:                              true,
		`<noscript>Turn on JavaScript.</noscript>` + script:                             true,
		`<header><a href=/>Shop</a></header><app-root>Loading…</app-root>` + script:     true,
		`<html ng-app=a><p>{{device.name}}` + strings.Repeat(" is ready", 100) + script: true,
		`<div id="root"></div><script type=application/json>{}</script>`:                false,
		`<p>OK` + script: false,
		`<div id="root"><h1>Orders</h1><a href=/7>7</a></div>` + script: false,
	} {
		if page := measured(t, source); page.NeedsScript(page.Order()) != want {
			t.Errorf("%.100s: got %t", source, !want)
		}
	}
}

func TestSignInForms(t *testing.T) {
	const (
		account = `<input name=u><input type=password name=p>`
		signOut = `<a href=/users/sign_out>Bye</a>`
	)
	article := "<p>" + strings.Repeat("Tea is grown on hills. ", 100)
	for source, want := range map[string]bool{
		`<form method=post>` + account + `<button>Sign in</button></form>`:                                    true,
		`<title>Anmelden</title><form method=post>` + account + `<input type=submit value=Weiter>`:            true,
		`<main><h1>Welcome back</h1><p>Good to see you again.</p><form>` + account + `<button>Go</button>`:    true,
		`<form method=post action=/j_login><input TYPE='PASSWORD' name=p>`:                                    true,
		`<div>` + account + `<button type=button>Log in</button></div>`:                                       true,
		`<title>Sign in</title><form method=post><input type=email name=e><button>Next</button>`:              true,
		`<form method=post><input type=email name=e><button>Subscribe</button>`:                               false,
		`<form method=post>` + account + `<button>Save</button>`:                                              false,
		`<title>Konto</title>` + signOut + `<form method=post>` + account + `<button>Speichern</button>`:      false,
		`<title>Login settings</title><form method=post><input type=password><input type=password><button>OK`: false,
		`<form method=post action=/settings/login>` + account + `<button>Update email</button>`:               false,
		`<header><form method=post>` + account + `<button>Log in</button></form></header><main>Opening hours`: false,
		`<form method=post>` + account + `<button>Log in</button></form>` + article:                           false,
		`<p>Opening hours<dialog><form method=post>` + account + `<button>Log in</button></form></dialog>`:    false,
	} {
		if page := measured(t, source); page.AsksToSignIn(page.Order()) != want {
			t.Errorf("%.150s: got %t", source, !want)
		}
	}
}
