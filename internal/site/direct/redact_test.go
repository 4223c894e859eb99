package direct

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/site/redact"
)

func compress(data []byte, formats string) []byte {
	for format := range strings.FieldsSeq(formats) {
		var packed bytes.Buffer
		raw, _ := flate.NewWriter(&packed, flate.BestCompression)
		w := map[string]io.WriteCloser{"gzip": gzip.NewWriter(&packed), "zlib": zlib.NewWriter(&packed), "raw": raw}[format]
		_, _ = w.Write(data)
		_ = w.Close()
		data = packed.Bytes()
	}
	return data
}

func TestAnEchoIsMaskedInEveryEncodingAndAcrossChunks(t *testing.T) {
	for formats, encoding := range map[string]string{"": "identity", "gzip": "GZIP", "zlib": "deflate", "raw": "deflate", "zlib gzip": "deflate, gzip"} {
		f := newFixture(t, domains+bearer, func(w http.ResponseWriter, r *http.Request) {
			echo := r.Header.Get("Authorization")
			w.Header().Set("Content-Encoding", encoding)
			w.Header().Set("X-Echo", url.QueryEscape(echo))
			w.Header().Set("Trailer", "X-Late")
			for _, b := range compress([]byte("<"+echo+">"), formats) {
				_, _ = w.Write([]byte{b})
				_ = http.NewResponseController(w).Flush()
			}
			w.Header().Set("X-Late", echo)
		})
		got := f.get(api, "Accept-Encoding: br").want(200)
		if got.text != "<Bearer "+redact.Mask+">" || got.Header.Get("X-Echo") != "Bearer+"+redact.Mask || got.Trailer != nil {
			t.Errorf("%s: got %q, %v, %v", encoding, got.text, got.Header, got.Trailer)
		}
		if offered := f.wantReceived(1)[0].Header.Get("Accept-Encoding"); offered != "gzip" {
			t.Errorf("offered %q", offered)
		}
	}
}

func answering(raw string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		conn, _, _ := http.NewResponseController(w).Hijack()
		defer conn.Close()
		_, _ = io.WriteString(conn, strings.ReplaceAll(raw, "SECRET", secret))
	}
}

func TestOddAnswersShowNoSecret(t *testing.T) {
	for raw, code := range map[string]string{
		"SECRET\r\n\r\n":                                                                                bridge.CodeNetwork,
		"HTTP/1.1 200 OK\r\nSECRET\r\n\r\n":                                                             bridge.CodeNetwork,
		"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nhunter2/hunt":                                     bridge.CodeNetwork,
		"HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\nSECRET":                                       bridge.CodeNetwork,
		"HTTP/1.1 200 OK\r\nContent-Encoding: br\r\n\r\nSECRET":                                         bridge.CodeUnsupported,
		"HTTP/1.1 302 Found\r\nLocation: http://other.example/SECRET\r\n\r\n":                           bridge.CodeDomainDenied,
		"HTTP/1.1 200 SECRET\r\nContent-Length: 15\r\nSet-Cookie: a=b\r\nTabwire-Note: x\r\n\r\nSECRET": "",
	} {
		f := newFixture(t, domains+bearer, answering(raw))
		f.sender.reads.ForceAttemptHTTP2 = false
		answer := f.get(api)
		if code != "" {
			answer.wantFailure(code, true)
		} else if answer.want(200); len(answer.Header) > 0 || answer.ContentLength != -1 {
			t.Errorf("the headers are %v", answer.Header)
		}
		if all := fmt.Sprint(answer.Response, answer.text); strings.Contains(all, "hunter2") {
			t.Errorf("%q: got %s", raw, all)
		}
	}
}

func TestARedirectCannotCarryAnEchoedSecret(t *testing.T) {
	f := newFixture(t, domains+bearer, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/" {
			http.Redirect(w, r, "https://www.example.com/next?key="+url.QueryEscape(secret), http.StatusFound)
		}
	})
	f.get(api).want(200)
	if got := f.wantReceived(2)[1].URL.RawQuery; got != "key="+redact.Mask {
		t.Errorf("got %s", got)
	}
}

func TestAStreamIsNotHeldBack(t *testing.T) {
	f := newFixture(t, domains+bearer, func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.WriteString(w, "data: 1\n\n")
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})
	resp, err := f.client().Get(api)
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	event := make([]byte, 9)
	if _, err := io.ReadFull(resp.Body, event); err != nil || string(event) != "data: 1\n\n" {
		t.Errorf("got %q, %v", event, err)
	}
}
