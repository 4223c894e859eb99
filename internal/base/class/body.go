package class

import (
	"bytes"
	"net/http"
	"regexp"
	"strings"
)

// readContents reads a request's query and body. It calls wanted only if there is a body.
func readContents(req Request, wanted func() []string) *contents {
	c := &contents{calls: 1}
	c.readForm([]byte(req.URL.RawQuery), inQuery, true)
	if len(req.Body) > 0 {
		c.wanted = newWantedNames(wanted())
		c.readBody(req.Header, req.Body)
	} else if req.Unread {
		c.doubt(opaque)
	}
	return c
}

// readBody reads a body in each way that a server might, whatever its label
// says. Transmission, for example, reads JSON that is labelled as a form.
func (c *contents) readBody(header http.Header, body []byte) {
	label, mediaType := contentTypeOf(header), mediaTypeOf(header)
	// Some servers read a body that has no label as a form.
	isForm := mediaType == "" || strings.Contains(mediaType, "urlencoded")
	isMultipart, isJSON := strings.Contains(mediaType, "multipart/"), strings.Contains(mediaType, "json")
	startsAsJSON := looksLikeJSON(body)
	hasEscapes := startsAsJSON || isJSON || mediaType == graphQLType
	isReadable := !isEncoded(header) && readsCharset(label, hasEscapes)

	switch {
	case !isReadable && (isForm || isMultipart || hasEscapes):
		c.doubt(hidden)
	case isMultipart:
		c.readMultipart(body, label)
	case isForm:
		c.readFormBody(body, startsAsJSON)
	case isJSON:
		if !c.readJSON(body, true) {
			c.doubt(malformed)
		}
	case !startsAsJSON || !c.readJSON(body, true):
		c.doubt(opaque)
	}
	isLenientJSON := c.body == opaque && mediaType != graphQLType && startsAsLenientJSON(body)
	// XML is often in UTF-16, and no server takes it for a form or for JSON.
	isUnreadable := isEncoded(header) || !isReadable && !strings.Contains(mediaType, "xml")
	if isLenientJSON || isUnreadable || secondLabel.MatchString(label) || len(headerValues(header, "Content-Type")) > 1 || isWideJSON(body) {
		c.doubt(malformed)
	}
	if c.body == malformed && mentionsOverride(body) {
		c.doubt(hidden)
	}
}

// Servers differ on which of two types counts, and some look for a form's type anywhere in the label.
var secondLabel = regexp.MustCompile(`(?i)^[^;]*,|^\s*[^;\s]+\s+[^;\s]|;.*(urlencoded|multipart/)`)

// readFormBody reads a body that is labelled as a form, or not labelled.
func (c *contents) readFormBody(body []byte, startsAsJSON bool) {
	c.readForm(body, 0, !startsAsJSON)
	// With an "&" in JSON, one server would see the JSON's fields and another the form's.
	isRead := startsAsJSON && c.readJSON(body, !bytes.Contains(body, []byte("&")))
	if !isRead && (startsAsJSON || !startsWithName.Match(body[:min(len(body), maxName)])) {
		c.doubt(opaque) // It may be XML, or a query in the site's own language.
	}
}

var startsWithName = regexp.MustCompile(`^&*[\w%$@.\[\]:*+~\-\x{80}-\x{10ffff}]+(=|&|$)`)

func contentTypeOf(header http.Header) string {
	return strings.Join(headerValues(header, "Content-Type"), ",")
}

// mediaTypeOf is the media type without its parameters.
func mediaTypeOf(header http.Header) string {
	mediaType, _, _ := strings.Cut(strings.ToLower(contentTypeOf(header)), ";")
	return strings.TrimSpace(mediaType)
}

// headerValues does not rely on the map's keys being in their canonical form.
func headerValues(header http.Header, name string) (values []string) {
	for key, more := range header {
		if strings.EqualFold(key, name) {
			values = append(values, more...)
		}
	}
	return values
}

func isEncoded(header http.Header) bool {
	for _, encoding := range headerValues(header, "Content-Encoding") {
		if encoding = strings.ToLower(strings.TrimSpace(encoding)); encoding != "" && encoding != "identity" {
			return true
		}
	}
	return false
}

var (
	charsetParameter = regexp.MustCompile(`(?i)charset\s*\*?=\s*["']?([^"';,\s]*)`)
	// In these, each byte below 128 is the ASCII character.
	asciiCharset = regexp.MustCompile(`(?i)^(utf-?8(mb4)?|binary|(us-)?ascii|latin-?1|iso-?8859-\d+|(windows-|cp)(125\d|874)|tis-620|koi8-.|euc-(jp|kr)|gb2312)$`)
	// In these, half of a character can look like a backslash, which matters only in JSON and GraphQL.
	twoByteCharset = regexp.MustCompile(`(?i)^(shift.jis|sjis|windows-31j|cp932|gbk|gb18030|big5)$`)
)

func readsCharset(label string, hasEscapes bool) bool {
	for _, match := range charsetParameter.FindAllStringSubmatch(label, -1) {
		if !asciiCharset.MatchString(match[1]) && (hasEscapes || !twoByteCharset.MatchString(match[1])) {
			return false
		}
	}
	return true
}
