package class

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// HasDestructiveWord reports whether a word of text makes a write destructive.
func HasDestructiveWord(text string) bool { return firstWord(text, shared.DestructiveWords) != "" }

// firstWord returns the first word of text that is in the list, or "". Words end
// at anything but a letter, and at a capital. The text is also read without
// splitting at capitals, so that odd casing such as "deLete" hides nothing.
func firstWord(text string, list []string) string {
	for word := range strings.FieldsFuncSeq(strings.ToLower(text+" "+splitCamelCase(text)), func(r rune) bool { return r < 'a' || r > 'z' }) {
		if slices.Contains(list, word) {
			return word
		}
	}
	return ""
}

var harmfulStart = regexp.MustCompile(shared.HarmfulStart)

// harmfulWordOf returns the word in an action, or in a field's name, that means harm even in a link, or "".
func harmfulWordOf(text string) string {
	word := firstWord(text, shared.HarmfulWords)
	if start := harmfulStart.FindStringSubmatch(text); word == "" && start != nil {
		return strings.ToLower(start[1])
	}
	return word
}

var (
	antiForgeryName = regexp.MustCompile(shared.AntiForgeryName)
	tokenLookalike  = regexp.MustCompile(shared.TokenLookalike)
)

// IsAntiForgeryField reports whether sites commonly give that name to a CSRF token.
func IsAntiForgeryField(name string) bool {
	return antiForgeryName.MatchString(tokenLookalike.ReplaceAllString(spellings(name)[0], " "))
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
