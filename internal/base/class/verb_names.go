package class

import (
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// These guesses are for sites whose verb is the name of a field, as in
// ?delete_all=Empty+Trash. That is how a form sends the button that was clicked.

var (
	queryVerbField = pattern(shared.QueryVerbField)
	buttonField    = pattern(shared.ButtonField)
	switchedOff    = pattern(shared.SwitchedOff)
)

// harmfulWordInName returns "" for a name such as delete_nonce, which belongs to a token.
func harmfulWordInName(f field) string {
	if isAntiForgeryName(baseName(f.name)) {
		return ""
	}
	return harmfulWordOf(f.written)
}

// harmAskedBy returns the word by which a field's name asks for harm, or "".
// hasToken is true if the query has an anti-forgery token, so that the site expects a change.
func harmAskedBy(f field, hasToken bool) string {
	if f.call == inQuery && hasToken {
		return harmfulWordInName(f)
	}
	base := baseName(f.name)
	isVerb := slices.Contains(shared.BodyVerbFields, base)
	if f.call == inQuery {
		isVerb = queryVerbField().MatchString(base) && strings.TrimPrefix(base, "_") != "deletecount"
	}
	if !isVerb || switchedOff().MatchString(f.value) {
		return ""
	}
	return harmfulWordInName(f)
}
