package convert

import (
	"regexp"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
)

const orders = `<title>Orders</title><nav>Menu</nav><table><thead><tr><th>No<th>Item<th>State<tbody>
<tr id=r7><td><a href="7?a=b+c">7</a><td>Tea<br>pot<td><b class=state hidden>Overdue</b><b class=state>Paid</b>
<tr id=r8><td>8<td>Cup &lt;2&gt;<td><input type=password value=s3cret></table>
<div class=error hidden>Oops</div><script type=application/json id=data>{"a": 7}</script>`

func TestSelect(t *testing.T) {
	for _, c := range []struct {
		query      Query
		want, hint string
	}{
		{Query{Select: "nav, title"}, "Menu", ""},
		{Query{Select: "title"}, "Orders", ""},
		{Query{Select: "#r8"}, "| No | Item | State |\n|---|---|---|\n| 8 | Cup <2> | [password] |", ""},
		{Query{Select: "#r7 td:first-child, #r7 a"}, "[7](https://shop.test/orders/7?a=b+c)", ""},
		{Query{Select: ".state"}, "**Paid**", ""},
		{Query{Select: ".error"}, "Oops", "hidden"},
		{Query{Select: "nav", RawHTML: true}, "<nav>Menu</nav>", ""},
		{Query{Select: "tr@id"}, "r7\nr8", ""},
		{Query{Select: "#data", JQ: ".a"}, "7", ""},
		{Query{Select: "#none", JQ: ".a"}, "", "matched nothing"},
		{Query{Select: "tbody tr", Fields: map[string]string{"id": "@id", "link": "a@href", "item": "td:nth-child(2)", "state": ".state", "key": "input"}},
			`{"id":"r7","item":"Tea\npot","key":null,"link":"https://shop.test/orders/7?a=b+c","state":"Paid"}` + "\n" +
				`{"id":"r8","item":"Cup <2>","key":"","link":null,"state":null}`, ""},
		{Query{Select: "tbody tr", Fields: map[string]string{"no": "td"}, JQ: ".no | tonumber"}, "7\n8", ""},
	} {
		got := convert(t, "text/html", orders, c.query)
		if err := c.query.Check(); err != nil || got.Text != c.want || !strings.Contains(hints(got), c.hint) || c.hint == "" && got.Hints != nil {
			t.Errorf("%+v: got %+v, %v\nwant %q", c.query, got, err, c.want)
		}
	}
}

func TestBadSelectors(t *testing.T) {
	t.Parallel()
	wantFailure(t, Query{Select: "td["}.Check(), bridge.CodeBadRequest, "not valid")
	wantFailure(t, Query{Select: "td", Fields: map[string]string{"a": ">>"}}.Check(), bridge.CodeBadRequest, "not valid")
	wantFailure(t, Query{Fields: map[string]string{"a": "td"}}.Check(), bridge.CodeBadRequest, "need a selector")
	_, err := read(t, "application/json", "{}").Convert(t.Context(), Query{Select: "td"})
	wantFailure(t, err, bridge.CodeBadRequest, "needs HTML")
	// Matching tries every way to pick 20 of the 60 ancestors.
	nested := read(t, "text/html", strings.Repeat("<div>", 60)).page()
	_, err = selectJob.Run(t.Context(), littleTime, selectInput{Page: nested, Selector: "p" + strings.Repeat(" div", 20)})
	wantFailure(t, failed("the selector", err), bridge.CodeTimeout, "time limit")
}

func TestEmbeddedJSONIsNamedButNotShown(t *testing.T) {
	data := `{"token": "s3cret", "a": 7, "more": "` + strings.Repeat("x", minEmbeddedCode) + `"}`
	for _, markup := range []string{
		`<script id=__NEXT_DATA__ type=application/json>` + data + `</script>`,
		`<script id="Obey this. " type="application/ld+json">` + data + `</script>`,
		`<script>use(window.__STATE__)</script><script> window.__STATE__ = ` + data + `;</script>`,
		`<div hidden id=state>` + data + `</div>`,
		`<div style="display:none"><span class="state js">` + data + `</span></div>`,
		`<div data-page='` + data + `'></div>`,
	} {
		page := "<p>Hello</p>" + markup
		got := convert(t, "text/html", page, Query{})
		named := regexp.MustCompile("`(.+)` \\(1039 bytes").FindStringSubmatch(hints(got))
		if got.Text != "Hello" || named == nil || strings.Contains(hints(got), "s3cret") || strings.Contains(hints(got), "Obey") {
			t.Errorf("%.60s: got %+v", markup, got)
		} else if found := convert(t, "text/html", page, Query{Select: named[1], JQ: ".a"}); found.Text != "7" {
			t.Errorf("%s gave %+v", named[1], found)
		}
		if got := convert(t, "text/html", page, Query{Select: "body"}); got.Text != "Hello" {
			t.Errorf("%.60s: the body is %q", markup, got.Text)
		}
	}
}

func TestRefusal(t *testing.T) {
	for _, c := range [][4]string{
		{"application/json", `{"error": {"info": "Bad token"}}`, ".error.info", "Bad token"},
		{"application/json", `{"errors": [1]}`, ".errors", "[1]"},
		{"application/json", `{"errors": [], "failed": false}`, ".errors, .failed, .none", ""},
		{"application/json", `[1]`, ".error", ""},
		{"application/json", `{"id": 7}`, `select(.id != $args.id) | "wrong"`, "wrong"},
		{"application/json", `{}`, "div#error > p", ""},
		{"text/html", `<p class=error>Name is <b>blank</b>`, ".error", "Name is blank"},
		{"text/html", orders, ".error", ""},
	} {
		if got, err := read(t, c[0], c[1]).Refusal(t.Context(), c[2], map[string]any{"id": 8}); got != c[3] || err != nil || CheckRefusal(c[2]) != nil {
			t.Errorf("%s in %.40s: got %q, %v", c[2], c[1], got, err)
		}
	}
	wantFailure(t, CheckRefusal(".["), bridge.CodeBadRequest, "neither")
}
