package dom

import (
	"strings"
	"testing"

	"golang.org/x/net/html"
)

func parsed(t *testing.T, page string) *Document {
	t.Helper()
	doc, err := Parse("https://s.test/orders/list?page=2", page)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

// wantShown compares the text that a reader sees of each page, with | between its lines.
func wantShown(t *testing.T, cases [][2]string) {
	t.Helper()
	for _, c := range cases {
		doc := parsed(t, c[0])
		if got := strings.ReplaceAll(doc.Lines(doc.Root), "\n", "|"); got != c[1] {
			t.Errorf("%s\ngot  %q\nwant %q", c[0], got, c[1])
		}
	}
}

func idsOf(nodes ...*html.Node) string {
	var ids []string
	for _, node := range nodes {
		if node != nil {
			ids = append(ids, Attr(node, "id"))
		}
	}
	return strings.Join(ids, " ")
}

func TestHiddenElements(t *testing.T) {
	wantShown(t, [][2]string{
		{`Paid<span hidden>a</span><dialog>b</dialog><dialog open>Sure?</dialog><div popover>c</div>`, "Paid|Sure?"},
		{`Paid<b style="color:red; DISPLAY : None !important; display:block">a</b><b style="visibility:hidden">b</b>`, "Paid"},
		{`<b style="/* display:none */">a</b><b class=hidden style="display:inline">b</b>`, "ab"},
		{`Paid<b class="x d-none">a</b><b class=hidden>b</b><div class="modal show">c</div>`, "Paid|c"},
		{`<style>.old, #x { display: none } @media print { .screen { display: none } } .tab { display: none } .tab.on { display: block }</style>
			<p class=old>a<p id=x>b<p class=screen>c<p class="tab on">d`, "c|d"},
		{`<style media=print>.a { display: none }</style><p class=a>a`, "a"},
		{`<p class="hidden md:block">a<p class="d-none d-lg-flex">b<p hidden=until-found>c`, "a|b|c"},
		{`<html ng-app=a><p ng-if=down>Restart needed</p>{{a}}{{b}}{{c}}`, "{{a}}{{b}}{{c}}"},
		{`<html ng-app=a><p ng-if=down>Restart needed</p>`, "Restart needed"},
		{`<body hidden>a`, "a"},
		{`<html data-tabwire-rendered><p>a<p class=hide>b`, "a|b"},
	})
}

func TestStreamedContentIsPutInItsPlace(t *testing.T) {
	wantShown(t, [][2]string{
		{`<p>a<div hidden id="S:0">b</div><table hidden><tbody id="S:1"><tr><td>c<td>d</table>`, "a|b|c d"},
		{`<main>a <!--$?--><template id="B:0"></template>Loading<!--/$--> c</main><div hidden id="S:1">b<template id="P:2"></template></div>
			<div hidden id="S:2">!</div><script>$RS("S:2","P:2");$RC("B:0","S:1")</script>`, "a b! c"},
		{`<div hidden id="S:0">a<template id="B:0"></template></div><script>$RC("B:0","S:0")</script>`, "a"},
	})
}

func TestText(t *testing.T) {
	wantShown(t, [][2]string{
		{"a \n b<script>c</script><template>d</template><br>e<pre> f  g</pre>", "a b|e| f  g"},
		{`<img alt=Tea>m<sup>2</sup><select><option>a</select><i class=material-icons>delete</i>`, "Tea m^2"},
		{`<span class=whole>25</span><span class=cents>99</span> <span class=a>Hel</span><span class=b>lo</span>`, "25 99 Hello"},
	})
	doc := parsed(t, `<p id=a>héllo<br>there</p><a id=b><svg><title>Edit</title></svg></a><i id=c aria-labelledby=a title=Other></i>`)
	if got := [3]string{doc.Text(doc.ByID("a"), 7), doc.Name(doc.ByID("b"), 20), doc.Name(doc.ByID("c"), 20)}; got != [3]string{"héllo t…", "Edit", "héllo there"} {
		t.Errorf("got %q", got)
	}
}

func TestResolve(t *testing.T) {
	for _, c := range [][3]string{
		{"", "7?x=1", "https://s.test/orders/7?x=1"},
		{"", "#top", "https://s.test/orders/list?page=2#top"},
		{"", "?sig=ab+cd==&t=1;u=2", "https://s.test/orders/list?sig=ab+cd==&t=1;u=2"},
		{"", "../a%2fb/100%/é|~?z=%7e&a#top", "https://s.test/a%2fb/100%/é|~?z=%7e&a#top"},
		{"", "/a/%2e%2E/b", "https://s.test/b"},
		{"", " //o.test\\a\n", "https://o.test/a"},
		{"", "HTTP:o.test", "http://o.test/"},
		{"", "mailto:a@s.test", "mailto:a@s.test"},
		{"", " Java\nScript:go()", ""},
		{"", "data:,a", ""},
		{`<base href="/v2/"><base href="/v3/">`, "a", "https://s.test/v2/a"},
		{`<base href="javascript:go()">`, "a", "https://s.test/orders/a"},
	} {
		if got := parsed(t, c[0]).Resolve(c[1]); got != c[2] {
			t.Errorf("%s%q gave %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestTheFormOfAField(t *testing.T) {
	for page, want := range map[string]string{
		`<form id=a><p><input id=field></form>`:                         "a",
		`<table><form id=a><tr><td><input id=field></tr></form>`:        "a",
		`<table><form id=a></form><tr><td><input id=field>`:             "",
		`<form id=a><form id=b><input id=field>`:                        "a",
		`<form id=a><input id=field form=b></form><form id=b></form>`:   "b",
		`<form id=a><input id=field form=b></form><p id=b>`:             "",
		`<template><form id=a></template><form id=b><INPUT id=field />`: "b",
	} {
		doc := parsed(t, page)
		if field := doc.ByID("field"); idsOf(doc.FormOf(field)) != want || Has(field, ownerAttribute) {
			t.Errorf("%s: got %q, with the attributes %v", page, idsOf(doc.FormOf(field)), field.Attr)
		}
	}
}

func TestSelectors(t *testing.T) {
	doc := parsed(t, `<div id=a><div id=b title="x@y"></div><template><div id=c></div></template></div><div id=d></div>`)
	for text, want := range map[string][2]string{"div": {"a b d", "a d"}, "div@TITLE": {"b", "b"}, "@title": {"b", "b"}, `[title="x@y"], #d`: {"b d", "b d"}} {
		selector, err := ParseSelector(text)
		if all := selector.All(doc.Root); err != nil || [2]string{idsOf(all...), idsOf(Outermost(all)...)} != want {
			t.Errorf("%s matched %q, %v; want %q", text, idsOf(all...), err, want)
		}
	}
	for _, text := range []string{"td[", ">>", strings.Repeat("a ", maxSelector)} {
		if _, err := ParseSelector(text); err == nil {
			t.Errorf("%.20q was accepted", text)
		}
	}
}
