package convert

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
)

const ordinarySection = `<section><h2>Order 7</h2><p>Sent on <b>Monday</b> to the address in <a href="/account">your account</a>.
The parcel holds everything listed below, and its courier will call before delivery.</p><ul><li>Tea</li><li>Cups</li></ul>
<table><tr><th>Item</th><th>Price</th></tr><tr><td>Teapot</td><td>12.50</td></tr></table>
<form method=post><label>Note <input name=note></label><button>Save</button></form></section>`

func fill(unit string, size int) string { return strings.Repeat(unit, size/len(unit)) }

func repeating(start, unit string) func(int) string {
	return func(size int) string { return start + fill(unit, size) }
}

// Each shape makes a page of about the given size. All but the first are built to be costly.
var pageShapes = map[string]func(size int) string{
	"ordinary":  repeating("", ordinarySection),
	"brackets":  repeating("", "["),
	"marks":     repeating("<p>", "*_`<~\\![a]("),
	"backticks": repeating("<pre>", "`"),
	"spans":     repeating("<table><tr><td rowspan=1000>a", "<td colspan=1000>b"),
	"tall spans": func(size int) string {
		return "<table><tr>" + fill("<td rowspan=0>a", size/2) + fill("<tr><td>b", size/2)
	},
	"staggered spans": func(size int) string {
		return "<table><tr>" + fill("<td>a", size/2) + fill("<tr><td colspan=1000>b<td>c", size/2)
	},
	"wide header": func(size int) string { return "<table><tr>" + fill("<th>a", size/2) + fill("<tr><td>b", size/2) },
	"long spanned": func(size int) string {
		return "<table><tr><th rowspan=0>" + fill("a", size/2) + fill("<tr><td>b", size/2)
	},
	"nested tables":   repeating(strings.Repeat("<table><tr><th>a<td>", 100), "word "),
	"nested quotes":   repeating(strings.Repeat("<blockquote><ul><li>", 150), "line<br>"),
	"nested marks":    repeating(strings.Repeat("<b><em><s><sup>", 100), "line<br>"),
	"nested headings": repeating(strings.Repeat("<h1><div>", 200), "word "),
	"one long label": func(size int) string {
		return "<p id=a>" + fill("word ", size/2) + fill("<input aria-labelledby=a>", size/2)
	},
	"nested data":  repeating(strings.Repeat(`<div hidden>{"a":`, 200), "word "),
	"mask rules":   repeating("", `<style>p b{-webkit-text-security:disc}</style><p>a`),
	"many forms":   repeating("", "<form><input name=a hidden></form>"),
	"many options": repeating("<form><select name=a>", "<option selected>a"),
}

// Counting bytes, unlike timing, gives the same answer on a busy machine.
func TestCostGrowsWithThePage(t *testing.T) {
	for name, shape := range pageShapes {
		for _, size := range []int{8_000, 80_000} {
			page := shape(size)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			got, err := convertPage(pageInput{Address: "https://shop.test/", HTML: page})
			runtime.ReadMemStats(&after)
			if allocated := int(after.TotalAlloc - before.TotalAlloc); err != nil || len(got.Text) > 8*len(page) || allocated > 400*len(page) {
				t.Errorf("%s: %d bytes gave %d and allocated %d, %v", name, len(page), len(got.Text), allocated, err)
			}
		}
	}
}

func BenchmarkMarkdown(b *testing.B) {
	for name, shape := range pageShapes {
		for _, kilobytes := range []int{100, 1000} {
			page := shape(kilobytes * 1000)
			b.Run(fmt.Sprintf("%s/%dKB", name, kilobytes), func(b *testing.B) {
				for b.Loop() {
					if got := convert(b, "text/html", page, Query{}); len(got.Hints) > 0 {
						b.Fatal(got.Hints)
					}
				}
			})
		}
	}
}
