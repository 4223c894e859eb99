package class

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// These guesses need no config. They cover sites that put the verb in a field, as in ?action=trash.

// IsActionField reports whether a field with this name says what a request does, as "action" does.
func IsActionField(name string) bool {
	return slices.Contains(shared.ActionFields, strings.ToLower(name))
}

// actions returns the action fields that no read rule vouches for.
func (e *examination) actions() (found []field) {
	for _, f := range e.fields {
		if f.isAction() && !slices.Contains(e.vouched, f.name) {
			found = append(found, f)
		}
	}
	return found
}

// hasNamedKey is true for do[delete], and false for do and do[0].
func (f field) hasNamedKey() bool {
	return strings.Trim(f.name[len(baseName(f.name)):], "[0123456789") != ""
}

// isAction is false for task[title], which belongs to a record.
func (f field) isAction() bool {
	base := baseName(f.name)
	return slices.Contains(shared.ActionFields, base) && !f.structure && (base != "task" || !f.hasNamedKey())
}

// action is the text in which an action field's words are looked for. DokuWiki's buttons are named like do[delete].
func (f field) action() string {
	if f.hasNamedKey() {
		return f.value + " " + f.written
	}
	return f.value
}

// guessFromRead finds the links that change something, and those that may.
func (e *examination) guessFromRead(actions []field) {
	for _, f := range actions {
		if word := harmfulWordOf(f.action()); word != "" {
			e.raiseForWord(f, word)
			e.suspects = append(e.suspects, f)
		} else if meansSignOut(f.action()) {
			e.raise(Write, "it signs you out")
			e.suspects = append(e.suspects, f)
		}
	}
	query := e.guessedQuery()
	token := e.tokenSign(query)
	for _, f := range e.fields {
		if word := harmAskedBy(f, token == sureToken); word != "" && !slices.Contains(e.vouched, f.name) {
			e.raise(Destructive, fmt.Sprintf("the name of one of its fields has the word %q", word))
			e.suspects = append(e.suspects, f)
		}
	}
	if !isSafe(e.method) {
		return
	}
	if e.vouchedSegments < allSegments && isSignOutPath(weburl.Path(e.url)) || e.otherPathSignsOut() {
		e.raise(Write, "it signs you out")
	}
	e.checkLink(query, token)
}

// guessedQuery returns the fields of the query that no read rule vouches for.
func (e *examination) guessedQuery() []field {
	return slices.DeleteFunc(slices.Clone(e.fields), func(f field) bool { return f.call != inQuery || slices.Contains(e.vouched, f.name) })
}

func (e *examination) raiseForWord(f field, word string) {
	e.raise(Destructive, fmt.Sprintf("its %s field has the word %q", baseName(f.name), word))
}

// guessFromWrite finds the writes that destroy.
func (e *examination) guessFromWrite(actions []field) {
	if e.Class != Write {
		return
	}
	for _, f := range actions {
		if word := cmp.Or(firstWord(f.action(), shared.DestructiveWords), harmVerbIn(f.action())); word != "" {
			e.raiseForWord(f, word)
		}
	}
	for _, other := range append([]otherPath{{path: weburl.Path(e.url)}}, e.otherPaths...) {
		word := firstWord(decodePercent([]byte(other.path)), shared.DestructiveWords)
		for _, segment := range looseSegments(other.path) {
			word = cmp.Or(word, harmVerbIn(segment))
		}
		if word != "" {
			e.raise(Destructive, fmt.Sprintf("its path has the word %q", word))
		}
	}
	for _, f := range append(e.guessedQuery(), e.harmful) {
		if word := harmIn(f.written, f.value); word != "" {
			e.raise(Destructive, fmt.Sprintf("one of its fields has the word %q", word))
		}
	}
}

func harmVerbIn(text string) string {
	if found := changeWordIn(wordsOf(text)); found.isHarm && found.weight == verbWeight {
		return found.word
	}
	return ""
}
