package convert

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestHTML5LibEncodings(t *testing.T) {
	file := testkit.Shared(t, "html5lib-encoding-1.dat")
	cases := strings.Split(string(file), "#data\n")[1:]
	for i, c := range cases {
		page, want, _ := strings.Cut(c, "#encoding\n")
		if got := encodingOf([]byte(page), "text/html", ""); !strings.EqualFold(got, strings.TrimSpace(want)) {
			t.Errorf("case %d: got %s, want %s for %.200q", i+1, got, strings.TrimSpace(want), page)
		}
	}
	if len(cases) != 59 {
		t.Errorf("ran %d cases, and docs/reference/pages.md says 59", len(cases))
	}
}

func TestCharsets(t *testing.T) {
	const cyrillic, korean = "\xcf\xf0\xe8\xe2\xe5\xf2", "\xbe\xc8\xb3\xe7"
	padding := strings.Repeat(" ", 5000)
	for name, c := range map[string]struct{ contentType, content, want string }{
		"windows-1251 in meta":   {"text/html", `<meta charset="windows-1251">` + cyrillic, "Привет"},
		"EUC-KR in http-equiv":   {"text/html", `<meta http-equiv=Content-Type content="text/html; charset=EUC-KR">` + korean, "안녕"},
		"late meta":              {"text/html", padding + `<meta charset=cp1251>` + cyrillic, "Привет"},
		"meta beats script text": {"text/html", `<script>"<meta charset=koi8-r>"</script><meta charset=cp1251>` + cyrillic, "Привет"},
		"header beats meta":      {"text/html; charset=windows-1251", `<meta charset=utf-8>` + cyrillic, "Привет"},
		"unknown header label":   {"text/html; charset=none", `<meta charset=cp1251>` + cyrillic, "Привет"},
		"untidy header":          {"text/html; charset=windows-1251; x", cyrillic, "Привет"},
		"repeated header":        {"text/html; charset=cp1251, text/html; charset=cp1251", cyrillic, "Привет"},
		"mark beats header":      {"text/plain; charset=latin1", "\xef\xbb\xbfé", "é"},
		"UTF-16":                 {"text/plain", "\xff\xfeh\x00i\x00", "hi"},
		"meta cannot be UTF-16":  {"text/html", `<meta charset=utf-16>é`, "é"},
		"latin1 is windows-1252": {"text/plain; charset=iso-8859-1", "\x80", "€"},
		"unlabelled late UTF-8":  {"text/html", padding + "é", "é"},
		"unlabelled legacy":      {"text/html", "caf\xe9", "café"},
		"meta in plain text":     {"text/plain", `<meta charset=cp1251>é`, "é"},
		"XML declaration":        {"application/xml", `<?xml version="1.0" encoding='windows-1251'?>` + cyrillic, "Привет"},
		"JSON with a bad byte":   {"application/json", "\"é\xff\"", "\"é\ufffd\""},
	} {
		got := read(t, c.contentType, c.content).Text
		if tail := strings.TrimSpace(got[strings.LastIndex(got, ">")+1:]); tail != c.want {
			t.Errorf("%s: got %q, want %q", name, tail, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("text/html", `<meta http-equiv=content-type content="charset = 'euc-kr'">`+"\xbe")
	f.Add(`text/xml; charset="`, `<?xml encoding="utf-16"?>`)
	f.Add("", "\xfe\xff\xd8")
	f.Fuzz(func(t *testing.T, contentType, content string) {
		if body := read(t, contentType, content); !utf8.ValidString(body.Text) {
			t.Errorf("%q is not UTF-8", body.Text)
		}
	})
}
