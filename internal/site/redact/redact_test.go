package redact

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"io"
	"net/url"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

func knowing(values ...string) *Secrets {
	s := new(Secrets)
	s.Add(values...)
	return s
}

func TestSpellings(t *testing.T) {
	secrets := knowing("k/e+y=", "k/e+y=longer", "p%25 é😀", `a\\b`)
	for text, want := range map[string]string{
		"a k/e+y= b k/e+y=":               "a # b #",
		"k/e+y=longer":                    "#",
		"k/e+y=long":                      "#long",
		"k/k/e+y=":                        "k/#",
		"?t=k%2Fe%2by%3D&u":               "?t=#&u",
		`"k\/e\u002By\u003d"`:             `"#"`,
		"<b>&#107;&#x2F;e&#0043;y&#X3d;<": "<b>#<",
		"k&sol;e&plus;y&equals; k&sol;e&plus;y&equal;": "# k&sol;e&plus;y&equal;",
		"k&#47e&#x0000000000002By=":                    "#",
		`k\x2fe\+y\=`:                                  "#",
		`k\\/e\\u002by= k\\\\\\\/e+y=`:                 "# #",
		`k\u0026#47;e&amp;plus;y%253D`:                 "#",
		"k%26%2347%3Be+y=":                             "#",
		"p%25 é😀":                                      "#",
		"p%2525+%C3%A9%F0%9F%98%80":                    "#",
		`p%25 \u00e9\ud83d\ude00`:                      "#",
		`a\\b a\\\\b a\b`:                              `# # a\b`,
		"k/e+y k%2Ee+y= 100% &# \\u k/e+y":             "k/e+y k%2Ee+y= 100% &# \\u k/e+y",
	} {
		whole := secrets.String(text)
		if got := strings.ReplaceAll(whole, Mask, "#"); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
		streamed, err := io.ReadAll(secrets.Reader(iotest.OneByteReader(strings.NewReader(text))))
		if err != nil || string(streamed) != whole {
			t.Errorf("%q, a byte at a time, became %q, %v", text, streamed, err)
		}
	}
}

func TestUTF16StaysReadable(t *testing.T) {
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		encoding := unicode.UTF16(order, unicode.IgnoreBOM)
		text, _ := encoding.NewEncoder().String("key hunter2, again hunter2")
		got, _ := encoding.NewDecoder().String(knowing("hunter2").String(text))
		if got != "key "+Mask+", again "+Mask {
			t.Errorf("got %q", got)
		}
	}
}

func TestAnyEncoderAndAnyChunks(t *testing.T) {
	inJSON := func(text string) string {
		quoted, _ := json.Marshal(text)
		return string(quoted[1 : len(quoted)-1])
	}
	encoders := []func(string) string{strings.Clone, url.QueryEscape, url.PathEscape, html.EscapeString, inJSON}
	rapid.Check(t, func(t *rapid.T) {
		secret := rapid.StringMatching(`[a-c%&\\+/="'<#;25 é😀\n]{1,12}`).Draw(t, "secret")
		text := secret
		for _, encode := range rapid.SliceOfN(rapid.SampledFrom(encoders), 1, maxLayers).Draw(t, "encoders") {
			text = encode(text)
		}
		text = "((" + text + "))"
		var got bytes.Buffer
		w := knowing(secret).Writer(&got)
		for text != "" {
			n := rapid.IntRange(1, len(text)).Draw(t, "chunk")
			_, _ = io.WriteString(w, text[:n])
			text = text[n:]
		}
		if err := w.Close(); err != nil || got.String() != "(("+Mask+"))" {
			t.Fatalf("got %q, %v", got.String(), err)
		}
	})
}

func TestOnlyAPossibleSecretIsHeldBack(t *testing.T) {
	var got bytes.Buffer
	w := knowing("hunter2").Writer(&got)
	_, _ = io.WriteString(w, "data: 1\n\nhunt")
	if got.String() != "data: 1\n\n" {
		t.Errorf("before Close: %q", got.String())
	}
	if _ = w.Close(); got.String() != "data: 1\n\nhunt" {
		t.Errorf("after Close: %q", got.String())
	}
}

func TestAStreamCutInsideASecretShowsNoneOfIt(t *testing.T) {
	source := io.MultiReader(strings.NewReader("key hunter"), iotest.ErrReader(io.ErrUnexpectedEOF))
	got, err := io.ReadAll(knowing("hunter2").Reader(source))
	if string(got) != "key " || !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestASecretInUseOutlivesOldTokens(t *testing.T) {
	secrets := new(Secrets)
	for i := range 2 * remembered {
		secrets.Add("in-use", fmt.Sprintf("token-%d.", i))
	}
	if got := secrets.String("in-use token-0. token-500."); got != Mask+" token-0. "+Mask {
		t.Errorf("got %q", got)
	}
}

func BenchmarkReader(b *testing.B) {
	body := bytes.Repeat([]byte(`{"id":1234,"title":"Ship the second release","url":"https:\/\/x.example\/a%20b"},`), 1<<14)
	secrets := knowing("sk-live-0123456789abcdefghij")
	b.SetBytes(int64(len(body)))
	for b.Loop() {
		_, _ = io.Copy(io.Discard, secrets.Reader(bytes.NewReader(body)))
	}
}

func BenchmarkReaderOnEscapesAlone(b *testing.B) {
	secrets := knowing("sk-live-0123456789abcdefghij")
	for _, unit := range []string{`\`, "%", "%25", "&", "&amp;", "&#0"} {
		b.Run(unit, func(b *testing.B) {
			body := bytes.Repeat([]byte(unit), 1<<18)
			b.SetBytes(int64(len(body)))
			for b.Loop() {
				_, _ = io.Copy(io.Discard, secrets.Reader(bytes.NewReader(body)))
			}
		})
	}
}
