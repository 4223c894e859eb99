package class

import (
	"bytes"
	"encoding/json"
	"regexp"
	"slices"
)

func trimJSON(body []byte) []byte {
	return bytes.TrimLeft(bytes.TrimPrefix(body, []byte("\ufeff")), " \t\r\n")
}

func looksLikeJSON(body []byte) bool {
	body = trimJSON(body)
	return len(body) > 0 && (body[0] == '{' || body[0] == '[')
}

var wideJSON = regexp.MustCompile(`^\x00{0,3}[\s{\[]\x00`)

// isWideJSON reports whether a body starts like JSON in UTF-16 or UTF-32, which many parsers detect by themselves.
func isWideJSON(body []byte) bool {
	for _, mark := range []string{"\xff\xfe\x00\x00", "\x00\x00\xfe\xff", "\xff\xfe", "\xfe\xff"} {
		body = bytes.TrimPrefix(body, []byte(mark))
	}
	return wideJSON.Match(body[:min(len(body), 5)])
}

var lenientJSON = regexp.MustCompile(`^(?:[\s\[]|/\*[^*]*\*/|//[^\n]*\n)*\{\s*(?:["'/]|[\w$]+\s*:|$)`)

// startsAsLenientJSON reports whether a parser that allows comments, bare keys or NaN may find an object in a body.
func startsAsLenientJSON(body []byte) bool {
	body = trimJSON(body)
	return lenientJSON.Match(body[:min(len(body), maxName)])
}

// readJSON reads the top-level fields of each call, and reports whether the body
// is valid. A call is an object, an element of an array, or a line of JSON Lines.
// A name that is there twice is kept twice, since parsers differ on which one counts.
func (c *contents) readJSON(body []byte, exact bool) (valid bool) {
	r := callReader{contents: c, jsonScanner: jsonScanner{text: trimJSON(body)}, exact: exact}
	r.visit = func(key, value []byte) { c.searchField(key, value, scalarText) }
	if r.peek() == '"' {
		c.doubt(opaque) // Some servers read such a string as JSON again.
	}
	for valid = true; valid && r.peek() != endOfText; {
		valid = r.readCalls()
	}
	c.calls = max(1, r.call)
	return valid
}

type callReader struct {
	*contents
	jsonScanner
	exact bool
	call  int
}

func (r *callReader) readCalls() (valid bool) {
	switch r.peek() {
	case '[':
		return r.eachMember(func([]byte) bool { return r.readCalls() })
	case '{':
		valid = r.eachMember(r.readField)
	default:
		valid = r.skipValue()
	}
	r.call++
	return valid
}

func (r *callReader) readField(key []byte) bool {
	if !r.mayWant(key[1 : len(key)-1]) {
		return r.skipValue()
	}
	name := r.readName([]byte(scalarText(key)), func(raw []byte) string { return string(raw) })
	if !slices.ContainsFunc(spellings(name), r.wanted.include) {
		return r.skipValue()
	}
	return r.readValue(field{written: name, exact: r.exact, call: r.call}, true)
}

// readValue keeps a field. It also keeps each plain element of an array, since some servers take one of them for the whole.
func (r *callReader) readValue(f field, isWhole bool) (valid bool) {
	first, start := r.peek(), r.at
	if first == '[' {
		valid = r.eachMember(func([]byte) bool { return r.readValue(field{written: f.written, call: f.call}, false) })
	} else {
		valid = r.skipValue()
	}
	raw := r.text[start:r.at]
	if f.structure = first == '[' || first == '{'; f.structure {
		if f.exact = false; !isWhole || foldCase(f.written) != extensionsField {
			raw = nil
		}
	}
	if valid && r.body != hidden && (isWhole || !f.structure) {
		r.add(f, len(raw), func() string { return scalarText(raw) })
	}
	return valid
}

// scalarText is a string's content, or else the value as it is written.
func scalarText(raw []byte) (text string) {
	if !bytes.HasPrefix(raw, []byte(`"`)) || json.Unmarshal(raw, &text) != nil {
		return string(raw)
	}
	return text
}
