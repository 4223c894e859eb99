package convert

import (
	"bytes"
	"mime"
	"net/http"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/output/jsontext"
)

const (
	htmlType = "text/html"
	jsonType = "application/json"
	pdfType  = "application/pdf"
)

func isHTML(mediaType string) bool {
	return mediaType == htmlType || mediaType == "application/xhtml+xml"
}

func isJSON(mediaType string) bool { return strings.HasSuffix(mediaType, "json") }

func isXML(mediaType string) bool {
	return strings.HasSuffix(mediaType, "/xml") || strings.HasSuffix(mediaType, "+xml")
}

// contentType is as lenient as a browser: a bad parameter spoils neither the type nor the charset.
func contentType(header http.Header) (mediaType, label string) {
	value := header.Get("Content-Type")
	if mediaType, params, err := mime.ParseMediaType(value); err == nil {
		return mediaType, params["charset"]
	}
	if end := strings.IndexAny(value, ";,"); end >= 0 {
		mediaType, _, _ = mime.ParseMediaType(value[:end])
	}
	return mediaType, charsetParameter(strings.ReplaceAll(value, ",", ";"))
}

// classify believes the first bytes of a body over its label, since sites often label wrongly.
func classify(declared, label string, start []byte) (Kind, string) {
	sniffed, _, _ := strings.Cut(http.DetectContentType(start), ";")
	family, _, _ := strings.Cut(declared, "/")
	saysText := family == "text" || isJSON(declared) || isXML(declared) || strings.HasSuffix(declared, "script")
	trimmed := bytes.TrimLeft(bytes.TrimPrefix(start, []byte("\ufeff")), whitespace)
	switch {
	case bytes.HasPrefix(trimmed, []byte("%PDF-1.")) || bytes.HasPrefix(trimmed, []byte("%PDF-2.")):
		return PDF, pdfType
	case declared == pdfType && bytes.Contains(start, []byte("%PDF-")): // Viewers allow a stray warning before the file.
		return PDF, pdfType
	case startsAsPage(trimmed) && family != "text" && !isXML(declared): // As text/plain it is a page's source.
		return Text, htmlType
	case saysText && !isBinary(start, sniffed, label):
		return Text, declared
	// Model APIs take only these, and reject an image that is not what its label says.
	case slices.Contains([]string{"image/png", "image/jpeg", "image/gif", "image/webp"}, sniffed):
		return Image, sniffed
	case saysText:
		return Binary, sniffed
	}
	if declared == "" && len(start) > 0 {
		declared = sniffed
		family, _, _ = strings.Cut(declared, "/")
	}
	isMedia := slices.Contains([]string{"image", "audio", "video", "font"}, family) || declared == pdfType
	if strings.HasPrefix(sniffed, "text/") && (!isMedia || looksLikeJSON(string(trimmed))) {
		return Text, declared
	}
	return Binary, declared
}

func startsAsPage(start []byte) bool {
	lower := bytes.ToLower(start[:min(len(start), len("<!doctype html"))])
	return bytes.HasPrefix(lower, []byte("<!doctype html")) || bytes.HasPrefix(lower, []byte("<html"))
}

// isBinary allows text a stray control character, and the escapes that colour a log.
func isBinary(start []byte, sniffed, label string) bool {
	if strings.HasPrefix(sniffed, "text/") || strings.Contains(strings.ToLower(label), "utf-16") {
		return false
	}
	controls := 0
	for _, c := range start {
		if c < ' ' && !strings.ContainsRune("\a\b\t\n\v\f\r\x0e\x0f\x1b\x1c\x1d\x1e\x1f", rune(c)) {
			controls++
		}
	}
	hasSignature := sniffed != "application/octet-stream"
	return hasSignature && controls > 0 || controls > 2 && controls*30 > len(start)
}

// looksLikeJSON goes by the start of a text alone, so that most other text is ruled out at once.
func looksLikeJSON(start string) bool {
	start = strings.TrimLeft(start, whitespace)
	return start != "" && (strings.ContainsRune(`{["`, rune(start[0])) || jsontext.IsWrapped(start))
}

// holdsJSON reports whether a body is JSON, whatever its label.
func holdsJSON(data []byte) bool {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	return looksLikeJSON(string(data[:min(len(data), sniffLength)])) && jsontext.IsDocument(jsontext.Unwrap(string(data)))
}
