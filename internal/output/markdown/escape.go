package markdown

import (
	"strings"
	"unicode/utf8"
)

// A place is where a word stands, which decides what could be mistaken for Markdown.
type place struct{ startsLine, inLink, inCell bool }

// Escape returns text as it is written within a line of Markdown.
func Escape(text string) string {
	w := writer{lineBreak: " "}
	w.text(text)
	return string(w.out)
}

// appendWord escapes only what would otherwise be read as Markdown, so snake_case stays as it is.
func appendWord(out []byte, word string, at place) []byte {
	if at.startsLine {
		digits := len(word) - len(strings.TrimLeft(word, "0123456789"))
		switch rest := word[digits:]; {
		case digits > 0 && (rest == "." || rest == ")"):
			return append(append(append(out, word[:digits]...), '\\'), rest...)
		case word[0] == '>' || word == "+" || word == "*" || strings.Trim(word, "#") == "" || strings.Trim(word, "-=") == "":
			out = append(out, '\\')
		}
	}
	for i, r := range word {
		var next byte
		if i+1 < len(word) {
			next = word[i+1]
		}
		var isSpecial bool
		switch r {
		case '[', '`':
			isSpecial = true
		case ']':
			isSpecial = at.inLink
		case '|':
			isSpecial = at.inCell || at.startsLine && i == 0
		case '*':
			isSpecial = len(word) > 1
		case '~':
			isSpecial = next == '~'
		case '\\':
			isSpecial = !isWordByte(next)
		case '_':
			isSpecial = next != 0 && (i == 0 || !isWordByte(word[i-1]) && word[i-1] != '_')
		case '<':
			isSpecial = next == '/' || next == '!' || next == '?' || 'a' <= next|0x20 && next|0x20 <= 'z'
		case '\u00ad', '\u200b', '\ufeff': // These only say where a line may break, and would defeat a search.
			continue
		}
		if isSpecial {
			out = append(out, '\\')
		}
		out = utf8.AppendRune(out, r)
	}
	return out
}

func isWordByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c >= utf8.RuneSelf
}
