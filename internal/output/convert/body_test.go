package convert

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tabwire/tabwire/bridge"
)

const png = "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR"

func response(contentType, body string) *http.Response {
	return &http.Response{
		StatusCode:    http.StatusOK,
		Header:        http.Header{"Content-Type": {contentType}},
		Body:          io.NopCloser(strings.NewReader(body)),
		ContentLength: -1,
		Request:       httptest.NewRequest(http.MethodGet, "https://shop.test/orders/list", nil),
	}
}

func read(t testing.TB, contentType, content string) *Body {
	t.Helper()
	body, err := Read(response(contentType, content))
	if err != nil {
		t.Fatal(err)
	}
	return body
}

func convert(t testing.TB, contentType, content string, query Query) Result {
	t.Helper()
	result, err := read(t, contentType, content).Convert(t.Context(), query)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func hints(result Result) string { return strings.Join(result.Hints, " ") }

func wantFailure(t *testing.T, err error, code, mention string) {
	t.Helper()
	failure, ok := errors.AsType[*bridge.Error](err)
	if !ok || failure.Code != code || !strings.Contains(failure.Message, mention) || failure.Remedy == "" {
		t.Errorf("got %v, want %s that mentions %q, with a remedy", err, code, mention)
	}
}

func TestKinds(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		contentType, content string
		kind                 Kind
		want                 string // the media type of text, or the description
	}{
		{"application/problem+json", "{}", Text, "application/problem+json"},
		{"TEXT/HTML; charset", "<p>", Text, "text/html"},
		{"image/svg+xml", "<svg/>", Text, "image/svg+xml"},
		{"application/yaml", "a: 1", Text, "application/yaml"},
		{"", "<!DOCTYPE html><p>", Text, "text/html"},
		{"image/png", "", Text, "image/png"},
		{"image/png", png, Image, "image/png, 16 bytes"},
		{"image/jpeg", png, Image, "image/png, 16 bytes"},
		{"image/png", "not an image", Binary, "image/png, 12 bytes"},
		{"image/png", png + strings.Repeat("x", maxImage), Binary, "image/png, over 10 MiB"},
		{"application/pdf", "%PDF-1.7", PDF, "application/pdf, 8 bytes"},
		{"text/plain", "%PDF-1.7\n", PDF, "application/pdf, 9 bytes"},
		{"text/html", png, Image, "image/png, 16 bytes"},
		{"text/csv", "PK\x03\x04\x14\x00", Binary, "application/zip, 6 bytes"},
		{"text/plain", "\x00\x01\x02\x03", Binary, "application/octet-stream, 4 bytes"},
		{"text/plain", "BMW sales \x1b[1mrose\x1b[0m", Text, "text/plain"},
		{"text/plain; charset=UTF-16LE", "h\x00e\x00y\x00", Text, "text/plain"},
		{"text/html", ` {"a_b": "<b>*</b>"}`, Text, "application/json"},
		{"text/html", `for(;;);[1]`, Text, "application/json"},
		{"text/html", `[1] is <b>first</b>`, Text, "text/html"},
		{"application/json", "\n<!DOCTYPE html><p>", Text, "text/html"},
		{"application/pdf", "<html>", Text, "text/html"},
		{"text/plain", "<html>", Text, "text/plain"},
		{"", "\x00\x01\x02", Binary, "application/octet-stream, 3 bytes"},
		{"application/zip", strings.Repeat("\x00", MaxText+1), Binary, "application/zip, over 10 MiB"},
	} {
		body := read(t, c.contentType, c.content)
		got := body.MediaType
		if body.Kind != Text {
			got = body.Describe()
		}
		if body.Kind != c.kind || got != c.want {
			t.Errorf("%q %.20q: got kind %d, %q; want %d, %q", c.contentType, c.content, body.Kind, got, c.kind, c.want)
		}
	}
}

type endless struct{ served int }

func (e *endless) Read(p []byte) (int, error) {
	e.served += len(p)
	return copy(p, strings.Repeat("a", len(p))), nil
}

func TestTextLimit(t *testing.T) {
	t.Parallel()
	if body := read(t, "text/plain", strings.Repeat("a", MaxText)); len(body.Text) != MaxText {
		t.Errorf("a body at the limit gave %d bytes", len(body.Text))
	}
	for length, mayRead := range map[int64]int{-1: MaxText + 2*sniffLength, MaxText + 1: sniffLength} {
		resp, source := response("text/plain", ""), &endless{}
		resp.Body, resp.ContentLength = io.NopCloser(source), length
		_, err := Read(resp)
		wantFailure(t, err, bridge.CodeTooLarge, "10 MiB")
		if source.served > mayRead {
			t.Errorf("with length %d it read %d bytes", length, source.served)
		}
	}
}

func TestBodyCutShortIsAnError(t *testing.T) {
	for _, contentType := range []string{"text/plain", "image/png", "application/zip"} {
		for _, content := range []string{png, png + strings.Repeat("x", 2000)} {
			resp := response(contentType, "")
			resp.Body = io.NopCloser(io.MultiReader(strings.NewReader(content), iotest.ErrReader(io.ErrUnexpectedEOF)))
			if _, err := Read(resp); !errors.Is(err, io.ErrUnexpectedEOF) {
				t.Errorf("%s of %d bytes: got %v", contentType, len(content), err)
			}
		}
	}
}
