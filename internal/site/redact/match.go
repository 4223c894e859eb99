package redact

import (
	"bytes"
	"slices"
	"unicode/utf16"
	"unicode/utf8"
)

// A matcher finds secrets as sites echo them: as they are, in UTF-16, or with
// any of their characters escaped, once or several times. Whoever reads the
// response would decode those.
type matcher struct {
	secrets []secret
	starts  [256]bool // the bytes that a match can begin with
}

type secret struct {
	chars []rune
	wide  [2][]byte // in UTF-16 of either byte order, less the zero byte that only one order has at an end
}

var wideMask = widen(Mask)[0]

func newMatcher(values []string) *matcher {
	m := new(matcher)
	for _, value := range values {
		s := secret{wide: widen(value)}
		for rest := []byte(value); len(rest) > 0; {
			char, size := decodeChar(rest)
			s.chars, rest = append(s.chars, char), rest[size:]
		}
		m.secrets = append(m.secrets, s)
		for _, first := range []byte{value[0], s.wide[0][0], s.wide[1][0], '%', '\\', '&', '+'} {
			m.starts[first] = true
		}
	}
	return m
}

func widen(text string) [2][]byte {
	var little, big []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		little = append(little, byte(unit), byte(unit>>8))
		big = append(big, byte(unit>>8), byte(unit))
	}
	return [2][]byte{bytes.TrimSuffix(little, []byte{0}), bytes.TrimPrefix(big, []byte{0})}
}

// A cover appends what stands for a secret of that many bytes.
type cover func(out []byte, length int, wide bool) []byte

func withMask(out []byte, _ int, wide bool) []byte {
	if wide {
		return append(out, wideMask...)
	}
	return append(out, Mask...)
}

func withStars(out []byte, length int, _ bool) []byte {
	return append(out, bytes.Repeat([]byte("*"), length)...)
}

// mask appends data to out with its secrets covered. Unless data is the last of
// its stream, a tail that may begin a secret is returned instead of appended.
func (m *matcher) mask(out, data []byte, cover cover, last bool) (masked, tail []byte) {
	copied := 0
	for i := 0; i < len(data); i++ {
		if !m.starts[data[i]] {
			continue
		}
		length, wide, open := m.longest(data[i:])
		if open && !last {
			return append(out, data[copied:i]...), data[i:]
		}
		if length == 0 {
			continue
		}
		out = cover(append(out, data[copied:i]...), length, wide)
		copied = i + length
		i = copied - 1
	}
	return append(out, data[copied:]...), nil
}

// longest measures the longest secret that data starts with. It is open if
// more data could give a longer one.
func (m *matcher) longest(data []byte) (length int, wide, open bool) {
	var space [maxLayers + 1]reading
	first, open := readings(data, &space)
	for i := range m.secrets {
		s := &m.secrets[i]
		if slices.ContainsFunc(first, func(r reading) bool { return r.char == s.chars[0] }) {
			n, more := matchEscaped(data, s.chars)
			open = open || more
			if n > length {
				length, wide = n, false
			}
		}
		for _, form := range s.wide {
			switch {
			case form[0] != data[0]:
			case len(data) < len(form):
				open = open || bytes.HasPrefix(form, data)
			case len(form) > length && bytes.HasPrefix(data, form):
				length, wide = len(form), true
			}
		}
	}
	return length, wide, open
}

func matchEscaped(data []byte, chars []rune) (length int, open bool) {
	// Nearly every candidate is ruled out here, before any escape.
	plain := 0
	for plain < len(data) && plain < len(chars) && !startsEscape(rune(data[plain])) && data[plain] < utf8.RuneSelf {
		if rune(data[plain]) != chars[plain] {
			return 0, false
		}
		plain++
	}
	// In a secret with a % or a \ there are several ways to have read this far.
	// Following all of them in step keeps the work polynomial.
	var first, second [4]int
	var space [maxLayers + 1]reading
	ends, next := append(first[:0], plain), second[:0]
	for _, char := range chars[plain:] {
		for _, at := range ends {
			found, more := readings(data[at:], &space)
			open = open || more
			for _, r := range found {
				if r.char == char && !slices.Contains(next, at+r.length) {
					next = append(next, at+r.length)
				}
			}
		}
		if ends, next = next, ends[:0]; len(ends) == 0 {
			return 0, open
		}
	}
	return slices.Max(ends), open
}
