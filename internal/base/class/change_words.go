package class

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shared"
)

// A weight says how surely a word asks for a change.
type weight int

const (
	noWeight       weight = iota
	hintWeight            // It is probably part of a title or a question.
	stateWeight           // It is an inflection, such as "deleted".
	nounLikeWeight        // It may be a noun, such as "build".
	verbWeight
)

// A changeWord is from tabwire's own lists. Its zero value stands for none.
type changeWord struct {
	word   string
	weight weight
	isHarm bool
}

func (w changeWord) class() string {
	if w.isHarm {
		return Destructive
	}
	return Write
}

var (
	knownWords = sync.OnceValue(func() map[string]changeWord {
		known := map[string]changeWord{}
		add := func(words []string, weight weight, isHarm bool) {
			for _, word := range words {
				known[word] = changeWord{word, weight, isHarm}
			}
		}
		add(shared.StateWords, stateWeight, false)
		add(shared.NounLikeVerbs, nounLikeWeight, false)
		add(shared.ChangeVerbs, verbWeight, false)
		add(shared.HarmVerbs, verbWeight, true)
		return known
	})
	nounEnding     = pattern(shared.NounEnding)
	harmInsideWord = pattern(shared.HarmInsideWord)
)

// wordsOf splits at anything but a letter, and at capitals. Odd capitals, as in "deLete", do not split a word that is known.
func wordsOf(text string) (words []string) {
	if len(text) > shared.LongestCommand && scope.LengthOf(text) > shared.LongestCommand {
		return nil
	}
	for run := range strings.FieldsFuncSeq(text, func(r rune) bool { return r < utf8.RuneSelf && (r|0x20 < 'a' || r|0x20 > 'z') }) {
		if folded := foldCase(run); folded == run || knownWords()[folded].weight > noWeight {
			words = append(words, folded)
		} else {
			words = append(words, strings.Split(strings.TrimPrefix(foldCase(splitCamelCase(run)), " "), " ")...)
		}
	}
	return words
}

func lastOf(words []string) string {
	if len(words) == 0 {
		return ""
	}
	return words[len(words)-1]
}

func isObjectWord(word string) bool {
	return slices.Contains(shared.ObjectWords, word) || slices.Contains(shared.ObjectWords, strings.TrimSuffix(word, "s"))
}

// changeWordIn returns the weightiest change word among the words of one name.
func changeWordIn(words []string) (best changeWord) {
	for at, word := range words {
		var found changeWord
		isLast := at == len(words)-1
		if !isLast {
			found = knownWords()[word+words[at+1]]
		}
		if found = cmp.Or(found, meaningOf(word)); found.weight == noWeight {
			continue
		}
		if !isLast && isObjectWord(words[at+1]) {
			found = beforeObject(found)
		}
		// "del" is also a word of Spanish.
		isStray := found.isHarm && utf8.RuneCountInString(word) <= 3 && at > 0 && !isLast
		if isStray || at > 0 && slices.Contains(shared.AskingWords, words[0]) {
			found.weight = hintWeight
		}
		if found.weight > best.weight || found.weight == best.weight && found.isHarm && !best.isHarm {
			best = found
		}
	}
	return best
}

func beforeObject(found changeWord) changeWord {
	if found.weight == nounLikeWeight && slices.Contains(shared.VerbsBeforeObject, found.word) {
		found.weight = verbWeight
	}
	return found
}

func withoutStart(word string, starts []string) string {
	for _, start := range starts {
		if rest, found := strings.CutPrefix(word, start); found {
			return rest
		}
	}
	return word
}

func meaningOf(word string) changeWord {
	if found := cmp.Or(verbOf(word), inflectionOf(word)); found.weight > noWeight {
		return found
	}
	if mayHoldHarm([]byte(word)) {
		if harm := harmInsideWord().FindStringSubmatch(word); harm != nil {
			return knownWords()[harm[1]]
		}
	}
	found := runTogether(word)
	if rest := withoutStart(word, shared.BeforeVerb); rest != word {
		return cmp.Or(found, verbOf(rest), runTogether(rest))
	}
	return found
}

// verbOf knows "undelete" and "restart" too, which are no nouns and do no harm.
func verbOf(word string) changeWord {
	known := knownWords()[word]
	if known.weight > noWeight || !strings.HasPrefix(word, "un") && !strings.HasPrefix(word, "re") {
		return known
	}
	switch knownWords()[word[2:]].weight {
	case noWeight:
		return changeWord{}
	case stateWeight:
		return changeWord{word: word, weight: stateWeight}
	}
	return changeWord{word: word, weight: verbWeight}
}

func inflectionOf(word string) changeWord {
	at := slices.IndexFunc(shared.VerbEndings, func(ending string) bool { return strings.HasSuffix(word, ending) })
	if at < 0 {
		return changeWord{}
	}
	ending := shared.VerbEndings[at]
	stem := strings.TrimSuffix(word, ending)
	verb := cmp.Or(verbOf(stem), verbOf(stem+"e"))
	if last := len(stem) - 1; last > 0 && stem[last] == stem[last-1] {
		verb = cmp.Or(verb, verbOf(stem[:last]))
	}
	switch {
	case verb.weight > noWeight && ending == "ed":
		verb.weight = stateWeight
	case verb.weight == verbWeight:
		verb.weight = hintWeight
	default:
		return changeWord{} // "builds" and "setting" are nouns.
	}
	return verb
}

// runTogether reads a verb and its object, in either order.
func runTogether(word string) (hint changeWord) {
	for at := 2; at < len(word)-1; at++ {
		start, end := word[:at], word[at:]
		first := verbOf(start)
		if first.weight > noWeight && (isObjectWord(end) || isObjectWord(withoutStart(end, shared.BeforeObject))) {
			return beforeObject(first)
		}
		if last := verbOf(end); last.weight > noWeight && slices.Contains(shared.ObjectWords, start) {
			return last
		}
		if first.weight > noWeight && utf8.RuneCountInString(start) >= shared.ShortestLongVerb && !nounEnding().MatchString(end) {
			hint = changeWord{first.word, hintWeight, first.isHarm}
		}
	}
	return hint
}
