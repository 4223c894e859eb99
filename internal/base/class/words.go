package class

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// harmfulWords mean harm even in a link.
	harmfulWords = strings.Fields(`delete remove trash drop purge revoke uninstall terminate destroy wipe`)
	// destructiveWords make a write destructive. In a link, the extra ones often name a view, such as an archive.
	destructiveWords = slices.Concat(harmfulWords, strings.Fields(`archive close cancel reject disable reset clear empty force override bypass`))
)

// HasDestructiveWord reports whether a word of text makes a write destructive.
func HasDestructiveWord(text string) bool { return firstWord(text, destructiveWords) != "" }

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

// Some sites run the words of an action together, as in deletecomment. The word "deleted" only describes.
var harmfulStart = regexp.MustCompile(`(?i)^(delete|remove|purge|trash|destroy)([a-cf-z]|e[^d])[a-z]{2}`)

// harmfulWordOf returns the word in an action, or in a field's name, that means harm even in a link, or "".
func harmfulWordOf(text string) string {
	word := firstWord(text, harmfulWords)
	if start := harmfulStart.FindStringSubmatch(text); word == "" && start != nil {
		return strings.ToLower(start[1])
	}
	return word
}

var (
	antiForgeryName = regexp.MustCompile(`csrf|xsrf|nonce|sectok|sesskey|crumb$|^_?token$|(authenticity|verification|security|form|atl)token|formkey|formhash`)
	// lookalikes hides the ordinary words that hold one of those names.
	lookalikes = strings.NewReplacer("annonce", " ", "breadcrumb", " ", "platform", " ")
)

// IsAntiForgeryField reports whether sites commonly give that name to a CSRF token.
func IsAntiForgeryField(name string) bool {
	return antiForgeryName.MatchString(lookalikes.Replace(spellings(name)[0]))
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
