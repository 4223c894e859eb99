package class

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// pattern compiles when it is first used, so that start-up does not pay for it.
func pattern(source string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(source) })
}

// HasDestructiveWord reports whether a word of text makes a write destructive.
func HasDestructiveWord(text string) bool { return firstWord(text, shared.DestructiveWords) != "" }

// firstWord returns the first word of text that is in the list, or "". Words end
// at anything but a letter, and at a capital. The text is also read without
// splitting at capitals, so that odd casing such as "deLete" hides nothing.
func firstWord(text string, list []string) string {
	text = withPlainLetters(text)
	for word := range strings.FieldsFuncSeq(strings.ToLower(text+" "+splitCamelCase(text)), func(r rune) bool { return r < 'a' || r > 'z' }) {
		if slices.Contains(list, word) {
			return word
		}
	}
	return ""
}

var harmfulStart = pattern(shared.HarmfulStart)

// harmfulWordOf returns the word in an action, or in a field's name, that means harm even in a link, or "".
func harmfulWordOf(text string) string {
	word := firstWord(text, shared.HarmfulWords)
	if start := harmfulStart().FindStringSubmatch(withPlainLetters(text)); word == "" && start != nil {
		return strings.ToLower(start[1])
	}
	return word
}

// splitCamelCase turns "resetAPIKey" into "reset API Key".
func splitCamelCase(text string) string {
	isLower := func(i int) bool { return i >= 0 && i < len(text) && text[i] >= 'a' && text[i] <= 'z' }
	var spaced strings.Builder
	for i, letter := range []byte(text) {
		if letter >= 'A' && letter <= 'Z' && (isLower(i-1) || isLower(i+1)) {
			spaced.WriteByte(' ')
		}
		spaced.WriteByte(letter)
	}
	return spaced.String()
}
