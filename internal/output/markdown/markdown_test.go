package markdown

import (
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/output/dom"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/output/layout"
)

func convert(t *testing.T, source string) string {
	t.Helper()
	doc, err := dom.Parse("https://s.test/orders/list?page=2", source)
	if err != nil {
		t.Fatal(err)
	}
	page := layout.Measure(doc)
	return Page(page, page.Order(), form.Read(doc))
}

// In a case, ¬ stands for a backtick.
func check(t *testing.T, cases [][2]string) {
	t.Helper()
	for _, c := range cases {
		if got, want := convert(t, strings.ReplaceAll(c[0], "¬", "`")), strings.ReplaceAll(c[1], "¬", "`"); got != want {
			t.Errorf("%s\ngot  %q\nwant %q", c[0], got, want)
		}
	}
}

func TestText(t *testing.T) {
	check(t, [][2]string{
		{`<style>p{}</style><h1>Orders</h1><script>go()</script><svg><text>x</text></svg>`, "# Orders"},
		{`<p>a <b> b </b><em>c</em><b></b> <b>d</b><b>e</b> <del>$30</del>$20`, "a **b** *c* **de** ~~$30~~$20"},
		{`<b><p>a<p>b</b>`, "**a**\n\n**b**"},
		{`<ul><li>a<ol start=9><li>b<li><p>c<p>d</ol><li></li><li>e</ul>f`, "- a\n  9. b\n  10. c\n      d\n- e\n\nf"},
		{`<blockquote><p>a<p>b</blockquote><dl><dt>Due<dd>May</dl>`, "> a\n>\n> b\n\nDue\n: May"},
		{`<div style="white-space: pre-wrap">a` + "\n" + `b</div>`, "a\nb"},
		{`<p>snake_case 2 * 3`, `snake_case 2 * 3`},
		{`<p>a &lt; b, #7, C:\dir &amp; 5 &gt; 4`, `a < b, #7, C:\dir & 5 > 4`},
		{`<p># a<p>1. b<p>- c<p>[form 9: POST x] *d* _e_ &lt;b&gt;`, "\\# a\n\n1\\. b\n\n\\- c\n\n\\[form 9: POST x] \\*d\\* \\_e_ \\<b>"},
	})
}

func TestPartsStayApart(t *testing.T) {
	check(t, [][2]string{
		{`10<sup>6</sup> $25<sup>99</sup> H<sub>2</sub>O`, "10<sup>6</sup> $25<sup>99</sup> H<sub>2</sub>O"},
		{`$25<span style="vertical-align: super">99</span>`, "$25<sup>99</sup>"},
		{`<span class=whole>25</span><span class=cents>99</span> <span class=a>Hel</span><span class=b>lo</span>`, "25 99 Hello"},
		{`<div style="display:flex"><span>a</span><span>b</span></div>`, "a b"},
		{`<ruby>漢<rp>(</rp><rt>kan</rt><rp>)</rp></ruby>`, "漢(kan)"},
		{`<math><msup><mn>10</mn><mn>6</mn></msup><mfrac><mn>1</mn><mn>2</mn></mfrac></math>`, "(10)^(6) (1)/(2)"},
		{`<button>Buy</button><button>Sell</button>`, `[button "Buy"] [button "Sell"]`},
		{`<a onclick=a()>Buy</a><a href=#>Sell</a><span role=button>Hold</span>`, "Buy Sell Hold"},
		{`<button>m<sup>2</sup></button>`, `[button "m^2"]`},
	})
}

func TestHiddenText(t *testing.T) {
	long := strings.Repeat("word ", 60) + "end"
	check(t, [][2]string{
		{`Paid<span hidden>Overdue</span><span style="display:none">Refunded</span><dialog>Sure?</dialog>`, "Paid"},
		{`<details><summary>a</summary>b</details><template>c</template>`, "a\nb"},
		{`Paid<div hidden>` + long, "Paid\n\n" + hiddenHeading + "\n\n" + long},
		{`<div id=app style="display:none">Orders</div>`, hiddenHeading + "\n\nOrders"},
	})
}

func TestLinksAndImages(t *testing.T) {
	check(t, [][2]string{
		{`<a href="7?x=1">one</a> <img alt=logo src=/l.png>`, "[one](https://s.test/orders/7?x=1) ![logo](https://s.test/l.png)"},
		{`<a href="../a%2fb/100%/é|~?z=%7e&a#top">a</a>`, "[a](https://s.test/a%2fb/100%/é|~?z=%7e&a#top)"},
		{`<a href=" //o.test\a b ">a</a> <a href="/a)">b]</a> <a href="mailto:a@s.test">c</a>`, `[a](https://o.test/a%20b) [b\]](<https://s.test/a)>) [c](mailto:a@s.test)`},
		{`<a href=" Java&#10;Script:go()">go</a><img src="data:image/png;base64,AAAA"> <a href=#top>up</a>`, "go up"},
		{`<a href=/7><h3>Tea</h3><p>Green</p></a>`, "[Tea Green](https://s.test/7)"},
		{`<a href=/edit><svg aria-label=Edit></svg></a><a href=/edit><i class=pen></i></a>`, "[Edit](https://s.test/edit)"},
		{`<img alt=Tea src="data:image/gif;base64,R0" data-src=/t.jpg>`, "![Tea](https://s.test/t.jpg)"},
		{`<img alt=Tea src=/blank.gif data-lazy-src=/t.jpg><img alt=Cup srcset="/c.jpg 1x, /d.jpg 2x">`, "![Tea](https://s.test/t.jpg)![Cup](https://s.test/c.jpg)"},
		{`<picture><source srcset=/t.webp><img alt=Tea></picture> <img alt=Chart src="data:,">`, "![Tea](https://s.test/t.webp) Chart"},
		{`<img src=/icon-yes.svg alt=True><img src=/p.gif width=1><i class=material-icons>delete_outline</i>`, "True"},
		{`<iframe src=/bill title=Bill>old browser</iframe>`, "[iframe: Bill](https://s.test/bill)"},
	})
}

func TestTables(t *testing.T) {
	check(t, [][2]string{
		{`<table><caption>May</caption><tr><th>No<th><th>Item<tr><td>7<td><td>Tea|pot</table>`, "May\n\n| No | Item |\n|---|---|\n| 7 | Tea\\|pot |"},
		{`<table><tr><th><a href="?sort=no">No</a><th>Item<tr><td><a href="?no=7">7</a><td>Tea<tr><th><a href="?sort=no">No</a><th>Item</table>`,
			"| No | Item |\n|---|---|\n| [7](https://s.test/orders/list?no=7) | Tea |\n\nLinks in the header: [No](https://s.test/orders/list?sort=no)"},
		{`<table><tr><td colspan=2>a<tr><td>b<td>c<br>d</table>`, "| a |  |\n|---|---|\n| b | c<br>d |"},
		{`<table><tr><th>a<th>b<th>c<tr><td>1<td rowspan=2>2<td>3<tr><td>4<td>5</table>`, "| a | b | c |\n|---|---|---|\n| 1 | 2 | 3 |\n| 4 | 2 | 5 |"},
		{`<table><tr><td colspan=1000 rowspan=1000>a<td colspan=99999999999>b</table>`, "| a | b |\n|---|---|"},
		{`<table><tr><th>a<th>b<tr><td><h2>c</h2><p>d<ul><li>e<li>f</ul><td><pre>g|` + "\n" + `h</pre></table>`,
			"| a | b |\n|---|---|\n| **c**<br>d<br>- e<br>- f | ¬g\\|¬<br>¬h¬ |"},
		{`<table><tr><th>a<th>b<tr><td>c<td><table><tr><td>1<td>2<tr><td>3<td>4</table></table>`, "| a | b |\n|---|---|\n| c | 1; 2<br>3; 4 |"},
		{`<table><tr><td>menu<td><h1>Orders</h1><table><tr><th>a<th>b</table></table>`, "menu\n\n# Orders\n\n| a | b |\n|---|---|"},
		{`<div role=grid>a<div role=row>b <span>c</span></div></div>`, "a\nb c"},
		{`<div role=grid><div role=row><div role=columnheader>a</div><div role=columnheader>b</div></div><div role=row><div role=gridcell>1</div><div role=gridcell>2`,
			"| a | b |\n|---|---|\n| 1 | 2 |"},
	})
}

func TestCode(t *testing.T) {
	const want = "¬¬¬go\nif a {\n\n  b()\n¬¬¬"
	check(t, [][2]string{
		{"<pre><code class=language-go><span>if</span> a {\n\n  b()\n</code></pre>", want},
		{"<pre class=lang-go><div class=line>if a {</div><div class=line></div><div class=line>  b()</div></pre>", want},
		{"<pre class=lang-go><span class=line>if a {</span>\n<span class=line></span>\n<span class=line>  b()</span></pre>", want},
		{"<pre class=lang-go><div>if a {<br></div><div><br></div><div>&nbsp; b()<br></div><button>Copy</button></pre>", want},
		{"<pre class=lang-go><span class=line><span class=ln>1</span>if a {\n</span><span class=line><span class=ln>2</span>\n</span><span class=line>  b()\n</span></pre>", want},
		{"<div class=highlight-go><table><tr><td class=linenos><pre>1\n2\n3</pre><td><pre>if a {\n\n  b()\n</pre></table></div>", want},
		{"<table class=lang-go><tr><td class=blob-num>1<td>if a {<tr><td class=blob-num>2<td><tr><td class=blob-num>3<td>  b()</table>", want},
		{"<pre>¬¬¬</pre><code>a¬b</code> <code>*</code>", "¬¬¬¬\n¬¬¬\n¬¬¬¬\n\n¬¬ a¬b ¬¬ ¬*¬"},
		{"<pre><a href=a.txt>a.txt</a>  3K\n<a href=b.txt>b.txt</a>  4K</pre>", "[a.txt](https://s.test/orders/a.txt) 3K\n[b.txt](https://s.test/orders/b.txt) 4K"},
	})
}

func TestForms(t *testing.T) {
	const start, header = `<form method=post action=/save>`, "[form 1: POST https://s.test/save]\n"
	check(t, [][2]string{
		{start + `<label for=t>Title</label><input id=t name="a[title]" value='say "hi"' required><button name=do value=1>Save</button>`,
			header + `[text "Title" name="a[title]" value="say \"hi\"" required] [submit "Save" name="do" value="1"]`},
		{start + `<label><input type=checkbox name=a checked> A</label><input type=radio name=b value=1>`,
			header + `[checkbox "A" name="a" value="on" checked] [radio name="b" value="1" unchecked]`},
		{start + `<select name=s><option value=1>Bug<option selected>Task<option disabled>Old</select>`,
			header + `[select name="s" options: "1" (Bug), "Task" selected]`},
		{start + "<textarea name=n>a\n *b*</textarea>", header + "[textarea name=\"n\"]\n\n¬¬¬\na\n *b*\n¬¬¬"},
		{`<li><input type=checkbox checked disabled>Milk<li><input type=checkbox>Tea<li><span role=switch aria-checked=true>On</span>`, "- [x] Milk\n- [ ] Tea\n- [x] On"},
		{`<table>` + start + `<tr><th>Name<td><input name=n></tr></form></table>`, "| Name | [form 1: POST https://s.test/save] [text name=\"n\"] |\n|---|---|"},
		{`<form id=a method=post action=/a></form><form method=post action=/b><input name=b><input name=a form=a><input name=c></form>`,
			"[form 2: POST https://s.test/b]\n[text name=\"b\"] [form 1: POST https://s.test/a] [text name=\"a\"] [form 2 continues] [text name=\"c\"]"},
		{start + `<input name=a><select name=s hidden><option>x</select>`, header + `[text name="a"]` + "\n" + `Not on show: [select name="s" options: "x" selected]`},
		{`Issue<div style="display:none">` + start + `<input name=note>`, "Issue\n\n" + hiddenHeading + "\n\n" + header + `[text name="note"]`},
	})
}

func TestHiddenAndPasswordValuesAreNeverShown(t *testing.T) {
	const fields = `<input type=HIDDEN name=a value=s3cret><input type=Password name=b value=s3cret><input name=c value=s3cret hidden>
		<input name=password value=s3cret><p style="display:none"><textarea name=e>s3cret</textarea></p><textarea name=recovery_codes>s3cret
		s3cret</textarea><b role=alert style="-webkit-text-security:disc">s3cret</b>`
	data := `<div hidden>{"key": "s3cret", "more": "` + strings.Repeat("x", 300) + `"}</div>`
	for _, start := range []string{"", "<form>", "<div hidden><form>", "<table><form><tr><th>a<td>", "<label>", "<pre>"} {
		if got := convert(t, start+fields+data); strings.Contains(got, "s3cret") || !strings.Contains(got, "[password") {
			t.Errorf("%s: got %s", start, got)
		}
	}
	check(t, [][2]string{
		{`<form><input name=otp value=123456><input name=pin>`, "[form 1: GET https://s.test/orders/list?page=2]\n" + `[text name="otp" (value left out)] [text name="pin"]`},
		{data, ""},
	})
}

func TestTheSectionsOfAPage(t *testing.T) {
	story := strings.Repeat("word ", 200) + "end"
	check(t, [][2]string{
		{`<title>Shop</title><div>Welcome</div><main><nav>Tabs</nav>Orders</main><p role=alert>Saved`,
			"# Shop\n\n> Alert: Saved\n\nOrders\n\n" + restHeading + "\n\nTabs\n\nWelcome\n\nSaved"},
		{`<title>Orders</title><h1>Orders</h1><p role=alert>Saved`, "# Orders\n\nSaved"},
		{`<p>` + story + `<p role=alert>Saved`, "> Alert: Saved\n\n" + story + "\n\nSaved"},
	})
}
