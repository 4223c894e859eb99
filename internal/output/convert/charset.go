package convert

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/charset"
)

const (
	utf8Name    = "utf-8"
	defaultName = "windows-1252"
	// prescanLength is how far the HTML standard looks for a meta tag before it parses.
	prescanLength = 1024
	whitespace    = " \t\n\f\r"
)

func decode(data []byte, name string) (string, error) {
	if name != utf8Name || !utf8.Valid(data) {
		encoding, _ := charset.Lookup(name)
		var err error
		if data, err = encoding.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	return strings.TrimPrefix(string(data), "\ufeff"), nil
}

// encodingOf goes by the byte order mark, then the header's label, then the
// document's own word, as a browser does.
func encodingOf(data []byte, mediaType, label string) string {
	if _, name, hasMark := charset.DetermineEncoding(data[:min(len(data), 3)], ""); hasMark {
		return name
	}
	_, name := charset.Lookup(label)
	if name == "" && isHTML(mediaType) {
		name = metaEncoding(data, false)
		if name == "" {
			name = metaEncoding(data[:min(len(data), prescanLength)], true)
		}
	}
	if name == "" && (isXML(mediaType) || isHTML(mediaType)) {
		name = xmlEncoding(data)
	}
	switch {
	case name != "":
		return name
	case isJSON(mediaType) || isXML(mediaType):
		return utf8Name
	case utf8.Valid(data) && utf8.RuneCount(data) < len(data):
		return utf8Name // Text in any other encoding is hardly ever valid UTF-8.
	}
	return defaultName
}

// metaEncoding finds the first meta tag that names an encoding. The standard's
// prescan also looks inside scripts and styles, where its parser does not.
func metaEncoding(page []byte, prescan bool) string {
	tokens := html.NewTokenizer(bytes.NewReader(page))
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		if kind != html.StartTagToken && kind != html.SelfClosingTagToken {
			continue
		}
		if prescan {
			tokens.NextIsNotRawText()
		}
		if tag, _ := tokens.TagName(); string(tag) == "meta" {
			if name := declaredEncoding(metaLabel(tokens)); name != "" {
				return name
			}
		}
	}
	return ""
}

func metaLabel(tokens *html.Tokenizer) string {
	var content string
	var isContentType bool
	for more := true; more; {
		var key, value []byte
		key, value, more = tokens.TagAttr()
		switch string(key) {
		case "charset":
			return string(value)
		case "content":
			content = string(value)
		case "http-equiv":
			isContentType = strings.EqualFold(string(value), "content-type")
		}
	}
	if !isContentType {
		return ""
	}
	return charsetParameter(content)
}

func xmlEncoding(data []byte) string {
	declaration, _, _ := bytes.Cut(data[:min(len(data), prescanLength)], []byte("?>"))
	if !bytes.HasPrefix(declaration, []byte("<?xml")) {
		return ""
	}
	return declaredEncoding(parameter(string(declaration), "encoding"))
}

// declaredEncoding resolves a label found inside a document. A label that could
// be read as ASCII cannot truly mean UTF-16.
func declaredEncoding(label string) string {
	switch _, name := charset.Lookup(label); name {
	case "utf-16be", "utf-16le":
		return utf8Name
	case "x-user-defined":
		return defaultName
	default:
		return name
	}
}

func charsetParameter(text string) string { return parameter(text, "charset") }

// parameter returns the value, quoted or not, of the first key=value in text.
func parameter(text, key string) string {
	rest := strings.ToLower(text)
	for found := true; found; {
		_, rest, found = strings.Cut(rest, key)
		value, isSet := strings.CutPrefix(strings.TrimLeft(rest, whitespace), "=")
		if !isSet {
			continue
		}
		value = strings.TrimLeft(value, whitespace)
		if strings.HasPrefix(value, `"`) || strings.HasPrefix(value, "'") {
			if quoted, _, closed := strings.Cut(value[1:], value[:1]); closed {
				return quoted
			}
			return ""
		}
		return value[:strings.IndexAny(value+";", whitespace+";")]
	}
	return ""
}
