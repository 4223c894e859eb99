package render

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestMarkdownLeavesOtherTextAlone(t *testing.T) {
	if got := convert(t, "text/plain", " <b>x</b>\n", Query{}).Text; got != " <b>x</b>\n" {
		t.Errorf("got %q", got)
	}
}

func TestCostlyPagesFallBackToPlainText(t *testing.T) {
	t.Parallel()
	var reopened strings.Builder // The parser copies every unclosed <b> into each later paragraph.
	for i := range 400 {
		fmt.Fprintf(&reopened, "<b id=%d>", i)
	}
	for cause, markup := range map[string]string{
		"512 nodes": strings.Repeat("<div>", 10_000),
		"limit":     "<p>" + reopened.String() + strings.Repeat("<p>&#32;", 20_000),
	} {
		page := "<script>go()</script>" + markup + "<p>the <i>very</i> end"
		if got := convert(t, "text/html", page, Query{}); got.Text != "the very end" || !strings.Contains(hints(got), cause) {
			t.Errorf("%s: got %.40q, %q", cause, got.Text, got.Hints)
		}
	}
}

func FuzzMarkdown(f *testing.F) {
	f.Add(`<base href=//x><table><tr><td rowspan=3><a href=":"><b>x</table><pre><code>`)
	f.Add(`<ol start=9><li><blockquote><h1><svg><title>`)
	f.Add(`<main><form id=f><label for=a>A<select id=a name=a><option>1</select></label><input type=range form=f></form><nav>n`)
	f.Add(`<style>@media x{.a{display:none}}</style><template id="B:0"></template><div hidden id="S:0">x</div><script>$RC("B:0","S:0")</script>`)
	f.Fuzz(func(t *testing.T, page string) {
		page = strings.ToValidUTF8(page, "")
		got, _ := convertPage(pageInput{Address: "https://shop.test/", HTML: page})
		if !utf8.ValidString(plainText(page)) || !utf8.ValidString(got.Text) {
			t.Errorf("got %q", got.Text)
		}
	})
}

func TestSignInForms(t *testing.T) {
	const (
		account = `<input name=u><input type=password name=p>`
		signOut = `<a href=/users/sign_out>Bye</a>`
	)
	article := "<p>" + strings.Repeat("Tea is grown on hills. ", 100)
	for page, want := range map[string]bool{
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
		if got := read(t, "text/html", page).AsksToSignIn(t.Context()); got != want {
			t.Errorf("%.150s: got %t", page, got)
		}
	}
}

func TestPagesThatNeedTheirScript(t *testing.T) {
	const script = `<script src=/app.js></script>`
	for page, want := range map[string]bool{
		`<title>App</title><div id="root"></div>` + script:                              true,
		`<noscript>Turn on JavaScript.</noscript>` + script:                             true,
		`<header><a href=/>Shop</a></header><app-root>Loading…</app-root>` + script:     true,
		`<html ng-app=a><p>{{device.name}}` + strings.Repeat(" is ready", 100) + script: true,
		`<div id="root"></div>`: false,
		`<p>OK` + script:        false,
		`<div id="root"><h1>Orders</h1><a href=/7>7</a></div>` + script: false,
	} {
		if got := convert(t, "text/html", page, Query{}); got.NeedsScript != want {
			t.Errorf("%.100s: got %+v", page, got)
		}
	}
	if got := convert(t, "text/html", `<div id=app></div><noscript><h1>Topics</h1></noscript>`+script, Query{}); got.Text != "# Topics" {
		t.Errorf("got %q", got.Text)
	}
}
