package class

import (
	"bytes"

	"github.com/tabwire/tabwire/internal/base/shared"
)

const endOfText = -1

// A jsonScanner checks JSON where it lies. A json.Decoder would copy each value
// that it skips, and takes seconds over a large array of records.
//
// Each method starts at the offset at, moves it on, and reports whether what it read was valid.
type jsonScanner struct {
	text      []byte
	at, depth int
	// visit is given each key at any depth, and its value. Of an object or an array it is given only the opening
	// bracket, and only if something is in it.
	visit func(key, value []byte)
}

// peek skips spaces, and returns the next byte.
func (s *jsonScanner) peek() int {
	for ; s.at < len(s.text); s.at++ {
		if b := s.text[s.at]; b != ' ' && b != '\n' && b != '\r' && b != '\t' {
			return int(b)
		}
	}
	return endOfText
}

func (s *jsonScanner) skip(b byte) bool {
	found := s.at < len(s.text) && s.text[s.at] == b
	if found {
		s.at++
	}
	return found
}

// eachMember walks over the object or array that comes next. read must read the
// member's value. It is given the key with its quotes, or nil in an array.
func (s *jsonScanner) eachMember(read func(key []byte) bool) bool {
	closing := s.peek() + 2 // In ASCII, each closing bracket is two places after its opening one.
	if s.at, s.depth = s.at+1, s.depth+1; s.depth > shared.DeepestJSON {
		return false
	}
	for first := true; s.peek() != closing; first = false {
		if !first && !s.skip(',') {
			return false
		}
		var key []byte
		if closing == '}' {
			isString, start := s.peek() == '"', s.at
			if !isString || !s.skipString() {
				return false
			}
			if key = s.text[start:s.at]; s.peek() != ':' {
				return false
			}
			s.at++
		}
		if !s.readMember(key, read) {
			return false
		}
	}
	s.at, s.depth = s.at+1, s.depth-1
	return true
}

func (s *jsonScanner) readMember(key []byte, read func(key []byte) bool) bool {
	if key == nil || s.visit == nil {
		return read(key)
	}
	first, start := s.peek(), s.at
	isStructure := first == '{' || first == '['
	if isStructure {
		if s.at++; s.peek() != first+2 {
			s.visit(key, s.text[start:start+1])
		}
		s.at = start
	}
	valid := read(key)
	if valid && !isStructure {
		s.visit(key, s.text[start:s.at])
	}
	return valid
}

func (s *jsonScanner) skipValue() bool {
	switch s.peek() {
	case '{', '[':
		return s.eachMember(func([]byte) bool { return s.skipValue() })
	case '"':
		return s.skipString()
	case 't':
		return s.skipWord("true")
	case 'f':
		return s.skipWord("false")
	case 'n':
		return s.skipWord("null")
	}
	s.skip('-')
	if !s.skip('0') && !s.skipDigits() || s.skip('.') && !s.skipDigits() {
		return false
	}
	if !s.skip('e') && !s.skip('E') {
		return true
	}
	_ = s.skip('+') || s.skip('-')
	return s.skipDigits()
}

func (s *jsonScanner) skipWord(word string) bool {
	found := bytes.HasPrefix(s.text[s.at:], []byte(word))
	if found {
		s.at += len(word)
	}
	return found
}

func (s *jsonScanner) skipDigits() bool {
	start := s.at
	for s.at < len(s.text) && s.text[s.at] >= '0' && s.text[s.at] <= '9' {
		s.at++
	}
	return s.at > start && s.at-start <= shared.MostJSONDigits
}

func (s *jsonScanner) skipString() bool {
	text := s.text
	for at := s.at + 1; at < len(text) && text[at] >= ' '; at++ {
		switch text[at] {
		case '"':
			s.at = at + 1
			return true
		case '\\':
			if at++; at == len(text) || !isEscape(text, at) {
				return false
			}
		}
	}
	return false
}

func isEscape(text []byte, at int) (valid bool) {
	if text[at] == 'u' {
		_, valid = hexAt(text, at+1, 4)
		return valid
	}
	return bytes.IndexByte([]byte(`"\/bfnrt`), text[at]) >= 0
}
