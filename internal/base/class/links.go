package class

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

var (
	fileEnding      = pattern(shared.FileEnding)
	repositoryFile  = pattern(shared.RepositoryFile)
	tokenInPath     = pattern(shared.TokenInPath)
	readVerb        = pattern(shared.ReadVerb)
	readNoun        = pattern(shared.ReadNoun)
	sharedTokenName = pattern(shared.SharedTokenName)
	oneName         = pattern(`^[a-zA-Z_\x{80}-\x{10ffff}][\w.:\x{80}-\x{10ffff}-]*$`)
)

// A link is what the path and the query of one GET say.
type link struct {
	words            []changeWord
	suspects         []field // each has a change word or an unknown action
	arguments        []field // each does more than choose a page
	pageWord         string  // the first word of the last part of the path that has words
	hasUnknownAction bool
	hasTokenInPath   bool
	hasState         bool
	hasCSRFField     bool // It has a token under a name that no feed or signed download uses, as they use "token".
	hasSharedToken   bool // It has one under any name that such tokens have, even if they use it too.
	searches         bool
	givesOut         bool // Its action or the end of its path says that it gives something out.
	namesItem        bool // It is about one item, so a state in it may be one to set, and not one to look for.
}

// checkLink judges a GET by its change words. With an anti-forgery token it is a write. Without one it is a doubtful
// read, which the site's own check for forged links can stop.
func (e *examination) checkLink(query []field, token tokenSign) {
	var l link
	l.readPath(weburl.Path(e.url), e.vouchedSegments)
	for _, other := range e.otherPaths {
		if !slices.Contains(e.vouched, other.field.name) {
			l.readPath(other.path, 0)
		}
	}
	for _, f := range query {
		l.readField(f)
	}
	e.suspects = append(e.suspects, l.suspects...)
	class, what := Write, "an action"
	e.change = l.change()
	hasToken := l.hasTokenInPath || token > accessKey || token == accessKey && e.change.weight != nounLikeWeight
	if e.change.word != "" && hasToken {
		class, what = e.change.class(), fmt.Sprintf("the word %q", e.change.word)
	} else if token < sureToken || !l.hasUnknownAction {
		e.Doubtful = e.Class == Read && e.vouchedSegments < 0 && l.isDoubtful()
		return
	}
	e.HasCallersToken = e.Class == Read && len(e.tokenNames) == 0
	e.raise(class, fmt.Sprintf("it has %s and an anti-forgery token, which sites ask for when something changes", what))
}

func (l *link) isDoubtful() bool {
	hasUnexplainedToken := (l.hasCSRFField || l.hasSharedToken && len(l.arguments) > 0 && !l.asksToSee()) && !l.givesOut && !l.searches
	return len(l.words) > 0 || l.hasUnknownAction || l.namesItem && l.hasState || hasUnexplainedToken
}

// asksToSee reports whether the page or an argument has a word for reading, as in viewtopic.php, list=1 or a=rss.
func (l *link) asksToSee() bool {
	return isReadVerb(l.pageWord) || slices.ContainsFunc(l.arguments, func(f field) bool {
		name := wordsOf(f.written)
		return len(name) == 1 && isReadVerb(name[0]) || readNoun().MatchString(f.value)
	})
}

// change returns the word that makes the link a write if it has a token.
func (l *link) change() (best changeWord) {
	for _, found := range l.words {
		counts := found.weight == verbWeight || !l.givesOut && (found.weight == nounLikeWeight || found.weight == stateWeight && l.namesItem)
		if counts && !best.isHarm && (found.isHarm || found.weight > best.weight) {
			best = found
		}
	}
	return best
}

// readPath is told how many of the path's parts a read rule spells out.
func (l *link) readPath(escaped string, vouched int) {
	l.hasTokenInPath = l.hasTokenInPath || strings.Contains(escaped, ";") && tokenInPath().MatchString(escaped)
	segments := looseSegments(escaped)
	loose := strings.ToLower("/" + strings.Join(segments, "/"))
	isFile := isFileName(loose)
	isInRepository := sync.OnceValue(func() bool { return repositoryFile().MatchString(loose) })
	var followsVerb, endsInOutput bool
	for at, segment := range segments {
		if at > 0 && isTokenInPath(segments[at-1], segment, followsVerb) {
			l.hasTokenInPath = true
		}
		if looksRandom(segment) {
			continue
		}
		words := wordsOf(WithoutScriptEnding(segment))
		if len(words) > 0 {
			endsInOutput = slices.Contains(shared.OutputWords, words[0]) || slices.Contains(shared.OutputWords, lastOf(words))
			l.pageWord = words[0]
		}
		found := changeWordIn(words)
		if at < vouched || found.weight == noWeight {
			continue
		}
		namesFile := isInRepository() || isFile && at == len(segments)-1
		if namesFile || found.weight == stateWeight || len(words) > shared.MostCommandWords {
			found.weight = hintWeight
		}
		l.words = append(l.words, found)
		followsVerb = followsVerb || found.weight == verbWeight
	}
	l.givesOut = l.givesOut || isFile || endsInOutput
	l.namesItem = l.namesItem || len(segments) > 0 && strings.Trim(lastOf(segments), "0123456789") == ""
}

func isReadVerb(word string) bool { return readVerb().MatchString(word) }

func isFileName(text string) bool {
	dot := strings.LastIndexByte(text, '.')
	return dot >= 0 && fileEnding().MatchString(text[dot:])
}

// isTokenInPath knows a token by its look after a verb, and by its name in /name/value, as Magento writes its fields.
func isTokenInPath(before, segment string, followsVerb bool) bool {
	isValue := scope.LengthOf(segment) >= 6 && strings.ContainsFunc(segment, func(r rune) bool { return r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' })
	return followsVerb && looksLikeToken(segment) || isValue && tokenSignOf(spellings(before)[0], "x") > noToken
}

func (l *link) readField(f field) {
	name, base := wordsOf(f.written), baseName(f.name)
	l.namesItem = l.namesItem || f.name == "id"
	l.hasState = l.hasState || slices.Contains(shared.StateFields, f.name) && trimSpace(f.value) != ""
	switch {
	case f.isAction():
		l.readAction(f, f.action())
	case slices.Contains(shared.LinkActionFields, base) || lastOf(name) == "action":
		l.readAction(f, f.value)
	case f.name == "submit" && isReadVerb(foldCase(f.value)):
		l.searches = true
	case isAntiForgeryName(base):
		l.hasSharedToken = true
		l.hasCSRFField = l.hasCSRFField || strings.TrimPrefix(f.name, "_") != "token"
		l.hasUnknownAction = l.hasUnknownAction || slices.Contains(shared.ResumingFields, f.written)
	default:
		l.readArgument(f, name)
	}
}

// readArgument is given the words of the field's name.
func (l *link) readArgument(f field, name []string) {
	isAmong := func(list []string) bool {
		return slices.Contains(list, lastOf(name)) || slices.Contains(list, baseName(f.name))
	}
	if scope.LengthOf(f.value) >= shared.ShortestSharedToken && sharedTokenName().MatchString(f.name) && tokenSignOf(f.name, f.value) > accessKey {
		l.hasSharedToken = true
	} else if len(name) > 0 && !isAmong(shared.PageFields) {
		l.arguments = append(l.arguments, f)
	}
	l.searches = l.searches || isAmong(shared.SearchFields)
	l.note(f, changeWordInName(f, name))
	if slices.Contains(name, "sql") { // The first word of a statement says what it does.
		verb, _, _ := strings.Cut(trimSpace(f.value), " ")
		l.note(f, changeWordIn(wordsOf(verb)))
	} else if !isAmong(shared.TextFields) {
		l.note(f, changeWordInValue(name, trimSpace(f.value)))
	}
}

func (l *link) readAction(f field, text string) {
	if text = trimSpace(text); text == "" || text == "-1" {
		return
	}
	words := wordsOf(text)
	l.note(f, changeWordIn(words))
	if len(words) > 0 && readNoun().MatchString(words[0]) || slices.ContainsFunc(words, isReadVerb) {
		l.givesOut = true
	} else {
		l.hasUnknownAction, l.suspects = true, append(l.suspects, f)
	}
}

func (l *link) note(f field, found changeWord) {
	if found.weight > noWeight {
		l.words, l.suspects = append(l.words, found), append(l.suspects, f)
	}
}

// changeWordInName is given the words of the field's name.
func changeWordInName(f field, name []string) changeWord {
	found := changeWordIn(name)
	// Names such as updated_after, build_id and remove_duplicates=false only describe.
	asks := found.weight == verbWeight || found.weight == nounLikeWeight && isObjectWord(lastOf(name))
	isOff := found.weight > noWeight && switchedOff().MatchString(f.value)
	if slices.Contains(shared.PagingFields, f.name) || len(name) > 1 && (!asks || isOff) {
		return changeWord{}
	}
	if isOff { // save=0 asks for nothing, but publish=0 beside an ID does.
		found.weight = min(found.weight, stateWeight)
	}
	return found
}

// changeWordInValue counts a value that is one name, such as "approve" or "markRead". Text with spaces does not count.
func changeWordInValue(name []string, value string) changeWord {
	words := wordsOf(value)
	found := changeWordIn(words)
	if found.weight == noWeight || len(words) > 1 && found.weight < nounLikeWeight || len(words) > shared.MostCommandWords ||
		slices.Contains(words, "get") || !oneName().MatchString(value) || looksRandom(value) || isFileName(value) {
		return changeWord{}
	}
	if slices.Contains(shared.FilterFields, lastOf(name)) {
		found.weight = min(found.weight, stateWeight)
	}
	return found
}
