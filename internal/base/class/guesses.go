package class

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/scope"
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
		base, keys, _ := strings.Cut(f.name, "[")
		if !slices.Contains(shared.ActionFields, base) || f.structure || slices.Contains(e.vouched, f.name) {
			continue
		}
		if strings.Trim(keys, "[0123456789") != "" {
			if base == "task" {
				continue // task[title] belongs to a record.
			}
			f.value += " " + f.written // DokuWiki's buttons are named like do[delete].
		}
		found = append(found, f)
	}
	return found
}

// guessFromRead finds the links that change something.
func (e *examination) guessFromRead(actions []field) {
	for _, f := range actions {
		if word := harmfulWordOf(f.value); word != "" {
			e.raiseForWord(f, word)
		} else if meansSignOut(f.value) {
			e.raise(Write, "it signs you out")
		}
	}
	isGuessed := func(name string) bool { return !slices.Contains(e.vouched, name) }
	hasToken := slices.ContainsFunc(e.fields, func(f field) bool {
		return f.call == inQuery && IsAntiForgeryField(baseName(f.name)) && isGuessed(f.name)
	})
	for _, f := range e.fields {
		if word := harmAskedBy(f, hasToken); word != "" && isGuessed(f.name) {
			e.raise(Destructive, fmt.Sprintf("the name of one of its fields has the word %q", word))
		}
	}
	if !isSafe(e.method) {
		return
	}
	namesThePath := func(rule scope.Rule) bool { return !strings.HasSuffix(rule.Request, "*") }
	if isSignOutPath(weburl.Path(e.url)) && !slices.ContainsFunc(e.readRules, namesThePath) || e.otherPathSignsOut() {
		e.raise(Write, "it signs you out")
	}
	isChange := func(f field) bool { return namesAChange(f) && isGuessed(f.name) }
	if hasToken && (len(actions) > 0 || slices.ContainsFunc(e.fields, isChange)) {
		e.raise(Write, "its query has an action and an anti-forgery token, which sites ask for when something changes")
	}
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
		if word := firstWord(f.value, shared.DestructiveWords); word != "" {
			e.raiseForWord(f, word)
		}
	}
	for _, other := range append([]otherPath{{path: weburl.Path(e.url)}}, e.otherPaths...) {
		if word := firstWord(decodePercent([]byte(other.path)), shared.DestructiveWords); word != "" {
			e.raise(Destructive, fmt.Sprintf("its path has the word %q", word))
		}
	}
}
