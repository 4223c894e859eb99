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

func TestAPageThatNeedsItsScriptShowsItsNoscript(t *testing.T) {
	got := convert(t, "text/html", `<div id=app></div><noscript><h1>Topics</h1></noscript><script src=/app.js></script>`, Query{})
	if got.Text != "# Topics" || !got.NeedsScript {
		t.Errorf("got %+v", got)
	}
}

func TestNoViewOfAPageShowsASecret(t *testing.T) {
	const page = `<main>Key: <span style="-webkit-text-security: disc"><span>s3cret</span>s3cret</span> kept
		<input name=password value=s3cret><textarea name=otp>s3cret</textarea><div hidden><p>{"key": "s3cret"}</p></div></main>`
	views := []string{plainText(page)}
	for _, query := range []Query{
		{}, {Select: "main"}, {Select: "main > *"}, {Select: "main > div"},
		{Select: "main", Fields: map[string]string{"all": "main", "a": "span", "b": "input", "c": "textarea", "d": "div"}},
	} {
		views = append(views, convert(t, "text/html", page, query).Text)
	}
	if all := strings.Join(views, "\n"); strings.Contains(all, "s3cret") || strings.Count(all, "kept") != 4 {
		t.Errorf("got %q", views)
	}
}
