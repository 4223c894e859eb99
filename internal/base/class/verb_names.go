package class

import (
	"regexp"
	"slices"
	"strings"
)

// These guesses are for sites whose verb is the name of a field, as in
// ?delete_all=Empty+Trash. That is how a form sends the button that was clicked.

var (
	// A body can have very many fields, so only these are looked for in it. They are written as spellings gives them.
	bodyVerbFields = strings.Fields(`delete _delete deleteall deleteselected removeall destroy _destroy purge`)

	// Reads have names such as trash, drop_off and remove_duplicates, so those are not among these.
	plainVerb    = regexp.MustCompile(`^_?(?:(?:remove|destroy|purge|revoke|uninstall|terminate|wipe)(?:all|selected|ids?)?\d*$|delete)`)
	switchedOff  = regexp.MustCompile(`(?i)^(0|false|no|off|null)$`)
	changingVerb = regexp.MustCompile(`^_?(change|save|update|dismiss|(de)?activate|approve|enable|disable|cancel|reset|clear)(it|all)?\d*$`)
)

// harmfulWordInName returns "" for a name such as delete_nonce, which belongs to a token.
func harmfulWordInName(f field) string {
	if IsAntiForgeryField(baseName(f.name)) {
		return ""
	}
	return harmfulWordOf(f.written)
}

// namesAChange reports whether a field's name means a change, in a query that also has an anti-forgery token.
func namesAChange(f field) bool { return changingVerb.MatchString(baseName(f.name)) }

// harmAskedBy returns the word by which a field's name asks for harm, or "".
// hasToken is true if the query has an anti-forgery token, so that the site expects a change.
func harmAskedBy(f field, hasToken bool) string {
	if f.call == inQuery && hasToken {
		return harmfulWordInName(f)
	}
	base := baseName(f.name)
	isVerb := slices.Contains(bodyVerbFields, base)
	if f.call == inQuery {
		isVerb = plainVerb.MatchString(base) && strings.TrimPrefix(base, "_") != "deletecount"
	}
	if !isVerb || switchedOff.MatchString(f.value) {
		return ""
	}
	return harmfulWordInName(f)
}
