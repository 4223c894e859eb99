package main

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/output/convert"
)

const listFilter = ".[] | {id, title}"

// tools measures what conversion and named tools add to an MCP call.
func (b *bench) tools() {
	const tool = "[tools.get_%d]\ndescription = 'Get the things of one kind.'\npath = 'bytes/{size}'\nargs.size = { type = 'integer', default = %d }\n"
	head := fmt.Sprintf("url = %q\n", b.site.URL("/"))
	many := head
	for i := range 500 {
		many += fmt.Sprintf(tool+"jq = '.items[] | {id, title}'\n", i, small)
	}
	b.SiteFile("many", "%s", many)
	b.SiteFile("one", "%s", head+fmt.Sprintf(tool, 0, small))
	defer os.RemoveAll(filepath.Join(b.Home, "sites")) // The later parts use a site that has no file.
	b.browser.PairCommand(rig.Allow, "one")
	b.browser.ClosePopup()
	serverFor := func(site string) contender {
		return contender{name: "tabwire", command: func() *exec.Cmd { return b.Command("mcp", site) }, tool: "get_0"}
	}

	s := b.startServer(serverFor("one"))
	defer s.Kill()
	calls := func(tool string, arguments object, wanted string) func() float64 {
		return medianOf(100, func() {
			if result := s.call("tools/call", object{"name": tool, "arguments": arguments}); !strings.Contains(result, wanted) {
				b.t.Fatalf("%s answered %.500s", tool, result)
			}
		})
	}
	times := interleave(calls("get_0", object{}, string(block[:small])), calls("http_fetch", object{"url": b.url(small)}, string(block[:small])))
	compareAdded("A named tool's call", times[0], "`http_fetch`", times[1])

	page, data := b.site.URL("/page"), b.site.URL("/json")
	times = interleave(calls("http_fetch", object{"url": page}, "[Order 7]"), calls("http_fetch", object{"url": page, "raw_html": true}, "Order 7"),
		b.conversion("text/html", listPage, convert.Query{}))
	compareConverted("An MCP call for a 30 KB page, as Markdown", times)
	times = interleave(calls("http_fetch", object{"url": data, "jq": listFilter}, "Green tea"), calls("http_fetch", object{"url": data}, "Green tea"),
		b.conversion("application/json", listJSON, convert.Query{JQ: listFilter}))
	compareConverted("An MCP call for 30 KB of JSON, through `jq`", times)

	start := func(site string) func() float64 { return medianOf(5, func() { b.startServer(serverFor(site)).Kill() }) }
	times = interleave(start("many"), start("one"))
	compareAdded("MCP start to tool list, with 500 named tools", times[0], "one tool", times[1])
}

// compareConverted takes the times of a call with conversion, of one without, and of the conversion alone.
func compareConverted(work string, times []series) {
	against := fmt.Sprintf("no conversion %s, plus the conversion's %s", times[1].in("ms"), times[2].in("ms"))
	row(work, times[0].in("ms"), against, figure(times[0].median()/(times[1].median()+times[2].median()))+"×")
}

func (b *bench) conversion(contentType, text string, query convert.Query) func() float64 {
	request, err := http.NewRequest(http.MethodGet, b.site.URL("/"), nil)
	b.must(err)
	body, err := convert.Read(&http.Response{Header: http.Header{"Content-Type": {contentType}}, Body: io.NopCloser(strings.NewReader(text)), Request: request})
	b.must(err)
	return medianOf(100, func() {
		_, err := body.Convert(context.Background(), query)
		b.must(err)
	})
}

func medianOf(count int, work func()) func() float64 {
	return func() float64 {
		times := make(series, count)
		for i := range times {
			times[i] = millisecondsOf(work)
		}
		return times.median()
	}
}
