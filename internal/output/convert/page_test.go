package convert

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
