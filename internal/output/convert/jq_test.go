package convert

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/output/worker"
)

var littleTime = worker.Limits{Time: 200 * time.Millisecond, Memory: 128 << 20}

func TestJQ(t *testing.T) {
	t.Setenv("SHOP_SECRET", "hunter2")
	for _, c := range []struct{ filter, input, want string }{
		{".id, .id + 1", `{"id": 123456789012345678901234567890}`, "123456789012345678901234567890\n123456789012345678901234567891"},
		{".[]\n| {a}", `[{"a": "<é>"}, {"a": 9007199254740993}]`, `{"a":"<é>"}` + "\n" + `{"a":9007199254740993}`},
		{".a", "{\"a\":1}\n{\"a\":2}\n", "1\n2"},
		{".a", ")]}',\n{\"a\":1}", "1"},
		{".a", "\ufeff{\"a\":1}", "1"},
		{"1, halt, 2", "0 0", "1"},
		{"empty", "0", ""},
		{"env, $ENV", "0", "{}\n{}"},
	} {
		if got, err := read(t, "application/json", c.input).Convert(t.Context(), Query{JQ: c.filter}); got.Text != c.want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", c.filter, got.Text, err, c.want)
		}
	}
}

func TestJQReachesNoFile(t *testing.T) {
	for _, filter := range []string{`import "a" as $a {search: "."}; $a`, `include "a"; .`, "input", "input_filename"} {
		wantFailure(t, Query{JQ: filter}.Check(), bridge.CodeBadRequest, "not valid")
	}
}

func TestJQFailures(t *testing.T) {
	t.Parallel()
	wantFailure(t, Query{JQ: ".["}.Check(), bridge.CodeBadRequest, "not valid")
	wantFailure(t, Query{JQ: strings.Repeat("(", maxFilter+1)}.Check(), bridge.CodeBadRequest, "8 KiB")
	for _, c := range []struct{ filter, input, code, mention string }{
		{".", "<html>", bridge.CodeBadRequest, "not JSON"},
		{".", `{"a":`, bridge.CodeBadRequest, "not JSON"},
		{".", strings.Repeat("[", 1_000_000), bridge.CodeBadRequest, "depth"},
		{".a.b", `{"a":1}`, bridge.CodeBadRequest, "expected an object"},
		{`"x" * 2000000000 | length`, "0", bridge.CodeTooLarge, "memory limit"},
		{`.[100000000] = 1 | length`, "[]", bridge.CodeTooLarge, "memory limit"},
		{`"x" * 1000000 | repeat(.)`, "0", bridge.CodeTooLarge, "30 MiB"},
	} {
		_, err := read(t, "application/json", c.input).Convert(t.Context(), Query{JQ: c.filter})
		wantFailure(t, err, c.code, c.mention)
	}
	// One comparison, of 2^60 shared values, which gojq cannot interrupt.
	_, err := jqJob.Run(t.Context(), littleTime, jqInput{Filter: `reduce range(60) as $i (0; [., .]) | . < .`, JSON: "0", Args: "{}"})
	wantFailure(t, failed("jq", err), bridge.CodeTimeout, "time limit")
}

func TestJQStopsWithItsCaller(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := read(t, "application/json", "0").Convert(ctx, Query{JQ: "until(false; .)"}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestJQSeesThroughWrappers(t *testing.T) {
	for _, wrapper := range []string{
		"while(1);%s", "while (true); %s", "for(;;);%s", "for (;;);\n%s", ")]}'\n%s", ")]}%s", "])}while(1);</x>%s", "{}&&%s", "{} && %s",
		"throw 1; < don't be evil' >%s", "throw 'allowIllegalResourceCall is false.';\n%s", "&&&START&&&%s", "/*-secure-\n%s*/", "/* %s */",
		"cb(%s);", "/**/ jQuery1_2.done( %s )", "/**/ typeof cb === 'function' && cb(%s);", "(%s)", "<!--%s-->",
		"window.__STATE__ = %s; start()", "var data=%s", "event: order\r\ndata: %s\r\n\r\ndata: [DONE]\r\n\r\n", ": ping\n\ndata:%s\n",
	} {
		for _, contentType := range []string{"application/json", "text/html", "text/javascript"} {
			got, err := read(t, contentType, strings.Replace(wrapper, "%s", `{"a":7}`, 1)).Convert(t.Context(), Query{JQ: ".a"})
			if got.Text != "7" || err != nil {
				t.Errorf("%q as %s: got %q, %v", wrapper, contentType, got.Text, err)
			}
		}
	}
}

func TestJQArguments(t *testing.T) {
	query := Query{JQ: ".[] | select(.id == $args.id) | $args.note", Args: map[string]any{"id": int64(9007199254740993), "note": `") | env`}}
	got, err := read(t, "application/json", `[{"id": 9007199254740992}, {"id": 9007199254740993}]`).Convert(t.Context(), query)
	if got.Text != `"\") | env"` || err != nil {
		t.Errorf("got %q, %v", got.Text, err)
	}
}

func TestOutline(t *testing.T) {
	for text, want := range map[string]string{
		`{"total": 2, "items": [{"id": 1, "tags": []}, {"id": null, "tags": ["s3cret"], "a b": {}}]}`: `{total: number, items: [2 × {id: number|null, tags: [1 × string], "a b": {}}]}`,
		")]}'\n[true]":         "[1 × boolean]",
		"{\"a\":1}\n{\"b\":2}": "2 values, each {a: number, b: number}",
		`[a link](x)`:          "",
		`{"a": [`:              "",
	} {
		if got := Outline(t.Context(), text); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func BenchmarkJQ(b *testing.B) {
	body := read(b, "application/json", `{"items": [`+strings.Repeat(`{"id": 7, "title": "Green tea"},`, 30)+`{}]}`)
	for b.Loop() {
		if _, err := body.Convert(b.Context(), Query{JQ: ".items[] | {id, title}"}); err != nil {
			b.Fatal(err)
		}
	}
}
