package form

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
)

const (
	urlEncoded    = "application/x-www-form-urlencoded"
	multipartData = "multipart/form-data"
	plainText     = "text/plain"
)

type entry struct {
	name, value string
	file        *File // its Name is in value
}

// encoderFor takes the first label that it knows. What that encoding lacks is written like &#9731;.
func encoderFor(labels []string) (name string, encode func(string) string) {
	for _, label := range labels {
		_, name := charset.Lookup(label)
		if strings.HasPrefix(name, "utf-") || name == "replacement" {
			break
		}
		if known, err := htmlindex.Get(name); err == nil {
			return standardName(name), func(text string) string {
				encoded, _ := encoding.HTMLEscapeUnsupported(known.NewEncoder()).String(text) // It escapes where it would fail.
				return encoded
			}
		}
	}
	return "UTF-8", func(text string) string { return text }
}

// standardName restores the capitals that the Encoding standard gives a name.
func standardName(name string) string {
	switch {
	case name == "shift_jis":
		return "Shift_JIS"
	case name == "big5":
		return "Big5"
	case name == "gb18030" || name == "macintosh" || strings.HasPrefix(name, "windows-") || strings.HasPrefix(name, "x-"):
		return name
	}
	return strings.ToUpper(name)
}

// Encode writes values in UTF-8 and in the order of their names, for a request that
// has no form on a page. It is URL-encoded unless wantedType is multipart/form-data.
func Encode(values map[string][]string, wantedType string) (contentType string, body []byte) {
	var entries []entry
	for _, name := range slices.Sorted(maps.Keys(values)) {
		for _, value := range values[name] {
			entries = append(entries, entry{name: name, value: value})
		}
	}
	if strings.HasPrefix(strings.ToLower(wantedType), multipartData) {
		return encodeMultipart(entries)
	}
	return cmp.Or(wantedType, urlEncoded), encodeURL(entries)
}

// encodeURL differs from net/url, which escapes * and not ~.
func encodeURL(entries []entry) (encoded []byte) {
	write := func(text string) {
		for _, c := range []byte(text) {
			switch {
			case c == ' ':
				encoded = append(encoded, '+')
			case 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || strings.IndexByte("*-._", c) >= 0:
				encoded = append(encoded, c)
			default:
				encoded = appendEscaped(encoded, c)
			}
		}
	}
	for i, e := range entries {
		if i > 0 {
			encoded = append(encoded, '&')
		}
		write(e.name)
		encoded = append(encoded, '=')
		write(e.value)
	}
	return encoded
}

func appendEscaped(to []byte, c byte) []byte {
	const digits = "0123456789ABCDEF"
	return append(to, '%', digits[c>>4], digits[c&15])
}

// escapeQuery spells the query of an action, which a browser writes in the page's encoding.
func escapeQuery(query string, encode func(string) string) string {
	var escaped []byte
	for _, r := range query {
		encoded, special := encode(string(r)), `"<>'`
		if strings.HasPrefix(encoded, "&#") {
			special = "&#;"
		}
		for _, c := range []byte(encoded) {
			if c <= ' ' || c > '~' || strings.IndexByte(special, c) >= 0 {
				escaped = appendEscaped(escaped, c)
			} else {
				escaped = append(escaped, c)
			}
		}
	}
	return string(escaped)
}

var partName = strings.NewReplacer(`"`, "%22", "\r", "%0D", "\n", "%0A")

// encodeMultipart takes its boundary from a hash of the parts, so that no part can contain it.
func encodeMultipart(entries []entry) (contentType string, body []byte) {
	var parts [][]byte
	hash := sha256.New()
	for _, e := range entries {
		part := []byte(`Content-Disposition: form-data; name="` + partName.Replace(e.name) + `"`)
		if e.file == nil {
			part = append(part, "\r\n\r\n"+e.value...)
		} else {
			part = fmt.Appendf(part, "; filename=\"%s\"\r\nContent-Type: %s\r\n\r\n%s",
				partName.Replace(e.value), cmp.Or(e.file.MediaType, "application/octet-stream"), e.file.Content)
		}
		hash.Write(part)
		parts = append(parts, part)
	}
	boundary := fmt.Sprintf("tabwire-%x", hash.Sum(nil)[:20])
	var whole bytes.Buffer
	for _, part := range parts {
		fmt.Fprintf(&whole, "--%s\r\n%s\r\n", boundary, part)
	}
	fmt.Fprintf(&whole, "--%s--\r\n", boundary)
	return multipartData + "; boundary=" + boundary, whole.Bytes()
}
